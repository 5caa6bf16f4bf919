using Odometry.Contracts;

namespace Odometry.Simulator.Conditions;

/// <summary>
/// Draws the conditions of a run, and their strengths. Each has dice of its own, so it is the same alone and among
/// others, and a run without any keeps every sample.
/// </summary>
internal static class RandomConditions
{
    private const double ShareWithNone = 0.15;

    /// <summary>Of the other runs, this share has one condition, and the rest have several.</summary>
    private const double ShareWithOne = 0.5;

    /// <summary>In a run with several, the chance of each beyond the first two.</summary>
    private const double ChanceOfAnother = 0.25;

    /// <summary>Jointed rail and uneven sleepers are not found on lines for more than 160 km/h.</summary>
    private const double OldLineMps = 45;

    /// <summary>The run with one or several of the allowed conditions. If all are allowed, it may have none.</summary>
    public static Scenario Among(this Scenario scenario, FieldConditions allowed)
    {
        var dice = Dice.For(scenario.Seed, "conditions");
        if (allowed == FieldConditions.All && dice.Chance(ShareWithNone))
        {
            return scenario;
        }

        bool several = !dice.Chance(ShareWithOne);
        FieldConditions chosen = ConditionNames
            .Each(allowed)
            .Where(condition => ConditionNames.In(scenario.With(condition)).HasFlag(condition))
            .OrderBy(_ => dice.Bits())
            .Where((_, place) => place == 0 || (several && (place == 1 || dice.Chance(ChanceOfAnother))))
            .Aggregate(FieldConditions.None, (set, condition) => set | condition);
        return scenario.With(chosen);
    }

    /// <summary>The run with each of these conditions for which it has a place, at its seed's strengths.</summary>
    public static Scenario With(this Scenario scenario, FieldConditions conditions) =>
        ConditionNames
            .Each(conditions)
            .Aggregate(scenario, (run, condition) => Add(run, condition, Dice.For(run.Seed, $"condition {condition}")));

    private static Scenario Add(Scenario run, FieldConditions condition, Dice dice) =>
        condition switch
        {
            FieldConditions.BandLimited => run with { Bandwidth = Band(run.SampleRateHz, dice) },
            FieldConditions.Multiplexed => Multiplexed(run, dice),
            FieldConditions.Wheel => run with { Wheel = Wheel(dice) },
            FieldConditions.Motor => run with { Motor = Motor(dice) },
            FieldConditions.SystemChange => ChangingSystem(run, dice),
            FieldConditions.Rectifier => run.FirstTractionHz == 0
                ? run with
                {
                    RectifierRipple = dice.Between(0.02, 0.1),
                }
                : run,
            FieldConditions.Joints => Jointed(run, dice),
            FieldConditions.WoodenSleepers => OnWood(run, dice),
            FieldConditions.Bridges => run with { Bridges = [.. Bridges(run, dice)] },
            FieldConditions.Curves => run with { Curves = [.. Curves(run, dice)] },
            FieldConditions.SlowTrain => run with { SlowTrain = SlowTrain(run.Profile, dice) },
            _ => throw new ArgumentOutOfRangeException(nameof(condition), condition, "Not a single condition."),
        };

    /// <summary>A sensor's noise has its own density whatever the rate: at most that of a white one at 2 kHz.</summary>
    private static Bandwidth Band(int sampleRateHz, Dice dice)
    {
        double Corner() => dice.Chance(0.2) ? 300 : dice.InRatio(300, 900);
        double noiseGain = dice.InRatio(1, Math.Max(1, Math.Sqrt(sampleRateHz / 2000.0)));
        return new Bandwidth(Corner(), Corner(), Corner(), dice.Pick(1, 2, 4, 4), noiseGain);
    }

    /// <summary>One converter takes all inputs within a frame, and as a rule the front sensor first.</summary>
    private static Scenario Multiplexed(Scenario run, Dice dice)
    {
        double longest = Math.Min(90, 0.75e6 / run.SampleRateHz);
        double microseconds = Math.Round(dice.Between(10, Math.Max(10, longest))) * (dice.Chance(0.25) ? -1 : 1);
        return run.WithRearDelay(microseconds);
    }

    private static MagnetisedWheel Wheel(Dice dice) =>
        new(dice.Between(0.003, 0.021), dice.Between(0.6, 1.25), dice.Between(0.3, 0.6), Coupling(dice));

    private static TractionMotor Motor(Dice dice) =>
        new(
            dice.Between(0.0006, 0.0033),
            dice.Between(1.2, 4.8),
            dice.Between(0, 2),
            Coupling(dice),
            dice.Between(-0.08, 0.08)
        );

    /// <summary>The source is nearer to either sensor.</summary>
    private static double Coupling(Dice dice) => dice.Chance(0.7) ? dice.Between(0.3, 1) : dice.Between(1, 1.3);

    private static Scenario ChangingSystem(Scenario run, Dice dice)
    {
        List<SystemChange> changes = [];
        double hertz = run.FirstTractionHz;
        int count = dice.Pick(1, 2);
        for (int part = 0; part < count; part++)
        {
            hertz = dice.Pick([.. ((double[])[0, 16.7, 50]).Where(other => other != hertz)]);
            double partSeconds = run.Profile.Seconds / count;
            changes.Add(
                new SystemChange(
                    AtSeconds: (part + dice.Between(0.2, 0.7)) * partSeconds,
                    ToHz: hertz,
                    Level: dice.Between(0.008, 0.035),
                    DeadSeconds: dice.Chance(0.3) ? 0 : Math.Min(dice.Between(0.5, 6), partSeconds / 4),
                    RiseSeconds: dice.Chance(0.4) ? 0 : dice.Between(0.05, 1)
                )
            );
        }

        return run.WithSystemChanges([.. changes]);
    }

    private static Scenario Jointed(Scenario run, Dice dice) =>
        Places(run, dice, 300, 3000).Where(place => IsOldLine(run.Profile, place)).Take(1).ToArray() is [var where]
            ? run with
            {
                Joints = new JointedRail(
                    where,
                    RailMetres: dice.Pick(12, 15, 18, 25, 30),
                    Strength: dice.Between(2, 13.5),
                    RingHz: dice.Between(40, 100),
                    DecaySeconds: dice.Between(0.008, 0.016)
                ),
            }
            : run;

    /// <summary>The unit is told the wider range of pitches that such a line has.</summary>
    private static Scenario OnWood(Scenario run, Dice dice) =>
        Places(run, dice, 100, 450).Where(place => IsOldLine(run.Profile, place)).Take(1).ToArray() is [var where]
            ? run with
            {
                WoodenSleepers = [new(where, dice.Between(0.6, 0.78), dice.Between(0.02, 0.08))],
                Configuration = run.Configuration with { SleeperPitchMetres = new Interval(0.5, 0.85) },
            }
            : run;

    /// <summary>Turnouts are kept off bridges, where the two together would pass the ADC's range.</summary>
    private static IEnumerable<SteelBridge> Bridges(Scenario run, Dice dice) =>
        Places(run, dice, 20, 180)
            .Where(place => !run.Turnouts.Any(toe => place.Overlaps(new Stretch(toe, RailModel.TurnoutMetres))))
            .Take(dice.Pick(1, 2))
            .Select(place => new SteelBridge(place, dice.Between(2, 6)));

    /// <summary>Sway may blind channel A, so no curve lies where channel B has no field to see.</summary>
    private static IEnumerable<Curve> Curves(Scenario run, Dice dice) =>
        Places(run, dice, 80, 300)
            .Where(place => !run.NoMagnetism.Any(place.Overlaps))
            .Take(dice.Pick(1, 2, 3))
            .Select(place => new Curve(place, dice.Between(0.3, 0.95)));

    /// <summary>A freight train of 200 to 700 m. It comes while the vehicle stands, if that ever does.</summary>
    private static PassingTrain SlowTrain(SpeedProfile profile, Dice dice)
    {
        double[] times = [.. Enumerable.Range(0, 20).Select(_ => dice.Between(0, 0.9 * profile.Seconds))];
        double arrival = times.FirstOrDefault(time => profile.At(time).SpeedMps == 0, times[0]);
        double speedMps = dice.Between(2, 10);
        double seconds = dice.Between(200, 700) / speedMps;
        return new PassingTrain(arrival - dice.Between(0, 4), seconds, dice.Sign() * speedMps, dice.Between(0.2, 1));
    }

    /// <summary>Stretches that the run touches, to choose from.</summary>
    private static IEnumerable<Stretch> Places(Scenario run, Dice dice, double shortestMetres, double longestMetres) =>
        Enumerable
            .Range(0, 12)
            .Select(_ =>
            {
                double length = dice.Between(shortestMetres, longestMetres);
                double touched = run.Profile.At(dice.Between(0, run.Profile.Seconds)).Metres;
                return new Stretch(touched - (length * dice.Between(0.1, 0.9)), length);
            });

    private static bool IsOldLine(SpeedProfile profile, Stretch place) =>
        Enumerable
            .Range(0, (int)(2 * profile.Seconds))
            .Select(half => profile.At(half / 2.0))
            .All(state => !place.Contains(state.Metres) || Math.Abs(state.SpeedMps) <= OldLineMps);
}
