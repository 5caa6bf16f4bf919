using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>A change of speed that a run asks for.</summary>
internal readonly record struct SpeedChange(double SpeedMps, double AccelerationMps2, double JerkMps3, bool Emergency);

/// <summary>
/// Draws the scenario of a seed: an installation, a run, its disturbances, and no, one or two faults.
/// </summary>
internal static class RandomScenario
{
    private const double TopSpeedMps = 500 / 3.6;

    /// <summary>Of every ten seeds, four are healthy, five have one fault and one has two.</summary>
    public static int FaultCount(ulong seed) =>
        (seed % 10) switch
        {
            < 4 => 0,
            < 9 => 1,
            _ => 2,
        };

    /// <summary>The scenario of a seed for a unit of four or of six sensors. The two have nothing in common.</summary>
    public static Scenario For(ulong seed, int sensors) =>
        sensors == CycleSamples.MaxSensorCount ? SixSensorScenario.For(seed) : For(seed);

    public static Scenario For(ulong seed)
    {
        var dice = Dice.For(seed, "scenario");
        Scenario scenario = Around(Run(dice), dice);
        return scenario with
        {
            Faults =
            [
                .. Enumerable
                    .Range(0, FaultCount(seed))
                    .Select(_ => Fault(dice, dice.Pick(InjectedFault.FourSensorKinds), scenario.Profile.Seconds))
                    .DistinctBy(fault => fault.Kind),
            ],
        };
    }

    /// <summary>A healthy installation of four sensors, and the disturbances that it meets on a run.</summary>
    public static Scenario Around(SpeedProfile run, Dice dice) =>
        Disturb(Install(new Scenario(run) { Seed = dice.Bits() }, dice), dice);

    /// <summary>A run within the vehicle's default limits.</summary>
    public static SpeedProfile Run(Dice dice) =>
        Run(dice, (run, change) => run.To(change.SpeedMps, change.AccelerationMps2, change.JerkMps3));

    /// <summary>A run whose changes of speed are made by <paramref name="drive"/>.</summary>
    public static SpeedProfile Run(Dice dice, Func<SpeedProfile, SpeedChange, SpeedProfile> drive)
    {
        double top = dice.Pick(5, 12, 25, 45, 45, 90, TopSpeedMps);
        double seconds = dice.Between(60, 150);
        int direction = dice.Sign();
        SpeedProfile profile = SpeedProfile
            .From(top < 50 && dice.Chance(0.5) ? 0 : direction * top * dice.Between(0.3, 1))
            .Hold(dice.Between(4, 8));
        while (profile.Seconds < seconds)
        {
            double now = Math.Abs(profile.End.SpeedMps);
            direction = now == 0 && dice.Chance(0.4) ? -direction : direction;
            double target =
                now > 0 && now < 50 && dice.Chance(0.3) ? 0
                : now < 13 && dice.Chance(0.15) ? dice.Between(0.15, 1.2)
                : Math.Clamp(now + dice.Between(-30, 40), top * dice.Between(0.1, 0.4), top * dice.Between(0.7, 1.3));

            // One brake in five is an emergency brake, close to the configured limits.
            bool hard = target < now && dice.Chance(0.2);
            double acceleration =
                hard ? dice.Between(1.8, 2.45)
                : target < 1.2 && now < 1.2 ? dice.Between(0.03, 0.5)
                : dice.Between(0.35, 1.2);
            double jerk = hard ? dice.Between(1.5, 2.45) : dice.Between(0.3, 1.2);
            var change = new SpeedChange(direction * Math.Min(target, TopSpeedMps), acceleration, jerk, hard);
            profile = drive(profile, change).Hold(dice.Between(3, 20));
        }

        return profile;
    }

    /// <summary>A fault of a coil, a magnetometer or the ADC.</summary>
    public static InjectedFault Fault(Dice dice, FaultKind kind, double runSeconds)
    {
        bool fromPowerUp =
            kind is not (FaultKind.LostSamples or FaultKind.SidePeak or FaultKind.RepeatedBuffer) && dice.Chance(0.15);
        double size = kind switch
        {
            FaultKind.Saturated => dice.Between(60, 300),
            FaultKind.Noisy => dice.Between(10, 100),
            FaultKind.Copied => dice.Pick(0, 1),
            FaultKind.Drift => dice.Sign() * dice.Between(0.002, 0.01),
            FaultKind.RepeatedBuffer => dice.Between(0.02, 2),
            FaultKind.LostSamples => dice.Between(0.02, 1),
            FaultKind.WrongClock => dice.Sign() * dice.Between(0.03, 0.2),
            FaultKind.SidePeak => dice.Between(1, 4),
            _ => 0,
        };
        return new InjectedFault(
            kind,
            dice.Pick(0, 1, 2, 3),
            fromPowerUp ? -1 : dice.Between(4, runSeconds - 20),
            size
        );
    }

    private static Scenario Install(Scenario scenario, Dice dice) =>
        scenario with
        {
            SampleRateHz = dice.Pick(2000, 2000, 2500, 2500, 4000, 5000, 8000, 11025, 20000),
            PitchSectionMetres = dice.Between(150, 800),
            Configuration = scenario.Configuration with
            {
                Eddy = new EddySettings(Math.Round(dice.Between(0.14, 0.26), 3)),
                Magnetic = new MagneticSettings(Math.Round(dice.Between(0.35, 0.7), 3))
                {
                    TractionHz = dice.Pick(16.7, 50, 0),
                },
            },
            Sensors = new SensorModel
            {
                CoilWidthMetres = dice.Between(0.06, 0.095),
                CoilDecorrelation = dice.Between(0.1, 0.25),
                CoilLevel = dice.Between(0.012, 0.03),
                FieldLevel = dice.Between(0.015, 0.04),
                FieldDecorrelation = dice.Between(0.04, 0.1),
                TiltDegrees = dice.Between(-2.8, 2.8),
                RearGain = (dice.Between(0.75, 1.3), dice.Between(0.8, 1.25)),
                SpacingScale = (dice.Between(0.996, 1.004), dice.Between(0.998, 1.002)),
                TractionLevel = dice.Between(0.005, 0.025),
                SupplyLevel = dice.Between(0.001, 0.003),
                MainsScale = dice.Between(0.997, 1.003),
            },
        };

    /// <summary>
    /// Gives each disturbance a time of its own: two that blind both channels at once for 3 s must end in the safe
    /// state.
    /// </summary>
    private static Scenario Disturb(Scenario scenario, Dice dice)
    {
        SpeedProfile profile = scenario.Profile;
        for (double at = dice.Between(5, 20); at < profile.Seconds - 5; at += dice.Between(6, 30))
        {
            double seconds = dice.Between(1.5, 5);
            double from = profile.At(at).Metres;
            double to = profile.At(at + seconds).Metres;
            var stretch = new Stretch(Math.Min(from, to), Math.Min(Math.Abs(to - from), dice.Between(40, 120)));
            switch (dice.Pick("turnout", "turnout", "fasteners", "magnetism", "circuit", "train"))
            {
                case "turnout" when scenario.Turnouts.All(toe => Math.Abs(toe - from) > RailModel.TurnoutMetres):
                    scenario = scenario with { Turnouts = [.. scenario.Turnouts, from] };
                    break;
                case "fasteners" when CrossedOnceAtSpeed(profile, stretch, at, seconds):
                    scenario = scenario with { HiddenFasteners = [.. scenario.HiddenFasteners, stretch] };
                    break;
                case "magnetism" when CrossedOnceAtSpeed(profile, stretch, at, seconds):
                    scenario = scenario with { NoMagnetism = [.. scenario.NoMagnetism, stretch] };
                    break;
                case "circuit":
                    scenario = scenario with
                    {
                        TrackCircuits =
                        [
                            .. scenario.TrackCircuits,
                            new TrackCircuit(at, seconds, dice.Pick(0, 1), dice.Between(15, 120), dice.Between(2, 10)),
                        ],
                    };
                    break;
                case "train":
                    seconds = dice.Between(5, 15);
                    scenario = scenario with
                    {
                        PassingTrains =
                        [
                            .. scenario.PassingTrains,
                            new PassingTrain(at, seconds, dice.Sign() * dice.Between(10, 40), dice.Between(0.2, 0.8)),
                        ],
                    };
                    break;
                default:
                    break;
            }

            at += seconds;
        }

        return scenario;
    }

    /// <summary>
    /// The conditions of use exclude stopping where a channel has nothing to see, since that channel cannot tell when
    /// the vehicle moves off.
    /// </summary>
    private static bool CrossedOnceAtSpeed(SpeedProfile profile, Stretch stretch, double at, double seconds) =>
        Enumerable
            .Range(0, (int)(10 * profile.Seconds))
            .Select(tenth => (Seconds: tenth / 10.0, State: profile.At(tenth / 10.0)))
            .Where(moment =>
                moment.State.Metres > stretch.FromMetres - 5
                && moment.State.Metres < stretch.FromMetres + stretch.LengthMetres + 5
            )
            .All(moment =>
                Math.Abs(moment.State.SpeedMps) > 3 && moment.Seconds > at - 2 && moment.Seconds < at + seconds + 2
            );
}
