namespace Odometry.Simulator;

/// <summary>
/// The ways in which real vehicles pass their jerk limit. Trams and metros reach 9 m/s³ while running and 22 m/s³ in a
/// stop; a track brake and a shunting impact also pass the limit of acceleration.
/// </summary>
internal static class Jolts
{
    public const double RunningJerkMps3 = 9;
    public const double StoppingJerkMps3 = 22;

    /// <summary>The buffers' limit, which leaves room in an accelerometer's range of 2 g.</summary>
    public const double ImpactMps2 = 12;

    /// <summary>The ripple of a tram, as an RMS.</summary>
    public const double TramRippleMps2 = 0.17;

    /// <summary>The time in which the buffers' force builds up.</summary>
    private const double BufferSeconds = 0.02;

    /// <summary>A stop with the brake still on, so that the deceleration ends at once.</summary>
    public static SpeedProfile StopAbruptly(this SpeedProfile run, Dice dice, double brakingMps2, double jerkMps3) =>
        run.To(0, brakingMps2, jerkMps3, dice.Between(5, StoppingJerkMps3));

    /// <summary>Magnets drop onto the rail, and the full force is there in a third of a second.</summary>
    public static SpeedProfile TrackBrake(this SpeedProfile run, Dice dice, double speedMps) =>
        run.To(speedMps, dice.Between(2.8, 4), dice.Between(7, 15), dice.Between(10, StoppingJerkMps3));

    /// <summary>The vehicle strikes another, or is struck, and has a new speed within 0.1 to 0.3 s.</summary>
    public static SpeedProfile Impact(this SpeedProfile run, Dice dice, double speedMps)
    {
        double peakMps2 = Math.Min(ImpactMps2, Math.Abs(speedMps - run.End.SpeedMps) / dice.Between(0.1, 0.25));
        return run.To(speedMps, peakMps2, peakMps2 / BufferSeconds);
    }

    /// <summary>
    /// The couplers' slack runs out or in: the rest of the train has already changed its speed, and snatches the
    /// vehicle after it.
    /// </summary>
    public static SpeedProfile Snatch(this SpeedProfile run, Dice dice, double towardsMps)
    {
        double change = towardsMps - run.End.SpeedMps;
        double snatchMps = Math.Min(Math.Abs(change) / 2, dice.Between(0.1, 0.5));
        return run.To(run.End.SpeedMps + Math.CopySign(snatchMps, change), dice.Between(1.5, 3), dice.Between(15, 40));
    }

    /// <summary>
    /// Adds the ripple of traction and brakes while the vehicle moves: one surge after another, each of its own length
    /// and strength, and each ending at the speed that the run would have had.
    /// </summary>
    public static SpeedProfile WithRipple(this SpeedProfile run, Dice dice, double rmsMps2)
    {
        List<(double Seconds, double PeakMps2)> surges = [];
        for (double at = 0; at < run.Seconds - 1; at += surges[^1].Seconds)
        {
            // The acceleration is a triangular wave, whose RMS is its peak over the root of 3.
            double seconds = dice.Between(0.25, 1);
            double mostMps2 = RunningJerkMps3 * seconds / 4;
            double peakMps2 = Math.Clamp(Math.Sqrt(3) * rmsMps2 * dice.Gauss(), -mostMps2, mostMps2);
            double gainMps = Math.Abs(peakMps2) * seconds / 4;
            surges.Add((seconds, KeepsMoving(run, at, seconds, 2 * gainMps) ? peakMps2 : 0));
        }

        return run.Plus(SpeedProfile.Surges(surges));
    }

    private static bool KeepsMoving(SpeedProfile run, double from, double seconds, double leastMps)
    {
        const int Looks = 10;
        int direction = Math.Sign(run.At(from).SpeedMps);
        return Enumerable
            .Range(0, Looks + 1)
            .All(look => direction * run.At(from + (seconds * look / Looks)).SpeedMps > leastMps);
    }
}
