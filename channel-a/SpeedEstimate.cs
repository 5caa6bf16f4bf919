using Odometry.Contracts;

namespace Odometry.ChannelA;

internal enum StartState
{
    /// <summary>No coil has been silent since the last lock. Only a lock sets the estimate.</summary>
    Running,

    /// <summary>
    /// A coil has been silent, so the next signal may be a start. A provisional speed may set it too.
    /// </summary>
    MovingOff,
}

/// <summary>
/// The best estimate of speed and acceleration, carried on through cycles without a signal. It steers the tracker and
/// is published inside the bounds, but it carries no safety claim.
/// </summary>
internal sealed class SpeedEstimate
{
    /// <summary>For this long a match is taken to say something of the present motion. An empirical limit.</summary>
    private const double FreshSeconds = 1;

    /// <summary>When a match last set the estimate. Until then it dates from the start of the run.</summary>
    private double setSeconds;

    private double? provisionalCorrelation;

    public StartState State { get; private set; }

    public Motion Motion { get; private set; }

    /// <summary>The estimate comes from a peak that has not become a lock.</summary>
    public bool IsProvisional => provisionalCorrelation.HasValue;

    public double AgeSeconds(double now) => now - setSeconds;

    /// <summary>The correlation behind a provisional speed, while that is fresh.</summary>
    public double? ProvisionalQuality(double now) => AgeSeconds(now) < FreshSeconds ? provisionalCorrelation : null;

    /// <summary>
    /// Makes every change of <see cref="State"/>. While the vehicle stops, the high-pass rings on at a speed of its
    /// own, so provisional speeds are allowed only after silence.
    /// </summary>
    public void Advance(bool locked, bool coilSilent)
    {
        if (locked)
        {
            State = StartState.Running;
        }
        else if (coilSilent)
        {
            State = StartState.MovingOff;
        }
    }

    public void SetMeasured(Motion motion, double now)
    {
        Motion = motion;
        setSeconds = now;
        provisionalCorrelation = null;
    }

    public void SetProvisional(Peak peak, double now)
    {
        Motion = peak.Motion;
        setSeconds = now;
        provisionalCorrelation = peak.Correlation;
    }

    /// <summary>
    /// Carries the estimate to the present. Without a signal it follows its last acceleration for a second, then keeps
    /// its speed. It stops at zero, since braking does not reverse a vehicle.
    /// </summary>
    public Motion Extrapolate(double now, ChannelStatus status)
    {
        Motion present = Motion.At(now);
        bool stale = AgeSeconds(now) > FreshSeconds;
        bool hasSignal = status == ChannelStatus.Measuring || ProvisionalQuality(now).HasValue;
        bool reachedZero = present.SpeedMps * Motion.SpeedMps <= 0;
        bool fadedAway = status == ChannelStatus.Slow && stale;
        if (!hasSignal && (reachedZero || fadedAway))
        {
            present = new Motion(now, 0, 0);
        }

        Motion = stale ? present with { AccelerationMps2 = 0 } : present;
        return present;
    }
}
