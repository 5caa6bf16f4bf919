namespace Odometry.ChannelA;

/// <summary>
/// A run at constant acceleration, as a model for resampling. Speed and acceleration are signed, and hold at
/// <paramref name="AtSeconds"/>.
/// </summary>
internal readonly record struct Motion(double AtSeconds, double SpeedMps, double AccelerationMps2)
{
    public double SpeedAt(double seconds) => SpeedMps + (AccelerationMps2 * (seconds - AtSeconds));

    public Motion At(double seconds) => new(seconds, SpeedAt(seconds), AccelerationMps2);

    /// <summary>
    /// The square of the speed, so many metres back along the track; negative where the run had not yet begun.
    /// </summary>
    public double SquaredSpeedBack(double metres) =>
        (SpeedMps * SpeedMps) - (2 * Math.Sign(SpeedMps) * AccelerationMps2 * metres);

    /// <summary>When the vehicle was so many metres back: the distance over the mean of the two speeds.</summary>
    public double TimeBack(double metres) =>
        AtSeconds - (2 * metres / (Math.Abs(SpeedMps) + Math.Sqrt(Math.Max(0, SquaredSpeedBack(metres)))));

    public double MetresBack(double seconds) => Math.Abs(SpeedAt((seconds + AtSeconds) / 2)) * (AtSeconds - seconds);
}
