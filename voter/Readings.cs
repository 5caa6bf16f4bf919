using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>The questions that the voter asks of the channels' readings.</summary>
internal static class Readings
{
    /// <summary>A magnetic lock falls below this quality when the speed jumps by a twentieth.</summary>
    public const double FirmQuality = 0.93;

    /// <summary>
    /// Estimates further apart than this share do not show that channel A is on its main peak. It is an empirical
    /// margin: wider than the difference between two healthy locks, and narrower than the error of a side peak.
    /// </summary>
    private const double SameSpeedShare = 0.125;

    /// <summary>Below this correlation, channel A takes only long windows.</summary>
    private const double ClutteredQuality = 0.88;

    public static bool HasFailed(this ChannelReading reading) => reading.Status == ChannelStatus.Failed;

    public static bool IsLocked(this ChannelReading reading) => reading.Status == ChannelStatus.Measuring;

    public static bool IsFirmlyLocked(this ChannelReading b) => b.IsLocked() && b.Quality >= FirmQuality;

    public static bool IsLockedOnMagnetometers(this ChannelReading b) =>
        b.IsLocked() && b.RestsOn.HasFlag(Sensors.Magnetometers);

    /// <summary>Whether channel A measures in clutter, as in a curve, so that its estimates are rough.</summary>
    public static bool IsLockedInClutter(this ChannelReading a) => a.IsLocked() && a.Quality < ClutteredQuality;

    /// <summary>Whether channel A has a lock, or a first match that it has not yet verified.</summary>
    public static bool HasMatch(this ChannelReading a) => a.Quality > 0;

    public static bool IsSlowOrStanding(this ChannelReading b) =>
        b.Status is ChannelStatus.Slow or ChannelStatus.Standstill;

    /// <summary>Whether channel B's bounds come from the signals of this cycle, and not from a prediction.</summary>
    public static bool BoundsSpeedFromSignal(this ChannelReading b) =>
        b.Status is not (ChannelStatus.Failed or ChannelStatus.Predicting);

    /// <summary>Whether the channel's bounds rest on its accelerometer.</summary>
    public static bool IsCarried(this ChannelReading reading) => reading.Inertial.Status == InertialStatus.Carrying;

    public static bool IsContradicted(this ChannelReading reading) =>
        reading.Inertial.Status == InertialStatus.Contradicted;

    public static bool HasWorkingAccelerometer(this ChannelReading reading) =>
        reading.Inertial.Status is not (InertialStatus.Absent or InertialStatus.Failed);

    /// <summary>The bounds that rest on the channel's pair and the vehicle's limits alone.</summary>
    public static Interval PairBoundsMps(this ChannelReading reading) =>
        reading.IsCarried() ? reading.Inertial.WithoutAccelerometerMps : reading.Speed.BoundsMps;

    /// <summary>
    /// Bounds that a faulty accelerometer cannot make false, so that a miss is the fault of the pair.
    /// </summary>
    public static Interval WidestBoundsMps(this ChannelReading reading) =>
        reading.Speed.BoundsMps.Hull(reading.PairBoundsMps());

    /// <summary>The configured limit, or more where an accelerometer has just shown a jolt.</summary>
    public static double MaxAccelerationMps2(ChannelReading a, ChannelReading b, VehicleLimits vehicle) =>
        Math.Max(vehicle.MaxAccelerationMps2, Math.Max(a.Inertial.MaxAccelerationMps2, b.Inertial.MaxAccelerationMps2));

    /// <summary>Whether both channels are locked, on different sensors, and give the same direction.</summary>
    public static bool LockedInSameDirection(ChannelReading a, ChannelReading b) =>
        a.IsLocked() && b.IsLockedOnMagnetometers() && SameDirection(a, b);

    /// <summary>Whether the two estimates are the same speed in the same direction.</summary>
    public static bool SameSpeed(ChannelReading a, ChannelReading b) =>
        Math.Abs(a.Speed.EstimateMps - b.Speed.EstimateMps) < SameSpeedShare * Math.Abs(b.Speed.EstimateMps);

    /// <summary>An estimate of zero has no direction, so it is neither the same nor the opposite.</summary>
    public static bool SameDirection(ChannelReading a, ChannelReading b) =>
        a.Speed.EstimateMps * b.Speed.EstimateMps > 0;

    public static bool OppositeDirections(ChannelReading a, ChannelReading b) =>
        a.Speed.EstimateMps * b.Speed.EstimateMps < 0;
}
