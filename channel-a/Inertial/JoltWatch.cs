using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>
/// Raises the channel's limits while the accelerometer has lately shown more than they allow. The lock and the bounds
/// that rest on the limits then follow a track brake or an impact, instead of refusing it.
/// </summary>
internal sealed class JoltWatch(PresentLimits limits)
{
    /// <summary>A jolt counts for 3 s, which is longer than any fit that rests on the limits.</summary>
    private const int MemoryCycles = 60;

    /// <summary>The floor's shaking moves a cycle's mean by about this much, and is no motion of the bogie.</summary>
    private const double ShakeMps2 = 0.3;

    /// <summary>Covers the accelerometer's scale, and a peak that a cycle's mean has flattened.</summary>
    private const double Margin = 1.2;

    /// <summary>An impact shows from one cycle to the next, and a brake's build-up over eight.</summary>
    private static readonly int[] Lags = [1, 2, 4, 8];

    private readonly Cycle[] cycles = new Cycle[MemoryCycles];
    private long newest;
    private int unbrokenCycles;

    /// <param name="readingMps2">The mean of this cycle; null if there is none to believe.</param>
    /// <param name="offsetMps2">The reading that means no acceleration.</param>
    public void Step(double? readingMps2, double offsetMps2)
    {
        newest++;
        cycles[newest % MemoryCycles] = readingMps2 is { } reading
            ? new Cycle(reading, Math.Abs(reading - offsetMps2), JerkTo(reading))
            : default;
        unbrokenCycles = readingMps2 is null ? 0 : Math.Min(unbrokenCycles + 1, MemoryCycles);

        double acceleration = 0;
        double jerk = 0;
        foreach (Cycle cycle in cycles)
        {
            acceleration = Math.Max(acceleration, cycle.AccelerationMps2);
            jerk = Math.Max(jerk, cycle.JerkMps3);
        }

        limits.Allow(Margin * acceleration, Margin * jerk);
    }

    private double JerkTo(double readingMps2)
    {
        double jerk = 0;
        foreach (int lag in Lags)
        {
            if (lag <= unbrokenCycles)
            {
                double change = Math.Abs(readingMps2 - cycles[(newest - lag) % MemoryCycles].ReadingMps2);
                jerk = Math.Max(jerk, (change - ShakeMps2) / (lag * CycleSamples.CycleSeconds));
            }
        }

        return jerk;
    }

    private readonly record struct Cycle(double ReadingMps2, double AccelerationMps2, double JerkMps3);
}
