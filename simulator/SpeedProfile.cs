namespace Odometry.Simulator;

/// <summary>
/// Where the vehicle is at one moment. The place is that of the front sensors, from where they were at time zero.
/// </summary>
internal readonly record struct Kinematics(double Metres, double SpeedMps, double AccelerationMps2)
{
    public Kinematics After(double seconds, double jerk) =>
        new(
            Metres + (seconds * (SpeedMps + (seconds * ((AccelerationMps2 / 2) + (seconds * jerk / 6))))),
            SpeedMps + (seconds * (AccelerationMps2 + (seconds * jerk / 2))),
            AccelerationMps2 + (seconds * jerk)
        );
}

/// <summary>
/// A run as pieces of constant jerk, so that the truth is exact at any time. Before and after it the speed is constant.
/// </summary>
internal sealed class SpeedProfile
{
    private readonly (double Seconds, Kinematics State, double Jerk)[] pieces;

    private SpeedProfile((double, Kinematics, double)[] pieces) => this.pieces = pieces;

    public double Seconds => pieces[^1].Seconds;

    public Kinematics End => pieces[^1].State;

    public static SpeedProfile From(double speedMps) => new([(0, new Kinematics(0, speedMps, 0), 0)]);

    public SpeedProfile Hold(double seconds) => With(seconds, 0);

    /// <summary>Changes to a speed, with the acceleration ramped in and out at the given jerk.</summary>
    public SpeedProfile To(double speedMps, double accelerationMps2 = 1, double jerkMps3 = 0.8)
    {
        double change = Math.Abs(speedMps - End.SpeedMps);
        double jerk = Math.CopySign(jerkMps3, speedMps - End.SpeedMps);
        if (change == 0)
        {
            return this;
        }

        double peak = Math.Min(accelerationMps2, Math.Sqrt(change * jerkMps3));
        double ramp = peak / jerkMps3;
        SpeedProfile changed = With(ramp, jerk).With(Math.Max(0, (change / peak) - ramp), 0).With(ramp, -jerk);
        changed.pieces[^1].State = changed.End with { SpeedMps = speedMps, AccelerationMps2 = 0 };
        return changed;
    }

    public Kinematics At(double seconds)
    {
        int piece = 0;
        return At(seconds, ref piece);
    }

    /// <summary>For a time that only moves on: the search starts from the piece found last.</summary>
    public Kinematics At(double seconds, ref int piece)
    {
        while (piece + 1 < pieces.Length && pieces[piece + 1].Seconds <= seconds)
        {
            piece++;
        }

        return pieces[piece].State.After(seconds - pieces[piece].Seconds, seconds < 0 ? 0 : pieces[piece].Jerk);
    }

    private SpeedProfile With(double seconds, double jerk) =>
        new([.. pieces[..^1], (Seconds, End, jerk), (Seconds + seconds, End.After(seconds, jerk), 0)]);
}
