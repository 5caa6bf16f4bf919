using Odometry.ChannelB.Magnetic;
using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Cancels the field of one steady source beside a standing vehicle, down to the noise. A train at a steady speed
/// gives the trailing sensor what the leading one had a fixed time before, and a wheel or a motor gives both the same
/// at once. That is one delay and one gain, which are too few to explain the vehicle's own motion as well.
/// </summary>
internal sealed class PassingField(Magnetometer front, Magnetometer rear)
{
    /// <summary>2.5 s, which with the longest delay is what a magnetometer keeps of its samples.</summary>
    private const int Cycles = 50;

    /// <summary>A start that is to show must not be in the fit. One that lasts over a second is gentle.</summary>
    private const int UnfittedCycles = CycleSamples.CyclesPerSecond;

    /// <summary>A train at 2 m/s, with the usual spacing.</summary>
    private const double LongestDelaySeconds = 0.25;

    // The delay is sought in steps of an eighth of the quickest wave that the filter passes, and these are then halved
    // down to 6 µs.
    private const int StepsEachWay = 20;
    private const int Halvings = 11;

    /// <summary>The gains of a pair lie within a factor of two.</summary>
    private const double MaxGainRatio = 2;

    /// <summary>Whether one source explains all that the field has done lately, to within a tolerance.</summary>
    public bool Explains(FieldLevel anchor, int anchoredCycles, double tolerance) =>
        Holds(anchor, firstFitted: 0, Readable(anchoredCycles), tolerance);

    /// <summary>Whether the source as it was a second ago explains that second too, so that a start shows.</summary>
    public bool Predicts(FieldLevel anchor, int anchoredCycles, double tolerance) =>
        Holds(anchor, UnfittedCycles, Readable(anchoredCycles), tolerance);

    /// <summary>The cycles whose delayed partners lie within the standstill too.</summary>
    private static int Readable(int anchoredCycles) =>
        Math.Min(Cycles, anchoredCycles - (int)Math.Ceiling(LongestDelaySeconds * CycleSamples.CyclesPerSecond));

    private bool Holds(FieldLevel anchor, int firstFitted, int cycles, double tolerance)
    {
        if (cycles <= firstFitted)
        {
            return false;
        }

        Source source = BestSource(anchor, firstFitted, cycles);
        for (int age = 0; age < cycles; age++)
        {
            FieldLevel change = Read(age, source.DelaySeconds).Minus(anchor);
            if (Math.Abs(change.Rear - (source.Gain * change.Front)) > tolerance)
            {
                return false;
            }
        }

        return true;
    }

    private Source BestSource(FieldLevel anchor, int firstAge, int endAge)
    {
        double step = LongestDelaySeconds / StepsEachWay;
        Source best = Fit(anchor, firstAge, endAge, delaySeconds: 0);
        for (int i = 1 - StepsEachWay; i < StepsEachWay; i++)
        {
            best = Better(best, Fit(anchor, firstAge, endAge, i * step));
        }

        for (int i = 0; i < Halvings; i++)
        {
            step /= 2;
            Source earlier = Fit(anchor, firstAge, endAge, best.DelaySeconds - step);
            Source later = Fit(anchor, firstAge, endAge, best.DelaySeconds + step);
            best = Better(best, Better(earlier, later));
        }

        return best;
    }

    private static Source Better(Source one, Source other) => other.Misfit < one.Misfit ? other : one;

    /// <summary>The gain for a delay, by least squares.</summary>
    private Source Fit(FieldLevel anchor, int firstAge, int endAge, double delaySeconds)
    {
        double fronts = double.Epsilon;
        double products = 0;
        double rears = 0;
        for (int age = firstAge; age < endAge; age++)
        {
            FieldLevel change = Read(age, delaySeconds).Minus(anchor);
            fronts += change.Front * change.Front;
            products += change.Front * change.Rear;
            rears += change.Rear * change.Rear;
        }

        double gain = Math.Clamp(products / fronts, 1 / MaxGainRatio, MaxGainRatio);
        return new Source(delaySeconds, gain, rears - (2 * gain * products) + (gain * gain * fronts));
    }

    /// <summary>The trailing sensor so many cycles ago, and the leading one a delay before that.</summary>
    private FieldLevel Read(int age, double delaySeconds)
    {
        double seconds = age * CycleSamples.CycleSeconds;
        return new FieldLevel(
            front.QuickLevel(seconds + Math.Max(0, delaySeconds)),
            rear.QuickLevel(seconds + Math.Max(0, -delaySeconds))
        );
    }

    /// <param name="DelaySeconds">How much later the rear sensor has it; negative if it comes from behind.</param>
    /// <param name="Gain">How much stronger the rear sensor has it.</param>
    /// <param name="Misfit">The sum of the squares that it leaves.</param>
    private readonly record struct Source(double DelaySeconds, double Gain, double Misfit);
}
