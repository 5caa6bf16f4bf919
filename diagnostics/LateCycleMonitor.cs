namespace Odometry.Diagnostics;

/// <summary>
/// A cycle that reaches the host so much later than the last that samples may be missing between them.
/// </summary>
internal sealed class LateCycleMonitor
{
    /// <summary>With the cycle's own 50 ms, this is the pause at which the watchdog trips.</summary>
    private const double LateSeconds = 0.15;

    /// <summary>
    /// A longer gap makes a cycle late, even if the cycle before it was delayed by the host's jitter.
    /// </summary>
    public const double LongestUnseenGapSeconds = 2 * LateSeconds;

    private double? lastLagSeconds;

    /// <summary>Takes in the host's time less the samples' time. True if this cycle is late.</summary>
    public bool Step(double lagSeconds)
    {
        bool late = lastLagSeconds is double last && lagSeconds - last > LateSeconds;
        lastLagSeconds = lagSeconds;
        return late;
    }
}
