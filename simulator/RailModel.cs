using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>A piece of steel beside the rail, as a coil meets it.</summary>
/// <param name="Metres">Where it lies.</param>
/// <param name="Strength">Its signal against that of an average fastener.</param>
internal readonly record struct RailPart(double Metres, double Strength);

/// <summary>
/// What the coils see of the track before the high-pass (Geistler 2.2, 2.4, 3.1): fasteners, turnout parts, and the
/// texture of the rail.
/// </summary>
internal static class RailModel
{
    public const double TurnoutMetres = 30;

    /// <summary>Geistler 2.4.2.2 measured 8 mm on open track; table 2.1 gives 12 to 16 mm in turnouts.</summary>
    private const double JitterMetres = 0.008;
    private const double TurnoutJitterMetres = 0.013;

    private const double WoodenSleeperMetres = 0.26;

    public static (SpatialSignal Front, SpatialSignal Rear) Build(
        Scenario scenario,
        IEnumerable<RailPart> parts,
        double fromMetres,
        double toMetres
    )
    {
        SensorModel model = scenario.Sensors;
        SpatialSignal front = new(fromMetres, toMetres);
        SpatialSignal rear = new(fromMetres, toMetres);
        double width = model.CoilWidthMetres;

        // A differential coil gives the slope of its footprint. This scale makes the fasteners' signal about 1 in the
        // mean square.
        double scale = Math.Sqrt(0.62 / (width * Math.Sqrt(Math.PI) / 2));
        foreach (RailPart part in parts)
        {
            for (
                int i = front.IndexAt(part.Metres - (4.5 * width));
                i < front.IndexAt(part.Metres + (4.5 * width));
                i++
            )
            {
                double u = (front.MetresAt(i) - part.Metres) / width;
                front.Values[i] -= (float)(part.Strength * scale * u * Math.Exp(-u * u / 2));
            }
        }

        double Footprint(double waves) => waves * Math.Exp(-2 * Math.Pow(Math.PI * width * waves, 2));
        var dice = Dice.For(scenario.Seed, "texture");
        var texture = new SpatialNoise(front.Values.Length, Footprint);
        double[] own = texture.Draw(dice);
        double[] other = texture.Draw(dice);
        Stretch[] hidden = [.. scenario.HiddenFasteners];
        var structures = new Structures(scenario);
        for (int i = 0; i < own.Length; i++)
        {
            double visible = SpatialSignal.Outside(hidden, front.MetresAt(i));
            double shared = front.Values[i] * visible;

            // Whatever hides the fasteners may leave the coils their own clutter, or nothing at all.
            double clutter = model.CoilDecorrelation * (scenario.Seed % 2 == 0 ? 1 : visible);
            clutter = Math.Max(clutter, structures.Clutter(front.MetresAt(i)));
            double level = model.CoilLevel * structures.Gain(front.MetresAt(i));
            front.Values[i] = (float)(level * (shared + (clutter * own[i])));
            rear.Values[i] = (float)(level * model.RearGain.Coil * (shared + (clutter * other[i])));
        }

        return (front, rear);
    }

    /// <summary>The parts of a plain line with the scenario's turnouts.</summary>
    public static IEnumerable<RailPart> Line(Scenario scenario, double fromMetres, double toMetres)
    {
        var dice = Dice.For(scenario.Seed, "line");
        double least = scenario.Configuration.SleeperPitchMetres.Min;
        double most = scenario.Configuration.SleeperPitchMetres.Max;
        WoodenSleepers[] wooden = [.. scenario.WoodenSleepers];
        double pitch = 0;
        double sectionEnd = double.MinValue;
        for (double place = fromMetres; place < toMetres; )
        {
            if (place > sectionEnd)
            {
                pitch = dice.Between(least, most);
                sectionEnd = place + (scenario.PitchSectionMetres * dice.Between(0.3, 1.7));
            }

            bool inTurnout = scenario.Turnouts.Any(toe => place >= toe && place < toe + TurnoutMetres);
            yield return Fastener(dice, place);
            int wood = inTurnout ? -1 : Array.FindIndex(wooden, sleepers => sleepers.Where.Contains(place));
            place += wood < 0 ? Step(dice, pitch, inTurnout) : Step(dice, wooden[wood]);
        }

        foreach (double toe in scenario.Turnouts)
        {
            foreach (RailPart part in Turnout(dice, frogSide: dice.Chance(0.5)))
            {
                yield return part with
                {
                    Metres = toe + part.Metres,
                };
            }
        }
    }

    /// <summary>The distance to the next sleeper. Each is laid from the one before, so the errors add up.</summary>
    public static double Step(Dice dice, double pitchMetres, bool inTurnout) =>
        inTurnout ? 0.6 + (TurnoutJitterMetres * dice.Gauss()) : pitchMetres + (JitterMetres * dice.Gauss());

    /// <summary>The same for wooden sleepers, which lie at least their own width apart.</summary>
    private static double Step(Dice dice, WoodenSleepers sleepers) =>
        Math.Max(WoodenSleeperMetres, sleepers.PitchMetres + (sleepers.JitterMetres * dice.Gauss()));

    public static RailPart Fastener(Dice dice, double metres) =>
        new(metres, 1 + (0.15 * dice.Gauss()) + (dice.Chance(0.004) ? dice.Between(-1, 3) : 0));

    /// <summary>
    /// The parts of one leg of a turnout from its toe: the blade, then the frog if the coils' rail crosses the other
    /// leg, or else the check rail.
    /// </summary>
    public static IEnumerable<RailPart> Turnout(Dice dice, bool frogSide)
    {
        (double From, double Length, double Strength)[] pieces =
        [
            (0, 1.5, 3),
            (6, 3, 2),
            frogSide ? (21, 4, 7) : (20, 5, 3.5),
        ];
        foreach ((double from, double length, double strength) in pieces)
        {
            for (double along = 0; along < length; along += 0.15)
            {
                yield return new RailPart(
                    from + along,
                    strength * dice.Gauss() * Math.Sqrt(Math.Sin(Math.PI * (along + 0.07) / (length + 0.14)))
                );
            }
        }
    }
}
