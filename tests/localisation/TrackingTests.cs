using Odometry.Host.Positioning;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Simulator;
using static Odometry.Localisation.Tests.Runs;

namespace Odometry.Localisation.Tests;

/// <summary>Whole runs. Each is judged first for wrong claims, of which there may be none.</summary>
[Category("SR23")]
[Parallelizable(ParallelScope.Children)]
public class TrackingTests
{
    private static readonly SpeedProfile East = SpeedProfile.From(0).Hold(4).To(13, 0.7).Hold(35).To(22, 0.7).Hold(13);
    private static readonly SpeedProfile ThereAndBack = SpeedProfile
        .From(10)
        .Hold(25)
        .To(0, 0.8)
        .Hold(3)
        .To(-9, 0.7)
        .Hold(22);

    [Test]
    public void References_find_the_route_in_both_directions_and_on_one_coil([Values] bool byLoop, [Values] bool east)
    {
        Scenario scenario = Over(
            byLoop ? ByLoop : ByMain,
            east ? 60 : 1130,
            east ? East : SpeedProfile.From(-22).To(-10, 0.5).Hold(65)
        ) with
        {
            Faults = byLoop ? [] : [new(FaultKind.Dead, east ? 0 : 1, 5)],
        };
        Expect(
            scenario,
            new PositionInputs(Map) { References = Both, Start = StartOf(scenario) },
            0.75,
            byLoop ? 1 : 2
        );
    }

    [Test]
    public void An_unknown_start_is_found_by_the_second_turnout([Values] bool east)
    {
        Scenario scenario = Over(ByMain, east ? 60 : 1130, east ? East : SpeedProfile.From(-14).Hold(75));
        Expect(scenario, new PositionInputs(Map) { References = Both }, 0.75, 1.5, fromSeconds: east ? 50 : 34);
    }

    [Test]
    public void With_no_evidence_there_is_no_position_between_a_facing_turnout_and_the_join()
    {
        Scenario scenario = Over(ByLoop, 60, East);
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map) { Start = StartOf(scenario) }
        );
        AssertContained(scenario, rows);
        Assert.That(
            rows.Select(row => row.Position?.Track).OfType<string>().Distinct(),
            Is.EqualTo(new[] { "line0", "line1", "line2" })
        );
    }

    [Test]
    public void Track_that_was_not_surveyed_is_not_taken_for_track_that_was([Values] bool startKnown)
    {
        Scenario scenario = Over(ByMain, 60, East);
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map) { References = OfLoopRoute, Start = startKnown ? StartOf(scenario) : null }
        );
        Assert.That(AssertContained(scenario, rows).Located, startKnown ? Is.GreaterThan(0.3) : Is.LessThan(0.3));
    }

    [Test]
    public void A_wrong_start_is_given_up_at_the_first_turnout_and_corrected()
    {
        Scenario scenario = Over(ByMain, 60, East);
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map) { References = Both, Start = new TrackPosition("line1", 60, 1, 1) }
        );
        AssertContained(scenario, rows.Where(row => row.Seconds > 25));
        Assert.That(rows[^1].Position?.Track, Is.EqualTo("line2"));
    }

    [Test]
    [Category("SR24")]
    public void A_position_from_before_a_restart_is_confirmed_before_it_is_claimed([Values] bool movedSince)
    {
        Scenario scenario = Over(ByLoop, 60, East);
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map)
            {
                References = OfLoopRoute,
                Remembered = StartOf(scenario) with { Track = movedSince ? "line1" : "line0" },
            }
        );
        AssertContained(scenario, rows);
        Assert.That(
            rows.First(row => row.Position is not null).Seconds,
            Is.InRange(movedSince ? 24 : 8, movedSince ? 60 : 30)
        );
    }

    [Test]
    public void The_gyro_tells_the_leg_without_references([Range(0, 3)] int run)
    {
        Scenario scenario =
            run < 2 ? Over(run == 0 ? ByLoop : ByMain, 60, East)
            : run == 2 ? Over(ByMain, 1130, SpeedProfile.From(-14).Hold(75))
            : Over(ByLoop, 100, ThereAndBack);
        Expect(
            scenario,
            new PositionInputs(Map) { Start = StartOf(scenario), Aux = scenario.Run!.Aux(scenario) },
            0.75,
            1.5
        );
    }

    [Test]
    public void A_shunter_is_followed_by_its_worn_slipping_wheel_and_its_gyro_alone([Values] bool reverses)
    {
        Scenario scenario = Over(
            ByLoop,
            100,
            reverses ? ThereAndBack : SpeedProfile.From(0).Hold(4).To(6, 0.7).Hold(70)
        );
        var inputs = new PositionInputs(Map) { Start = StartOf(scenario), Aux = scenario.Run!.Aux(scenario) };
        Assert.That(
            AssertContained(
                scenario,
                Positioner.ByWheel(scenario.Configuration, inputs, Network.MetresPerPulse)
            ).Located,
            Is.GreaterThan(0.75)
        );
    }

    [Test]
    public void Slip_slide_and_wear_show_against_the_channels()
    {
        Scenario scenario = Over(
            ByLoop,
            60,
            SpeedProfile.From(12).Hold(25).To(18, 0.8, 2).Hold(5).To(10, 0.8, 2).Hold(3)
        );
        using var aux = new Timeline<AuxSample>(scenario.Run!.Aux(scenario), sample => sample.Seconds);
        var wheel = new WheelWatch(scenario.Configuration);
        List<WheelState> states = [];
        Play(scenario, (report, _) =>
        {
            aux.Until(report.TimeSeconds).ToList().ForEach(wheel.AddAux);
            states.Add(wheel.Step(report));
        });
        Assert.That(
            ((int[])[1, 10, 24, 29, 36, 43]).Select(second => states[20 * second]),
            Is.EqualTo(
                new[]
                {
                    WheelState.Unknown,
                    WheelState.Rolling,
                    WheelState.Worn,
                    WheelState.Slip,
                    WheelState.Worn,
                    WheelState.Slide,
                }
            )
        );
    }

    [Test]
    public void Fixes_give_the_start_and_the_leg([Values] bool railSensors, [Values] bool reverses)
    {
        Scenario scenario = reverses ? Over(ByLoop, 20, ThereAndBack) : Over(ByMain, 20, East);
        var inputs = new PositionInputs(Map) { Fixes = Fixes(scenario) };
        Assert.That(
            AssertContained(
                scenario,
                railSensors ? Replay(scenario, inputs) : Positioner.ByFixes(scenario.Configuration, inputs),
                fromSeconds: 25
            ).Located,
            Is.GreaterThan(0.7)
        );
    }

    [Test]
    public void Fixes_that_drift_in_a_tunnel_or_call_a_jump_precise_support_no_claim([Values] bool jump)
    {
        Scenario scenario = Over(ByMain, 20, SpeedProfile.From(10).Hold(70));

        // The drift takes them across the loop beside the true track, and the receiver calls every tenth second
        // precise.
        List<GnssFix> fixes = Fixes(scenario, t => t is < 25 or > 45 ? (0, FixQuality.Precise)
            : jump ? (200, FixQuality.Precise)
            : ((t - 25) / 3, t % 10 is > 3 and < 4.5 ? FixQuality.Precise : FixQuality.Reckoned));
        (double Seconds, TrackPosition? Position)[] rows =
        [
            .. Positioner.ByFixes(scenario.Configuration, new PositionInputs(Map) { Fixes = fixes }),
        ];
        AssertContained(scenario, rows);
        Assert.That(rows.Where(row => row.Seconds is > 25.1 and < 45).Select(row => row.Position), Is.All.Null);
        Assert.That(rows.Where(row => row.Seconds > 50).Select(row => row.Position?.Track), Does.Contain("line1"));
    }

    [Test]
    public void Two_marks_give_place_and_direction_with_the_confidence_interval_from_the_last()
    {
        Scenario scenario = Over(ByLoop, 220, SpeedProfile.From(10).Hold(24));
        Mark At(double seconds, int heading) =>
            new(seconds, Map.Find("loop0")!.Sections[0], new TrackPosition("loop0", 20 + (10 * seconds), 2, heading));
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map) { Marks = [At(5.02, 0), At(5.52, 1), At(15.02, 0)] }
        );
        List<DistanceCounters> counters = [];
        Play(scenario, (report, _) => counters.Add(report.Distance));
        AssertContained(scenario, rows);
        Interval since = counters[^1].Since(counters[300]);
        double distance = counters[^1].EstimateMetres - counters[300].EstimateMetres;
        Assert.That(
            (rows[98].Position, rows[102].Position?.Heading, rows[^1].Position!.Heading),
            Is.EqualTo(((TrackPosition?)null, 0, 1))
        );
        Assert.That(
            rows[^1].Position!.ErrorMetres,
            Is.EqualTo(2 + MarkEvidence.DetectionMetres + Math.Max(since.Max - distance, distance - since.Min))
                .Within(0.1)
        );
    }

    [Test]
    public void There_is_no_position_while_the_odometry_is_not_valid()
    {
        Scenario scenario = Over(ByLoop, 20, SpeedProfile.From(10).Hold(12)) with
        {
            Faults = [new(FaultKind.RepeatedBuffer, 0, 5)],
        };
        List<(double Seconds, TrackPosition? Position)> rows = Replay(
            scenario,
            new PositionInputs(Map) { Start = StartOf(scenario) }
        );
        AssertContained(scenario, rows);
        Assert.That(
            (rows[20].Position, rows[80].Position?.Track, rows[^1].Position),
            Is.EqualTo(((TrackPosition?)null, "line0", (TrackPosition?)null))
        );
    }

    private static void Expect(
        Scenario scenario,
        PositionInputs inputs,
        double located,
        double error,
        double fromSeconds = 3
    )
    {
        (double Located, double Error) found = AssertContained(scenario, Replay(scenario, inputs), fromSeconds);
        Assert.That(found.Located, Is.GreaterThan(located));
        Assert.That(found.Error, Is.LessThan(error));
    }
}
