using Odometry.ChannelB.Standstill;

namespace Odometry.ChannelB.Tests;

/// <summary>What the smooth field says about a slow or standing vehicle.</summary>
[Category("SR03")]
public class StandstillTests
{
    [Test]
    public void The_noise_of_a_level_is_that_of_two_averages_over_sixty_samples(
        [Values(50, 0, 25)] double tractionHz
    ) =>
        Assert.That(
            new FieldBench(tractionHz).Play(40).Log.Noise,
            Is.EqualTo(Math.Sqrt(2 / (3 * 60.0))).Within(12).Percent
        );

    [Test]
    public void One_sensor_stands_in_for_the_other_in_a_fresh_log([Values] bool front)
    {
        FieldBench bench = new FieldBench().Play(140);
        Assert.That((bench.Log.Count, bench.Log.Paired), Is.EqualTo((128, true)));
        bench.Cycle.Usable = front ? Sensors.FrontMagnetometer : Sensors.RearMagnetometer;
        FieldHistory log = bench.Play(10).Log;
        Assert.That((log.Count, log.Paired), Is.EqualTo((10, false)));
        Assert.That(new[] { log[0].Front, log[0].Rear }, Is.All.EqualTo(front ? 300 : 500).Within(1));
        bench.Cycle.Usable = Sensors.None;
        Assert.That(bench.Play(1).Log.Count, Is.Zero);
    }

    [TestCase(0, 0)]
    [TestCase(0.5, 0.5 / 0.7)]
    [TestCase(1.6, 1.6 / 0.7)]
    [TestCase(2.2, null)]
    public void The_field_bounds_the_speed_by_its_frequency_once_it_has_eighteen_values(double hertz, double? bound)
    {
        var bench = new FieldBench
        {
            Field = seconds =>
                (200 * Math.Sin(2 * Math.PI * hertz * seconds), 200 * Math.Cos(2 * Math.PI * hertz * seconds)),
        };
        while (bench.Log.Count < 18)
        {
            Assert.That(FieldSpeedBound.MaxMps(bench.Log), Is.Null);
            bench.Play(1);
        }

        Assert.That(
            FieldSpeedBound.MaxMps(bench.Log),
            bound is null ? Is.Null : Is.EqualTo(bound.Value).Within(5).Percent
        );
    }

    [TestCase(50, 6)]
    [TestCase(0, 20)]
    public void A_field_is_steady_after_six_cycles_or_a_second_on_a_DC_line(double tractionHz, int cycles)
    {
        var bench = new FieldBench(tractionHz);
        StandstillProof proof = Proof(bench);
        bench.Play(26, () =>
            Assert.That(
                (proof.IsSteady(), proof.Check(), proof.CreepMetres),
                Is.EqualTo((bench.Log.Count >= cycles, StandstillState.NotProven, 0))
            )
        );
    }

    [TestCase(50, 0.5, 0, true)]
    [TestCase(50, 6, 0, false)]
    [TestCase(50, 0, -6, false)]
    [TestCase(50, 30, 36, false)]
    [TestCase(0, 30, 36, true)]
    [TestCase(0, -30, -21, true)]
    [TestCase(0, 30, 12, false)]
    [TestCase(0, 12, 30, false)]
    public void A_field_that_drifts_is_not_steady_unless_a_direct_current_explains_it(
        double tractionHz,
        double front,
        double rear,
        bool steady
    ) =>
        Assert.That(
            Proof(
                    new FieldBench(tractionHz)
                    {
                        Field = seconds => (300 + (front * seconds), 500 + (rear * seconds)),
                    }.Play(30)
                )
                .IsSteady(),
            Is.EqualTo(steady)
        );

    [TestCase(50, 0.4, -0.4, true)]
    [TestCase(50, 1.6, -1.6, false)]
    [TestCase(50, 0, 1.6, false)]
    [TestCase(0, 30, 42, true)]
    [TestCase(0, 30, -42, false)]
    public void A_creep_however_slow_adds_up_against_the_anchor(
        double tractionHz,
        double front,
        double rear,
        bool still
    )
    {
        (FieldBench bench, StandstillProof proof) = Anchored(tractionHz);
        bench.Field = seconds => (300 + (front * (seconds - 1.5) / 5), 500 + (rear * (seconds - 1.5) / 5));
        List<StandstillState> rests = [];
        bench.Play(100, () => rests.Add(proof.Check()));
        Assert.That(
            (rests[0], rests[^1]),
            Is.EqualTo((StandstillState.Proven, still ? StandstillState.Proven : StandstillState.NotProven))
        );
    }

    [TestCase(0, 25, false)]
    [TestCase(0, 45, true)]
    [TestCase(30, 45, false)]
    [TestCase(30, 160, true)]
    public void A_surge_of_direct_current_beyond_its_usual_change_suspends_the_standstill_for_a_second(
        double wander,
        double step,
        bool suspends
    )
    {
        (FieldBench bench, StandstillProof proof) = Anchored(0);
        double Current(double seconds) => (wander * Math.Sin(Math.PI * (seconds - 1.5))) + (seconds > 6.4 ? step : 0);
        bench.Field = seconds => (300 + Current(seconds), 500 + (0.9 * Current(seconds)));
        bench.Play(90, () => proof.Check());
        List<(StandstillState State, double Creep)> seen = [];
        bench.Play(50, () => seen.Add((proof.Check(), proof.CreepMetres)));
        Assert.That(
            seen.Count(cycle => cycle != (StandstillState.Proven, 0.2)),
            suspends ? Is.InRange(20, 26) : Is.Zero
        );
        Assert.That(
            seen.Where(cycle => cycle.State != StandstillState.Proven),
            Is.All.EqualTo((StandstillState.InPlace, 1.5 * 0.2))
        );
    }

    [TestCase(4, 0.3)]
    [TestCase(60, 1)]
    public void A_passing_train_leaves_the_vehicle_in_place_with_more_room_for_a_creep(double amplitude, double creep)
    {
        (FieldBench bench, StandstillProof proof) = Anchored(50);
        bench.StartTrain(amplitude);
        List<(StandstillState State, double Creep)> seen = [];
        bench.Play(60, () => seen.Add((proof.Check(), proof.CreepMetres)));
        Assert.That(
            seen[30..].Select(cycle => cycle.State),
            Has.None.EqualTo(StandstillState.NotProven).And.Some.EqualTo(StandstillState.InPlace)
        );
        Assert.That(seen.Max(cycle => cycle.Creep), Is.EqualTo(creep).Within(1e-9));
        bench.Field = _ => (300, 500);
        bench.Play(12, () => seen.Add((proof.Check(), proof.CreepMetres)));
        Assert.That(
            (seen[^8].State == StandstillState.Proven, seen[^1]),
            Is.EqualTo((false, (StandstillState.Proven, 0.2)))
        );
        proof.Release();
        Assert.That((proof.Check(), proof.CreepMetres), Is.EqualTo((StandstillState.NotProven, 0)));
    }

    [TestCase(true, 10, 0, false)]
    [TestCase(true, 0, 18, true)]
    [TestCase(true, 50, 50, false)]
    [TestCase(false, 18, 18, true)]
    public void A_field_has_contrast_if_the_sensors_difference_has_moved_by_fifteen_tolerances(
        bool paired,
        double front,
        double rear,
        bool contrast
    )
    {
        var bench = new FieldBench { Field = seconds => seconds < 1 ? (300, 500) : (300 + front, 500 + rear) };
        bench.Cycle.Usable = paired ? Sensors.Magnetometers : Sensors.FrontMagnetometer;
        var check = new FieldContrastCheck(bench.Play(60).Log);
        check.Step(travelled: true, stayed: false, slow: true);
        Assert.That(check.State, Is.EqualTo(contrast ? FieldContrast.Shown : FieldContrast.NotShown));
    }

    [TestCase(0.025, 1.1, true)]
    [TestCase(-0.06, 0.7, true)]
    [TestCase(0.025, 0.4, false)]
    [TestCase(0.025, 2.5, false)]
    [TestCase(0.025, -1, false)]
    [TestCase(1.3, 1, false)]
    public void A_field_is_foreign_if_the_rear_sensor_repeats_the_front_one_within_a_tenth_of_a_second(
        double delay,
        double gain,
        bool foreign
    )
    {
        FieldBench bench = new FieldBench
        {
            Field = seconds =>
                (50 * FieldBench.Waves(20 * seconds), gain * 50 * FieldBench.Waves(20 * (seconds - delay))),
        }.Play(40);
        Assert.That(new ForeignField(bench.Log).Dominates(), Is.EqualTo(foreign));
        bench.Cycle.Usable = Sensors.FrontMagnetometer;
        var alone = new ForeignField(bench.Play(40).Log);
        Assert.That((alone.Dominates(), alone.Subtract(default, 30)?.Unexplained), Is.EqualTo((false, (double?)null)));
    }

    [Test]
    public void An_own_step_stays_unexplained_beside_a_train([Values(0, 8)] double step)
    {
        FieldBench bench = new FieldBench
        {
            Field = seconds =>
                (
                    50 * FieldBench.Waves(20 * seconds),
                    (50 * FieldBench.Waves(20 * (seconds - 0.05))) + (seconds > 4 ? step : 0)
                ),
        }.Play(96);
        Assert.That(
            new ForeignField(bench.Log).Subtract(default, 90)?.Unexplained,
            Is.EqualTo(step).Within(0.3 + (0.2 * step))
        );
    }

    private static StandstillProof Proof(FieldBench bench) =>
        new(bench.Log, new ForeignField(bench.Log), bench.Settings.TractionHz == 0);

    private static (FieldBench, StandstillProof) Anchored(double tractionHz)
    {
        FieldBench bench = new FieldBench(tractionHz).Play(30);
        StandstillProof proof = Proof(bench);
        proof.Anchor();
        return (bench, proof);
    }
}
