using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Odometry.ChannelA;

/// <summary>
/// The last seconds of one coil, kept as a running sum. The mean over any stretch of time is then a difference of two
/// values, which resamples to distance with its anti-alias filter at a cost that does not depend on the speed.
/// </summary>
internal sealed class CoilHistory
{
    /// <summary>Long enough for the search window at the lowest speed that the coils show.</summary>
    private const double Seconds = 6;

    private readonly double sampleRateHz;
    private readonly double[] sums;
    private readonly int mask;
    private readonly double lateSeconds;

    /// <summary>Where time zero lies among the sums.</summary>
    private readonly double originSamples;
    private long count;
    private long trustedFrom;

    /// <param name="sampleRateHz">The rate of the samples.</param>
    /// <param name="lateSeconds">How long after its frame's time each sample was taken.</param>
    public CoilHistory(double sampleRateHz, double lateSeconds = 0)
    {
        this.lateSeconds = lateSeconds;
        originSamples = 0.5 - (lateSeconds * sampleRateHz);
        this.sampleRateHz = sampleRateHz;
        sums = new double[BitOperations.RoundUpToPowerOf2((uint)(Seconds * sampleRateHz))];
        mask = sums.Length - 1;
    }

    /// <summary>The latest time that can be read: the cubic needs two sums beyond it.</summary>
    public double NewestSeconds => ((count - 3) / sampleRateHz) + lateSeconds;

    /// <summary>
    /// The earliest time that can be read: trusted, not yet overwritten, and with room for the cubic.
    /// </summary>
    public double OldestSeconds => ((Math.Max(trustedFrom, count - mask) + 2) / sampleRateHz) + lateSeconds;

    /// <summary>
    /// Adds a cycle. Samples that are not trusted keep the time running, and end the stretch that can be read.
    /// </summary>
    public void Append(ReadOnlySpan<float> samples, bool trusted)
    {
        double sum = sums[count & mask];
        bool startsNewLap = (count & mask) < samples.Length;
        if (startsNewLap)
        {
            // Only differences matter. Starting again from zero means that an offset cannot grow the sums until they
            // lose precision.
            TensorPrimitives.Subtract(sums, sum, sums);
            sum = 0;
        }

        long index = count;
        foreach (float sample in samples)
        {
            sum += trusted ? sample : 0;
            sums[++index & mask] = sum;
        }

        count = index;
        trustedFrom = trusted ? trustedFrom : count;
    }

    /// <summary>Writes the mean between each two neighbouring times.</summary>
    public void Means(ReadOnlySpan<double> edgesSeconds, Span<float> means)
    {
        double before = SumUpTo(edgesSeconds[0]);
        for (int i = 0; i < means.Length; i++)
        {
            double after = SumUpTo(edgesSeconds[i + 1]);
            means[i] = (float)((after - before) / ((edgesSeconds[i + 1] - edgesSeconds[i]) * sampleRateHz));
            before = after;
        }
    }

    /// <summary>Cubic Lagrange interpolation. Sample n stands for the time from n - 1/2 to n + 1/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SumUpTo(double seconds)
    {
        double position = (seconds * sampleRateHz) + originSamples;
        long n = double.ConvertToIntegerNative<long>(position);
        double t = position - n;
        double at = sums[n & mask];
        double before = sums[(n - 1) & mask] - at;
        double next = sums[(n + 1) & mask] - at;
        double last = sums[(n + 2) & mask] - at;
        double square = (before + next) * 0.5;
        double cube = (last - before - (3 * next)) * (1.0 / 6);
        return at + (t * (next - square - cube + (t * (square + (t * cube)))));
    }
}
