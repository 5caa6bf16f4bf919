using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Withholds a low-speed bound that a faster measurement contradicts. A turnout can mislead the bound, and so can the
/// clutter over hidden fasteners, for a moment. A lock or a recent sleeper line is the better evidence. Withholding
/// only leaves the speed bounds wider. The times are empirical margins against those two disturbances.
/// </summary>
internal sealed class LowSpeedCrossCheck
{
    /// <summary>A bound that has held this long is more than a moment of clutter.</summary>
    private const int EstablishedCycles = CycleSamples.CyclesPerSecond / 2;

    /// <summary>How long a sleeper line outweighs an established bound.</summary>
    private const double AgainstEstablishedSeconds = 1;

    /// <summary>How long it outweighs a new one, which has to cover a stretch of hidden fasteners.</summary>
    private const double AgainstNewSeconds = 8;

    private long boundedCycles;

    /// <summary>When a sleeper line was last seen. Power-up counts as such a time, since the past is unknown.</summary>
    private double lineSeconds;

    /// <summary>The bound, or null if there is none or it is contradicted.</summary>
    public LowSpeedBound? Step(double nowSeconds, LowSpeedBound? bound, double likelyMps, bool hasLock, bool hasLine)
    {
        boundedCycles = bound is null ? 0 : boundedCycles + 1;
        double lineCountsSeconds = boundedCycles < EstablishedCycles ? AgainstNewSeconds : AgainstEstablishedSeconds;
        bool speedIsMeasured = hasLock || nowSeconds - lineSeconds < lineCountsSeconds;
        if (hasLine)
        {
            lineSeconds = nowSeconds;
        }

        bool contradicted = speedIsMeasured && bound is LowSpeedBound slow && likelyMps > slow.MaxMps;
        return contradicted ? null : bound;
    }
}
