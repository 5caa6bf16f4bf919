using Odometry.Contracts;

namespace Odometry.ChannelB.Bounds;

/// <summary>
/// Carries the speed estimate through cycles in which nothing measures it. The estimate makes no safety claim and
/// never moves the speed bounds directly. The times here are empirical: they serve its accuracy.
/// </summary>
internal sealed class DeadReckoning
{
    /// <summary>Up to this speed zero is within tolerance, and better than a guess of the direction.</summary>
    private const double LeastUndirectedMps = OdometryReport.StandstillMps;

    /// <summary>
    /// For this long, a measured speed is preferred to a lower one from the coils, which lag a start.
    /// </summary>
    private const double PreferMeasuredSeconds = 1;

    /// <summary>For this long the last acceleration is assumed to go on. After that the speed is held.</summary>
    private const double KeepAccelerationSeconds = 1.5;

    /// <summary>A slow vehicle that has shown no speed for this long is estimated to stand.</summary>
    private const double AssumeStopSeconds = 4;

    /// <summary>When the speed was last measured. Until it has been, the time counts from power-up.</summary>
    private double measuredSeconds;
    private bool measuredNow;
    private bool noLockSinceStop;

    public void Observe(double nowSeconds, bool measured, bool atStop, bool hasLock)
    {
        measuredNow = measured;
        if (measured)
        {
            measuredSeconds = nowSeconds;
        }

        noLockSinceStop = atStop || (noLockSinceStop && !hasLock);
    }

    /// <summary>The estimate for this cycle.</summary>
    /// <param name="carried">The latest estimate, carried to the end of the cycle.</param>
    /// <param name="slow">The low-speed bound, if one applies.</param>
    /// <param name="atStop">Whether the vehicle is known to be at the place where it stopped.</param>
    public Trajectory Estimate(Trajectory carried, LowSpeedBound? slow, bool atStop)
    {
        double unmeasuredSeconds = carried.Seconds - measuredSeconds;
        bool movingOff = noLockSinceStop && !atStop && !measuredNow;
        if (movingOff && (slow?.LikelyMps ?? slow?.EmergingMps) is double coilMps && coilMps > LeastUndirectedMps)
        {
            bool coilsLag = carried.AbsSpeedMps > coilMps && unmeasuredSeconds < PreferMeasuredSeconds;
            if (!coilsLag)
            {
                // The coils show a speed before anything shows the direction. A train mostly goes on as it came.
                return carried with { AbsSpeedMps = coilMps, SpeedRiseMps2 = 0 };
            }
        }

        bool brakedToStop = carried.AbsSpeedMps <= 0;
        bool longSlow = slow is not null && unmeasuredSeconds > AssumeStopSeconds;
        if (atStop || brakedToStop || longSlow)
        {
            return carried with { AbsSpeedMps = 0, SpeedRiseMps2 = 0 };
        }

        if (unmeasuredSeconds > KeepAccelerationSeconds)
        {
            carried = carried with { SpeedRiseMps2 = 0 };
        }

        if (!measuredNow && slow is LowSpeedBound bound && carried.AbsSpeedMps > bound.MaxMps)
        {
            return carried with { AbsSpeedMps = bound.MaxMps };
        }

        return carried;
    }
}
