using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>What one cycle adds to every carried speed.</summary>
/// <param name="GainedMps">The accelerometer's integral.</param>
/// <param name="DifferenceMps">How much more the other accelerometer has gained.</param>
/// <param name="OffsetRateMps3">The most that gradient and drift can have changed the offset in a second.</param>
internal readonly record struct Increment(double GainedMps, double DifferenceMps, double OffsetRateMps3)
{
    /// <summary>Carries a speed over the last part of this cycle.</summary>
    /// <param name="value">The speed at the beginning of that part.</param>
    /// <param name="ageSeconds">Its age then.</param>
    /// <param name="seconds">The length of the part.</param>
    public Carried Carry(in Carried value, double ageSeconds, double seconds)
    {
        double share = seconds / CycleSamples.CycleSeconds;
        double bendMps = OffsetRateMps3 * seconds * (ageSeconds + (seconds / 2));
        return value + new Carried(0, share * GainedMps, share * DifferenceMps, bendMps, 0);
    }
}

/// <summary>Integrates channel A's accelerometer, and remembers the last cycles, since a transit comes late.</summary>
internal sealed class Accelerometer(double sampleRateHz, InertialSettings settings, TrackLimits track)
{
    private const double GravityMps2 = 9.81;

    /// <summary>6.4 s. The oldest transit, the first of a lock at the lowest speed, is about 3 s old.</summary>
    private const int MemoryCycles = 128;

    private readonly Increment[] increments = new Increment[MemoryCycles];
    private long newest;
    private int unbrokenCycles;

    public Increment Latest => increments[newest % MemoryCycles];

    /// <summary>How far back the integral reaches without a break.</summary>
    public double KnownSeconds => unbrokenCycles * CycleSamples.CycleSeconds;

    /// <summary>The mean reading of a cycle.</summary>
    public double MeanMps2(CycleSamples samples)
    {
        double sum = 0;
        foreach (float sample in samples[CycleSamples.RowOfAccelerometerA])
        {
            sum += sample;
        }

        return sum * settings.Mps2PerUnit / (sampleRateHz * CycleSamples.CycleSeconds);
    }

    public void Append(double meanMps2, double differenceMps, Interval speedMps)
    {
        newest++;
        unbrokenCycles = Math.Min(unbrokenCycles + 1, MemoryCycles - 1);
        increments[newest % MemoryCycles] = new Increment(
            meanMps2 * CycleSamples.CycleSeconds,
            differenceMps,
            GradientRateMps3(speedMps) + settings.MaxDriftMps3
        );
    }

    public void Break() => unbrokenCycles = 0;

    /// <summary>What has happened since a time that lies within <see cref="KnownSeconds"/>.</summary>
    public Carried Since(double ageSeconds)
    {
        int wholeCycles = (int)(ageSeconds / CycleSamples.CycleSeconds);
        double seconds = ageSeconds - (wholeCycles * CycleSamples.CycleSeconds);
        Carried value = increments[(newest - wholeCycles) % MemoryCycles].Carry(default, 0, seconds);
        for (int back = wholeCycles - 1; back >= 0; back--)
        {
            value = increments[(newest - back) % MemoryCycles].Carry(value, seconds, CycleSamples.CycleSeconds);
            seconds += CycleSamples.CycleSeconds;
        }

        return value;
    }

    /// <summary>
    /// A vertical curve of radius R turns the vehicle by v / R a second, and gives a vertical acceleration of v² / R.
    /// The turn is fastest at the speed at which the tightest curve gives the highest vertical acceleration.
    /// </summary>
    private double GradientRateMps3(Interval speedMps)
    {
        double slowestMps = Math.Abs(speedMps.Clamp(0));
        double worstMps = Math.Sqrt(track.MinVerticalRadiusMetres * track.MaxVerticalAccelerationMps2);
        return slowestMps > worstMps
            ? GravityMps2 * track.MaxVerticalAccelerationMps2 / slowestMps
            : GravityMps2 * Math.Min(speedMps.Magnitude, worstMps) / track.MinVerticalRadiusMetres;
    }
}
