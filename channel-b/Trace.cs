using System.Runtime.CompilerServices;

namespace Odometry.ChannelB;

/// <summary>
/// The recent past of one signal as its integral over time, from which the average over any period follows by
/// subtraction.
/// </summary>
/// <param name="rateHz">The rate of the values.</param>
/// <param name="keepSeconds">How far back it can be read, at least.</param>
/// <param name="lateSeconds">How long after its frame's time each value was sampled. Reading takes this out.</param>
internal sealed class Trace(double rateHz, double keepSeconds, double lateSeconds = 0)
{
    /// <summary>
    /// The spline needs two points on either side, so the first and the last values cannot be read. A tenth of a step
    /// more keeps rounding on the safe side.
    /// </summary>
    private const double UnreadableLastSteps = 2.6;
    private const double UnreadableFirstSteps = 1.6;

    private readonly double[] integral = new double[
        System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(rateHz * keepSeconds) + 16)
    ];
    private readonly double stepSeconds = 1 / rateHz;
    private readonly double placeOfTimeZero = 0.5 - (lateSeconds * rateHz);
    private long length;
    private long breakAt;

    public double LatestSeconds => ((length - UnreadableLastSteps) / rateHz) + lateSeconds;

    /// <summary>The start of the unbroken stretch that can be read.</summary>
    public double EarliestSeconds =>
        ((Math.Max(breakAt, length - integral.Length + 1) + UnreadableFirstSteps) / rateHz) + lateSeconds;

    /// <summary>The time of the frame that the next value belongs to.</summary>
    public double NextSeconds => length / rateHz;

    /// <summary>Adds the values of a cycle, or lets their time pass without them.</summary>
    public void Append(ReadOnlySpan<float> values, bool usable)
    {
        if (!usable)
        {
            Skip(values.Length);
            return;
        }

        while (!values.IsEmpty)
        {
            // Up to the end of the ring, where Add moves the origin.
            int at = (int)(length & (integral.Length - 1));
            int run = Math.Min(values.Length, integral.Length - at) - 1;
            Span<double> sums = integral.AsSpan(at + 1, run);
            double total = integral[at];
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = total += values[i];
            }

            length += run;
            Add(values[run]);
            values = values[(run + 1)..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        long last = integral.Length - 1;
        double total = integral[length & last] + value;
        integral[++length & last] = total;
        if ((length & last) == 0)
        {
            Rebase(total);
        }
    }

    /// <summary>Lets the time of so many values pass without them.</summary>
    public void Skip(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Add(0);
        }

        breakAt = length;
    }

    public double Average(double fromSeconds, double toSeconds) =>
        (Integral(toSeconds) - Integral(fromSeconds)) / (toSeconds - fromSeconds);

    /// <summary>
    /// The integral up to a time, from an arbitrary origin, by a Catmull-Rom spline. A value holds for half a step
    /// either side of its time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Integral(double seconds)
    {
        double place = (seconds * rateHz) + placeOfTimeZero;
        long whole = double.ConvertToIntegerNative<long>(place);
        long last = integral.Length - 1;
        double part = place - whole;
        double here = integral[whole & last];
        double ahead = integral[(whole + 1) & last];
        double rise = ahead - here;
        double slopeHere = (ahead - integral[(whole - 1) & last]) * 0.5;
        double slopeAhead = (integral[(whole + 2) & last] - here) * 0.5;
        double bend = slopeHere + slopeAhead - (2 * rise);
        return (here + (part * (slopeHere + (part * (rise - slopeHere - bend + (part * bend)))))) * stepSeconds;
    }

    /// <summary>A constant field would otherwise grow the integral for as long as the unit runs.</summary>
    private void Rebase(double origin)
    {
        for (int i = 0; i < integral.Length; i++)
        {
            integral[i] -= origin;
        }
    }
}
