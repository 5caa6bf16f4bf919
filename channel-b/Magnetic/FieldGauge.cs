using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Bounds a low speed from how quickly the field wiggles. It backs up silent coils, which prove nothing where the fasteners are hidden.
/// </summary>
internal static class FieldGauge
{
    /// <summary>The slope of the field along a track has at least this many waves a metre; about twice as many are usual.</summary>
    private const double LeastWavesPerMetre = 0.7;

    private const int Cycles = 16;

    /// <summary>Beyond this frequency one value a cycle no longer follows the field.</summary>
    private const double FastestHz = 2;

    /// <summary>The most that the size of the speed can be; infinite if the field is fast or unknown.</summary>
    public static double BoundMps(FieldLog log)
    {
        if (log.Count < Cycles + 2)
        {
            return double.PositiveInfinity;
        }

        double slopes = 0,
            bends = 0;
        for (int age = 0; age < Cycles; age++)
        {
            ((double f0, double r0), (double f1, double r1), (double f2, double r2)) = (
                log[age],
                log[age + 1],
                log[age + 2]
            );
            slopes += (Math.Pow(f0 - f2, 2) + Math.Pow(r0 - r2, 2)) / 4;
            bends += Math.Pow(f0 - (2 * f1) + f2, 2) + Math.Pow(r0 - (2 * r1) + r2, 2);
        }

        // A second difference has about 5 times the variance of the noise; three times that is still taken as noise.
        bends -= 2 * Cycles * 15 * log.Noise * log.Noise;
        double hertz = bends <= 0 ? 0 : Math.Sqrt(bends / slopes) / (2 * Math.PI * CycleSamples.CycleSeconds);
        return hertz < FastestHz ? hertz / LeastWavesPerMetre : double.PositiveInfinity;
    }
}
