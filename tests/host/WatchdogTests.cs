using Odometry.Host.Live;

namespace Odometry.Host.Tests;

[Category("SR17")]
public class WatchdogTests
{
    private readonly List<OdometryReport> published = [];
    private Watchdog watchdog = null!;
    private double now;

    [SetUp]
    public void Start()
    {
        published.Clear();
        now = 0;
        watchdog = new Watchdog(new VehicleLimits(), () => now, published.Add);
    }

    [Test]
    public void After_200_ms_without_a_report_it_serves_the_safe_state_with_bounds_that_hold_full_traction()
    {
        watchdog.Pass(Report(1, UnitState.Nominal));
        Assert.That(
            (Look(0.199).Valid, Look(0.201).Valid, Look(10.01).Faults),
            Is.EqualTo((true, false, Faults.Watchdog))
        );
        Assert.That(published.Select(report => report.Sequence), Is.EqualTo(Enumerable.Range(1, 201)));
        Assert.That(published[^1].Speed.BoundsMps.Max, Is.InRange(45, 47));
        Interval distance = published[^1].Distance.Since(published[0].Distance);
        Assert.That((distance.Contains(200 + 125), distance.Contains(200 - 125)), Is.EqualTo((true, true)));
    }

    [TestCase(-0.2, -2.5)]
    [TestCase(-3.8, -3.8)]
    public void Its_acceleration_bounds_cover_the_limits_and_the_last_report(double lastMps2, double leastMps2)
    {
        Assert.That(watchdog.Last.AccelerationBoundsMps2, Is.EqualTo(new Interval(-2.5, 2.5)));
        watchdog.Pass(Report(1, UnitState.Nominal) with { AccelerationBoundsMps2 = new Interval(lastMps2, 0) });
        Assert.That(Look(0.5).AccelerationBoundsMps2, Is.EqualTo(new Interval(leastMps2, 2.5)));
    }

    [Test]
    public void It_keeps_the_second_word_of_faults()
    {
        watchdog.Pass(Report(1, UnitState.Nominal) with { ExtendedFaults = ExtendedFaults.AccelerometerADead });
        Assert.That((Look(1).Valid, Look(1).ExtendedFaults), Is.EqualTo((false, ExtendedFaults.AccelerometerADead)));
    }

    [Test]
    public void A_report_that_comes_late_does_not_end_the_safe_state()
    {
        watchdog.Pass(Report(1, UnitState.Nominal));
        now = 0.3;
        watchdog.Pass(Report(2, UnitState.Nominal));
        Assert.That(published[1..].Select(report => report.State), Is.Not.Empty.And.All.EqualTo(UnitState.Safe));
    }

    [Test]
    public void It_waits_for_the_first_sample_and_is_patient_in_the_self_test()
    {
        Assert.That(Look(100).State, Is.EqualTo(UnitState.Startup));
        watchdog.Pass(Report(1, UnitState.Startup));
        Assert.That((Look(102.9).State, Look(103.1).State), Is.EqualTo((UnitState.Startup, UnitState.Safe)));
    }

    [Test]
    [Category("SR06")]
    public void After_a_reset_the_counters_and_the_sequence_run_on()
    {
        watchdog.Pass(Report(1, UnitState.Nominal));
        OdometryReport tripped = Look(2);
        watchdog.Resume(Report(2, UnitState.Safe).Distance);
        watchdog.Pass(Report(3, UnitState.Startup));
        Assert.That((published[^1].State, published[^1].Sequence), Is.EqualTo((UnitState.Startup, published.Count)));
        Assert.That(
            published[^1].Distance.MaxMetres - published[^1].Distance.MinMetres,
            Is.GreaterThan(tripped.Distance.MaxMetres - tripped.Distance.MinMetres)
        );
    }

    private static OdometryReport Report(long cycle, UnitState state) =>
        new(
            cycle,
            state,
            new BoundedSpeed(20, new Interval(19.5, 20.5)),
            new DistanceCounters(cycle, cycle - 1, cycle + 1, 2),
            false
        );

    private OdometryReport Look(double seconds)
    {
        now = seconds;
        watchdog.Look();
        return watchdog.Last;
    }
}
