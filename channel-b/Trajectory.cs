namespace Odometry.ChannelB;

/// <summary>Travel in one direction at a constant acceleration, described from one moment.</summary>
/// <param name="Seconds">That moment.</param>
/// <param name="Direction">The sign of the speed: 1 forwards, -1 backwards, 0 before any has been seen.</param>
/// <param name="AbsSpeedMps">The absolute speed at that moment.</param>
/// <param name="SpeedRiseMps2">How fast the absolute speed rises; negative under braking.</param>
internal readonly record struct Trajectory(double Seconds, int Direction, double AbsSpeedMps, double SpeedRiseMps2)
{
    public double SpeedMps => Direction * AbsSpeedMps;

    public double AccelerationMps2 => Direction * SpeedRiseMps2;

    /// <summary>The direction, taken as forwards until one has been seen.</summary>
    public int DirectionOrForwards => Direction < 0 ? -1 : 1;

    public static Trajectory Of(double seconds, double speedMps, double accelerationMps2) =>
        speedMps < 0 ? new(seconds, -1, -speedMps, -accelerationMps2) : new(seconds, 1, speedMps, accelerationMps2);

    /// <summary>The absolute speed at another time. It comes out negative beyond a stop.</summary>
    public double AbsSpeedAt(double seconds) => AbsSpeedMps - (SpeedRiseMps2 * (Seconds - seconds));

    /// <summary>The same travel, described from another moment.</summary>
    public Trajectory At(double seconds) => this with { Seconds = seconds, AbsSpeedMps = AbsSpeedAt(seconds) };

    /// <summary>Whether the vehicle was already moving so far back, and passed there no earlier than a time.</summary>
    public bool ReachesBack(double metres, double earliestSeconds) =>
        SquaredSpeedBehind(metres) >= 0 && TimeBehind(metres) >= earliestSeconds;

    /// <summary>When the vehicle was so far back. The distance must be one that it <see cref="ReachesBack"/>.</summary>
    public double TimeBehind(double metres) =>
        Seconds - (2 * metres / (AbsSpeedMps + Math.Sqrt(SquaredSpeedBehind(metres))));

    public double MetresSince(double seconds) => (Seconds - seconds) * (AbsSpeedMps + AbsSpeedAt(seconds)) / 2;

    private double SquaredSpeedBehind(double metres) => (AbsSpeedMps * AbsSpeedMps) - (2 * SpeedRiseMps2 * metres);
}
