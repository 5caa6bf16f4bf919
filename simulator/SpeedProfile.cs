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

    /// <summary>
    /// A motion from rest to rest for each surge: the acceleration goes to its peak, to the opposite, and back to zero.
    /// </summary>
    public static SpeedProfile Surges(IEnumerable<(double Seconds, double PeakMps2)> surges)
    {
        List<(double, Kinematics, double)> pieces = [];
        double at = 0;
        Kinematics rest = default;
        foreach ((double seconds, double peakMps2) in surges)
        {
            double quarter = seconds / 4;
            double jerk = peakMps2 / quarter;
            Kinematics peak = rest.After(quarter, jerk);
            Kinematics trough = peak.After(2 * quarter, -jerk);
            pieces.AddRange((at, rest, jerk), (at + quarter, peak, -jerk), (at + (3 * quarter), trough, jerk));
            rest = new Kinematics(trough.After(quarter, jerk).Metres, 0, 0);
            at += seconds;
        }

        return new([.. pieces, (at, rest, 0)]);
    }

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
        return With(ramp, jerk).With(Math.Max(0, (change / peak) - ramp), 0).With(ramp, -jerk).SettledAt(speedMps);
    }

    /// <summary>The same with one jerk to ramp the acceleration in, and another to ramp it out.</summary>
    public SpeedProfile To(double speedMps, double accelerationMps2, double jerkInMps3, double jerkOutMps3)
    {
        double change = Math.Abs(speedMps - End.SpeedMps);
        int sign = Math.Sign(speedMps - End.SpeedMps);
        if (change == 0)
        {
            return this;
        }

        // Both ramps together gain the square of the peak, over this jerk.
        double meanJerk = 2 / ((1 / jerkInMps3) + (1 / jerkOutMps3));
        double peak = Math.Min(accelerationMps2, Math.Sqrt(change * meanJerk));
        return With(peak / jerkInMps3, sign * jerkInMps3)
            .With(Math.Max(0, (change / peak) - (peak / meanJerk)), 0)
            .With(peak / jerkOutMps3, -sign * jerkOutMps3)
            .SettledAt(speedMps);
    }

    /// <summary>The sum of this motion and a shorter one.</summary>
    public SpeedProfile Plus(SpeedProfile other)
    {
        (double, Kinematics, double) SumAt(double seconds)
        {
            Kinematics one = At(seconds);
            Kinematics two = other.At(seconds);
            var sum = new Kinematics(
                one.Metres + two.Metres,
                one.SpeedMps + two.SpeedMps,
                one.AccelerationMps2 + two.AccelerationMps2
            );
            return (seconds, sum, pieces[PieceAt(seconds)].Jerk + other.pieces[other.PieceAt(seconds)].Jerk);
        }

        return new([.. pieces.Concat(other.pieces).Select(piece => piece.Seconds).Distinct().Order().Select(SumAt)]);
    }

    public Kinematics At(double seconds)
    {
        int piece = PieceAt(seconds);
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

    /// <summary>The last piece that has begun, or the first.</summary>
    private int PieceAt(double seconds)
    {
        int begun = 0;
        for (int toCome = pieces.Length; toCome - begun > 1; )
        {
            int middle = (begun + toCome) / 2;
            (begun, toCome) = pieces[middle].Seconds <= seconds ? (middle, toCome) : (begun, middle);
        }

        return begun;
    }

    /// <summary>Takes the rounding out of the end of a change, so that a stop is exactly one.</summary>
    private SpeedProfile SettledAt(double speedMps) =>
        new([.. pieces[..^1], (Seconds, End with { SpeedMps = speedMps, AccelerationMps2 = 0 }, 0)]);

    private SpeedProfile With(double seconds, double jerk) =>
        new([.. pieces[..^1], (Seconds, End, jerk), (Seconds + seconds, End.After(seconds, jerk), 0)]);
}
