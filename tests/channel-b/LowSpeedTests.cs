using Odometry.ChannelB.Standstill;

namespace Odometry.ChannelB.Tests;

/// <summary>How the coils and the field are weighed below a lock.</summary>
[Category("SR03")]
public class LowSpeedTests
{
    private const double SilentMps = 3.3 * 0.7 / 4;

    private static readonly Interval Fast = new(20, 22);

    [Test]
    public void Silent_coils_and_a_steady_field_at_power_up_are_a_standstill()
    {
        LowSpeedMethod method = new Vehicle().Play(25);
        Assert.That(
            (
                method.Standstill,
                method.Bound?.MaxMps,
                method.CoilsSilent,
                method.FieldIsForeign,
                method.CreepMetres,
                method.ReleasedCreepMetres
            ),
            Is.EqualTo((StandstillState.Proven, SilentMps, true, false, 0.2, 0))
        );
        Assert.That(method.SteadySeconds, Is.EqualTo(0.3).Within(1e-9));
    }

    [Test]
    public void Signals_that_vanish_at_speed_count_only_after_twenty_seconds()
    {
        var vehicle = new Vehicle();
        Assert.That(vehicle.Play(25, Fast).Bound?.MaxMps, Is.Null);
        Assert.That(
            (vehicle.Play(399).Bound?.MaxMps, vehicle.Method.Standstill),
            Is.EqualTo(((double?)null, StandstillState.NotProven))
        );
        Assert.That(vehicle.Play(1).Bound?.MaxMps, Is.EqualTo(SilentMps));
    }

    [Test]
    public void The_suspicion_ends_with_a_lock_or_a_second_of_fast_signals([Values] bool locked, [Values] bool fast)
    {
        var vehicle = new Vehicle();
        vehicle.Play(25, Fast);
        vehicle.Bench.Coils = seconds =>
            fast ? 20 * Math.Sin(20 * Math.PI * seconds) * Math.Exp(-3 * Math.Max(0, seconds - 2.75)) : 0;
        vehicle.Play(1, locked: locked);
        Assert.That(vehicle.Play(100).Bound.HasValue, Is.EqualTo(locked || fast));
    }

    [Test]
    public void After_a_run_a_standstill_needs_a_field_that_changed_on_the_way_in([Values] bool contrast)
    {
        var vehicle = new Vehicle();
        vehicle.Bench.Coils = seconds => 20 * Math.Sin(20 * Math.PI * seconds) * Math.Exp(-2 * seconds);
        vehicle.Bench.Field = seconds => (contrast ? 100 * Math.Exp(-3 * seconds) : 0, 0);
        vehicle.Play(2, locked: true);
        Assert.That(
            (vehicle.Play(90).Standstill, vehicle.Method.Bound?.MaxMps),
            Is.EqualTo((contrast ? StandstillState.Proven : StandstillState.NotProven, SilentMps))
        );

        // The field's contrast has long left the log when a break blinds the windows.
        vehicle.Play(130);
        vehicle.Bench.Cycle.Usable = Sensors.None;
        Assert.That(vehicle.Play(2).Standstill, Is.EqualTo(StandstillState.NotProven));
        vehicle.Bench.Cycle.Usable = Sensors.All;
        Assert.That(
            vehicle.Play(30).Standstill,
            Is.EqualTo(contrast ? StandstillState.Proven : StandstillState.NotProven)
        );
    }

    [Test]
    public void A_run_that_only_the_coils_have_seen_also_needs_a_changed_field_for_its_standstill(
        [Values] bool contrast
    )
    {
        var vehicle = new Vehicle();
        Assert.That(vehicle.Play(25).Standstill, Is.EqualTo(StandstillState.Proven));
        vehicle.Bench.Coils = seconds => 20 * Math.Sin(20 * Math.PI * seconds) * Math.Exp(-2 * (seconds - 1.25));
        vehicle.Bench.Field = seconds => (300 + ((contrast ? 100 : 5) * (1 - Math.Exp(-3 * (seconds - 1.25)))), 500);
        Assert.That(
            (vehicle.Play(90).Standstill, vehicle.Method.Bound?.MaxMps),
            Is.EqualTo((contrast ? StandstillState.Proven : StandstillState.NotProven, SilentMps))
        );
    }

    [Test]
    public void Fasteners_that_return_under_a_fast_field_bound_nothing_until_they_fill_the_window()
    {
        var vehicle = new Vehicle();
        vehicle.Bench.Field = seconds =>
            (200 * FieldBench.Waves(40 * seconds), 200 * FieldBench.Waves(40 * (seconds - 0.012)));
        vehicle.Play(40);
        vehicle.Bench.Coils = seconds => 10 * Math.Sin(4 * Math.PI * seconds);
        bool[] bounded = [.. Enumerable.Range(0, 12).Select(_ => vehicle.Play(1).Bound.HasValue)];
        Assert.That(bounded, Is.EqualTo(Enumerable.Range(0, 12).Select(cycle => cycle >= CoilWindow.Cycles)));
    }

    [Test]
    public void Moving_off_gives_up_the_anchor_with_its_creep()
    {
        var vehicle = new Vehicle();
        vehicle.Play(25);
        vehicle.Bench.Field = seconds => (300 + (400 * (seconds - 1.25)), 500);
        double[] released = [.. Enumerable.Range(0, 8).Select(_ => vehicle.Play(1).ReleasedCreepMetres)];
        Assert.That(
            (released.Count(metres => metres > 0), vehicle.Method.Standstill, vehicle.Method.CreepMetres),
            Is.EqualTo((1, StandstillState.NotProven, 0))
        );
        Assert.That(released.Sum(), Is.InRange(0.2, 1));
    }

    [Test]
    public void A_fast_field_is_a_passing_train_only_for_a_vehicle_that_was_slow_and_has_no_lock(
        [Values] bool wasSlow,
        [Values] bool locked
    )
    {
        var vehicle = new Vehicle();
        vehicle.Bench.Field = seconds => (300 + (10 * seconds), 500);
        vehicle.Play(wasSlow ? 30 : 0);
        vehicle.Bench.Field = seconds =>
            (200 * FieldBench.Waves(40 * seconds), 200 * FieldBench.Waves(40 * (seconds - 0.012)));
        LowSpeedMethod method = vehicle.Play(45, locked: locked);
        Assert.That(
            (method.FieldIsForeign, method.Bound?.MaxMps),
            Is.EqualTo(wasSlow && !locked ? (true, (double?)SilentMps) : (false, (double?)null))
        );
    }

    [Test]
    public void Beside_a_train_the_vehicle_is_in_place_only_while_a_coil_confirms_it()
    {
        var vehicle = new Vehicle();
        vehicle.Play(25);
        vehicle.Bench.StartTrain(60);
        Assert.That(
            (vehicle.Play(40).Standstill, vehicle.Method.FieldIsForeign, vehicle.Method.Bound?.MaxMps),
            Is.EqualTo((StandstillState.InPlace, true, SilentMps))
        );
        vehicle.Bench.Cycle.Usable = Sensors.Magnetometers | Sensors.RearCoil;
        Assert.That(vehicle.Play(2).Standstill, Is.EqualTo(StandstillState.InPlace));
        vehicle.Bench.Cycle.Usable = Sensors.Magnetometers;
        Assert.That(
            (vehicle.Play(1).Standstill, vehicle.Method.ReleasedCreepMetres, vehicle.Method.FieldIsForeign),
            Is.EqualTo((StandstillState.NotProven, 1, false))
        );
    }

    [TestCase(0, 1)]
    [TestCase(0.3, 1)]
    [TestCase(1.4, 2)]
    public void The_field_alone_bounds_no_lower_than_a_walking_speed(double hertz, double bound)
    {
        var vehicle = new Vehicle(coils: false);
        vehicle.Bench.Field = seconds =>
            (200 * Math.Sin(2 * Math.PI * hertz * seconds), 200 * Math.Cos(2 * Math.PI * hertz * seconds));
        Assert.That(vehicle.Play(30).Bound?.MaxMps, Is.EqualTo(bound).Within(3).Percent);
        Assert.That(
            vehicle.Method.Standstill,
            Is.EqualTo(hertz == 0 ? StandstillState.Proven : StandstillState.NotProven)
        );
    }

    [TestCase(2.9, true)]
    [TestCase(3.3, false)]
    public void A_bound_fits_a_speed_that_can_have_come_from_it_within_its_age(double speed, bool fits)
    {
        var vehicle = new Vehicle(coils: false);
        vehicle.Bench.Field = seconds =>
            (200 * Math.Sin(2 * Math.PI * 1.6 * seconds), 200 * Math.Cos(2 * Math.PI * 1.6 * seconds));
        Assert.That(vehicle.Play(30, new Interval(speed, 9)).Bound.HasValue, Is.EqualTo(fits));
    }

    private sealed class Vehicle
    {
        public Vehicle(bool coils = true) =>
            Method = new LowSpeedMethod(
                1000,
                new FieldHistory(Bench.Front, Bench.Rear),
                coils ? new EddySettings() : null,
                new MagneticSettings(),
                new VehicleLimits(),
                new Interval(0.55, 0.7)
            );

        public FieldBench Bench { get; } = new();

        public LowSpeedMethod Method { get; }

        public LowSpeedMethod Play(int cycles, Interval speedMps = default, bool locked = false)
        {
            Bench.Play(cycles, () => Method.Step(Bench.Cycle, speedMps, locked));
            return Method;
        }
    }
}
