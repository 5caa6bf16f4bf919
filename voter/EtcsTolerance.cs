using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>How far the speed may be off by SUBSET-041 5.3.1.2: 2 km/h up to 30 km/h, and 12 km/h at 500.</summary>
internal static class EtcsTolerance
{
    private const double LeastMps = 2 / 3.6;
    private const double RisesFromMps = 30 / 3.6;
    private const double RiseShare = 10.0 / 470;

    /// <summary>Outputs round the bounds outwards, by up to this much.</summary>
    private const double RoundingMps = 0.003;

    /// <summary>
    /// The speed to publish. Train protection supervises its distance from each bound, so it is the speed nearest to
    /// the best estimate that has both within the tolerance. Where there is none, it is the best estimate.
    /// </summary>
    public static double Nearest(double estimateMps, Interval boundsMps)
    {
        double toleranceMps = LeastMps + (RiseShare * Math.Max(0, Math.Abs(estimateMps) - RisesFromMps)) - RoundingMps;
        double lowestMps = boundsMps.Max - toleranceMps;
        double highestMps = boundsMps.Min + toleranceMps;
        return lowestMps <= highestMps ? Math.Clamp(estimateMps, lowestMps, highestMps) : estimateMps;
    }
}
