using Odometry.Localisation.Evidence;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Simulator;

namespace Odometry.Localisation.Tests;

[Category("SR23")]
public class TurnoutTests
{
    /// <summary>
    /// The tables are in per cent with two decimals, and two entries of table 4.4 are 0.07 off their own factors.
    /// </summary>
    private const double Rounding = 0.001;

    [Test]
    public void The_first_observation_gives_Geistlers_tables_4_4_and_4_5()
    {
        RouteModel<int>[] models =
        [
            new(1090303, 0.1, 0.6831),
            new(1031303, 0.1, 0.4078),
            new(1080102, 0.1, 0.9073),
            new(1050103, 0.1, 0.7832),
        ];
        Dictionary<int, double> observed = new()
        {
            [1090303] = 0.6974,
            [1031303] = 0.0592,
            [1080102] = 0.0579,
            [1050103] = 0.0457,
        };
        Assert.That(
            models.Select(model => model.Production),
            Is.EqualTo(new[] { 0.0683, 0.0401, 0.0901, 0.0783 }).Within(Rounding)
        );
        Assert.That(
            ModelSelection.Choose(models, observed, 4).Select(chosen => chosen.Probability),
            Is.EqualTo(new[] { 0.0476, 0.0053, 0.0036, 0.0024 }).Within(Rounding / 10)
        );
        Assert.That(
            ModelSelection.Choose(models, observed, 3).Select(chosen => (chosen.Model.Turnout, chosen.Share)),
            Is.EqualTo(new[] { (1090303, 0.8425), (1080102, 0.0938), (1050103, 0.0637) }).Within(1.5 * Rounding)
        );
    }

    [Test]
    public void The_second_observation_of_table_4_6_gives_tables_4_7_and_4_8()
    {
        Dictionary<int, double> observed = new()
        {
            [1090212] = 0.6874,
            [1031701] = 0.0698,
            [1031100] = 0.0320,
            [1030702] = 0.0347,
        };
        RouteModel<int>[] models =
        [
            new(1090212, 0.0683, 0.7387),
            new(1070400, 0.0901, 0.6612),
            new(1041200, 0.0783, 0.6793),
            new(1031701, observed[1031701], 0.9439),
        ];
        Assert.That(
            models.Select(model => model.Production),
            Is.EqualTo(new[] { 0.0504, 0.0596, 0.0532, 0.0659 }).Within(Rounding / 10)
        );
        Assert.That(
            ModelSelection
                .Choose(models, observed, 3)
                .Select(chosen => (chosen.Model.Turnout, chosen.Probability, chosen.Share)),
            Is.EqualTo(new[] { (1090212, 0.0346, 0.8827), (1031701, 0.0046, 0.1173), (1070400, 0, 0) })
                .Within(Rounding / 2)
        );
    }

    [Test]
    public void The_classifier_takes_the_nearest_reference_and_leaves_room_for_the_unknown_turnout()
    {
        Dictionary<char, double> known = TurnoutClassifier.Posteriors([
            ('a', 0.5),
            ('a', 0.08),
            ('b', 0.16),
            ('c', 0.4),
        ]);
        Assert.That((known['a'] > 0.99, known['b'] > 0, known.ContainsKey('c')), Is.EqualTo((true, true, false)));
        Assert.That(
            TurnoutClassifier.Posteriors([('b', TurnoutClassifier.UnknownDistance - 1e-9)])['b'],
            Is.EqualTo(0.5).Within(1e-6)
        );
    }

    [Test]
    public void Warping_finds_a_stretched_signal_and_not_another([Values(0.97, 1, 1.03)] double stretch)
    {
        static float[] Signal(int seed, double scale, int count, double from) =>
            new Random(seed) is var random
            && Enumerable
                .Range(0, 30)
                .Select(_ => (Waves: 0.1 + (0.5 * random.NextDouble()), Phase: 7 * random.NextDouble()))
                .ToArray()
                is var tones
                ?
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(i =>
                            (float)tones.Sum(tone => Math.Sin((tone.Waves * (from + (i / scale))) + tone.Phase))
                        ),
                ]
                : [];
        Match match = Warping.Find(Signal(1, 1, 600, 150), Signal(1, stretch, 900, 0), 1);
        Assert.That((match.Distance < 0.03, (double)match.EndCell), Is.EqualTo((true, 750 * stretch)).Within(2));
        Assert.That(
            Warping.Find(Signal(1, 1, 600, 150), Signal(2, stretch, 900, 0), 1).Distance,
            Is.GreaterThan(TurnoutClassifier.OtherLegDistance)
        );
    }

    [Test]
    public void Of_300_simulated_turnouts_99_per_cent_are_detected_and_the_order_of_their_parts_tells_the_way()
    {
        int found = 0;
        int strays = 0;
        int ordered = 0;
        int misordered = 0;
        for (int run = 0; run < 12; run++)
        {
            double speed = (run % 2 == 0 ? 1 : -1) * (8 + (4 * run));
            double[] toes = [.. Enumerable.Range(1, 25).Select(i => (run % 2 == 0 ? 1 : -1) * 90.0 * i)];
            var scenario = new Scenario(SpeedProfile.From(speed).Hold(2350 / Math.Abs(speed)))
            {
                Seed = (ulong)run,
                SampleRateHz = 2000,
                Turnouts = toes,
                Sensors = new() { CoilWidthMetres = 0.06 + (0.003 * run) },
            };
            List<TurnoutEvent> events = Detect(scenario, speed, run % 3 == 0 ? Sensors.RearCoil : Sensors.Coils);
            TurnoutEvent[] hits =
            [
                .. toes.Select(toe =>
                        events.Find(turnout =>
                            turnout.ToMetres - turnout.FromMetres > 15
                            && Math.Abs((speed > 0 ? turnout.FromMetres : turnout.ToMetres) - Math.Abs(toe)) < 15
                        )
                    )
                    .OfType<TurnoutEvent>(),
            ];
            found += hits.Length;
            strays = strays + events.Count - hits.Length;
            ordered = ordered + hits.Count(turnout => turnout.Facing == speed > 0);
            misordered = misordered + hits.Count(turnout => turnout.Facing == speed < 0);
        }

        TestContext.Out.WriteLine(
            $"{found} found, {strays} other events, {ordered} in the right order, {misordered} in the wrong one"
        );
        Assert.That(found, Is.GreaterThanOrEqualTo(297));
        Assert.That((strays, misordered), Is.EqualTo((0, 0)).Within(15));
        Assert.That(ordered, Is.GreaterThan(200));
    }

    [TestCase(true, 4, true, 1)]
    [TestCase(false, 4, false, 1)]
    [TestCase(true, 15, true, 0)]
    public void The_coils_rail_and_the_frog_tell_the_leg(bool east, double offset, bool facing, int onLoop)
    {
        TrackMap map = Maps.Parse(new Network(1).GeoJson());
        var tracker = new Tracker(2);
        tracker.Add(map.Find(east ? "line0" : "loop0")!.Sections[0], new TrackPosition("", east ? 200 : 30, 1, 1), 5);
        tracker.Add(map.Find("main0")!.Sections[0], new TrackPosition("", 30, 1, 1), east ? -99 : 5);
        tracker.Advance(new Move(east ? 0 : -2, default));
        tracker.Advance(new Move(east ? 45 : -45, default));
        PartsEvidence.Weigh(
            tracker,
            new TurnoutEvent(east ? Trail.CellAt(offset) : 0, Trail.CellAt(28), facing, CrossingPart.Frog),
            side: -1
        );
        double Weight(string id) =>
            tracker
                .Hypotheses.Where(hypothesis => hypothesis.Route.Sections.Any(directed => directed.Track.Id == id))
                .Max(hypothesis => hypothesis.Weight);
        Assert.That(Math.Sign(Weight("loop0") - Weight("main0")), Is.EqualTo(onLoop));
        Assert.That(tracker.Claim(), Is.Null, "the parts never decide alone");
    }

    [Test]
    public void The_virtual_sensors_count_the_sleepers_and_know_their_stretch_again()
    {
        static TrackProfile See(ulong noise, double from, double speed)
        {
            var scenario = new Scenario(SpeedProfile.From(speed).Hold(60 / speed))
            {
                Seed = noise,
                Run = new NetworkRun(new Network(1), ["line0"], from),
            };
            return TrackProfile.Of(Drive(scenario, speed, Sensors.Coils, _ => { }).Read(0, 200, 1000)!);
        }

        double[] sleepers =
        [
            .. new Network(1).Parts("line0").Select(part => part.Metres).Where(place => place is >= 30 and < 70),
        ];
        TrackProfile first = See(1, 20, 10);
        Assert.That(first.Sleepers, Has.Length.EqualTo(sleepers.Length).Within(1));
        Assert.That(
            first.PitchMetres(),
            Is.EqualTo((sleepers[^1] - sleepers[0]) / (sleepers.Length - 1)).Within(0.5).Percent
        );
        Assert.That(TrackProfile.Likeness(first.Power, See(2, 20, 25).Power), Is.GreaterThan(0.7));
        Assert.That(TrackProfile.Likeness(first.Power, See(2, 90, 25).Power), Is.LessThan(0.4));
    }

    private static List<TurnoutEvent> Detect(Scenario scenario, double speed, Sensors usable)
    {
        TurnoutDetector? detector = null;
        List<TurnoutEvent> events = [];
        Drive(scenario, speed, usable, trail =>
            events.AddRange((detector ??= new TurnoutDetector(trail)).Poll() is { } found ? [found] : [])
        );
        return events;
    }

    private static Trail Drive(Scenario scenario, double speed, Sensors usable, Action<Trail> afterCycle)
    {
        Trail trail = new(new EddySettings());
        Unit.CycleAssembler assembler = new(scenario.SampleRateHz);
        float[] block = new float[4 * scenario.Frames];
        using var recording = new SimulatedRecording(scenario);
        trail.Restart(Math.Sign(speed));
        for (
            ReadOnlySpan<float> frames = block.AsSpan(0, recording.Read(block));
            assembler.Fill(ref frames);
            afterCycle(trail)
        )
        {
            assembler.Cycle.Usable = usable;
            trail.Append(
                Math.Abs(speed) * assembler.Cycle.EndSeconds,
                assembler.Cycle.EndSeconds,
                0,
                double.NaN,
                assembler.Cycle
            );
        }

        return trail;
    }
}
