namespace Odometry.Contracts;

/// <summary>
/// The vehicle's limits as one channel takes them in this cycle. They are the configured ones, unless the channel's
/// accelerometer has just shown a jolt beyond them, such as a track brake or a shunting impact. They are never lower,
/// so a faulty accelerometer can only widen what rests on them.
/// </summary>
internal sealed class PresentLimits(VehicleLimits configured)
{
    /// <summary>
    /// 5 g for a whole cycle is a collision or a corrupt sample. It raises the limits no further and carries no speed,
    /// or one such sample would open the bounds to the vehicle's whole range, and the distance bounds for good.
    /// </summary>
    public const double HardestJoltMps2 = 50;

    /// <summary>That jolt, reversed from one cycle to the next.</summary>
    public const double SharpestJoltMps3 = 2 * HardestJoltMps2 * CycleSamples.CyclesPerSecond;

    public double MaxAccelerationMps2 { get; private set; } = configured.MaxAccelerationMps2;

    public double MaxJerkMps3 { get; private set; } = configured.MaxJerkMps3;

    public double MaxSpeedMps => configured.MaxSpeedMps;

    public Interval SpeedRange => configured.SpeedRange;

    public Interval AccelerationRange => Interval.Around(0, MaxAccelerationMps2);

    /// <summary>Limits that nothing raises.</summary>
    public static implicit operator PresentLimits(VehicleLimits configured) => new(configured);

    /// <summary>Takes in the most that the accelerometer has shown lately.</summary>
    public void Allow(double accelerationMps2, double jerkMps3)
    {
        MaxAccelerationMps2 = Math.Max(configured.MaxAccelerationMps2, Math.Min(accelerationMps2, HardestJoltMps2));
        MaxJerkMps3 = Math.Max(configured.MaxJerkMps3, Math.Min(jerkMps3, SharpestJoltMps3));
    }
}
