namespace Odometry.ChannelB;

/// <summary>A stretch of travel in one direction at a steady rate of change of speed, looking back from a time.</summary>
/// <param name="Seconds">The time from which it looks back.</param>
/// <param name="Direction">1 or -1.</param>
/// <param name="Pace">The size of the speed at that time, in m/s.</param>
/// <param name="Gain">How fast the pace rises, in m/s².</param>
internal readonly record struct Course(double Seconds, int Direction, double Pace, double Gain)
{
    public double SpeedMps => Direction * Pace;

    public double AccelerationMps2 => Direction * Gain;

    public static Course Of(double seconds, double speedMps, double accelerationMps2) =>
        speedMps < 0 ? new(seconds, -1, -speedMps, -accelerationMps2) : new(seconds, 1, speedMps, accelerationMps2);

    /// <summary>The pace at another time; negative beyond a stop.</summary>
    public double PaceAt(double seconds) => Pace - (Gain * (Seconds - seconds));

    public Course From(double seconds) => this with { Seconds = seconds, Pace = PaceAt(seconds) };

    /// <summary>When the vehicle was so far behind; NaN if it was not yet moving.</summary>
    public double When(double behindMetres) =>
        Seconds - (2 * behindMetres / (Pace + Math.Sqrt((Pace * Pace) - (2 * Gain * behindMetres))));

    public double Behind(double seconds) => (Seconds - seconds) * (Pace + PaceAt(seconds)) / 2;
}
