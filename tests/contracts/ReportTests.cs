namespace Odometry.Contracts.Tests;

public class ReportTests
{
    private static OdometryReport Report(UnitState state, double min, double max, bool atRest = false) =>
        new(30, state, new BoundedSpeed((min + max) / 2, new Interval(min, max)), default, atRest);

    [Test]
    [Category("SR09")]
    public void The_default_report_is_invalid_and_no_standstill()
    {
        OdometryReport report = default;
        Assert.That(
            (report.Valid, report.Standstill, report.Direction, report.ChannelA.Status),
            Is.EqualTo((false, false, 0, ChannelStatus.Failed))
        );
    }

    [Test]
    public void Three_states_are_valid() =>
        Assert.That(
            Enum.GetValues<UnitState>().Where(state => Report(state, 1, 2).Valid),
            Is.EqualTo(new[] { UnitState.Nominal, UnitState.Degraded, UnitState.Bridging })
        );

    [Test]
    public void A_report_holds_at_the_end_of_its_cycle() =>
        Assert.That(Report(UnitState.Nominal, 1, 2).TimeSeconds, Is.EqualTo(1.5));

    [TestCase(UnitState.Nominal, 2 / 3.6, true, true)]
    [TestCase(UnitState.Nominal, 0.556, true, false)]
    [TestCase(UnitState.Nominal, 0.1, false, false)]
    [TestCase(UnitState.Safe, 0.1, true, false)]
    [Category("SR03")]
    public void A_standstill_needs_a_proof_a_valid_state_and_bounds_within_2_kmh(
        UnitState state,
        double bound,
        bool atRest,
        bool expected
    ) => Assert.That(Report(state, -bound, 0, atRest).Standstill, Is.EqualTo(expected));

    [TestCase(UnitState.Nominal, 0.1, 2, 1)]
    [TestCase(UnitState.Nominal, -2, -0.1, -1)]
    [TestCase(UnitState.Nominal, 0, 2, 0)]
    [TestCase(UnitState.Safe, 1, 2, 0)]
    [Category("SR04")]
    public void A_direction_needs_a_valid_interval_without_zero(
        UnitState state,
        double min,
        double max,
        int expected
    ) => Assert.That(Report(state, min, max).Direction, Is.EqualTo(expected));

    [Test]
    public void A_speed_lies_inside_its_bounds()
    {
        Assert.That(
            () => new BoundedSpeed(3, new Interval(1, 2)),
            Throws.ArgumentException.With.Message.Contains("outside [1, 2]")
        );
        Assert.That(BoundedSpeed.Clamped(3, new Interval(1, 2)).EstimateMps, Is.EqualTo(2));
    }

    [TestCase(double.NaN, 0.5)]
    [TestCase(0, -0.01)]
    [TestCase(0, 1.01)]
    [TestCase(0, double.NaN)]
    [Category("SR09")]
    public void A_reading_holds_no_nonsense(double acceleration, double quality) =>
        Assert.That(
            () => new ChannelReading(ChannelStatus.Measuring, default, acceleration, default, Sensors.Coils, quality),
            Throws.ArgumentException.With.Message.Contains("not a reading")
        );

    [Test]
    public void A_quality_runs_from_0_to_1([Values(0, 1)] double quality) =>
        Assert.That(
            new ChannelReading(ChannelStatus.Measuring, default, 0, default, Sensors.Coils, quality).Quality,
            Is.EqualTo(quality)
        );

    [TestCase(3, 1, 2, 0)]
    [TestCase(1, 1, 2, -0.1)]
    [TestCase(1, 1, 2, double.NaN)]
    public void Counters_hold_no_nonsense(double estimate, double min, double max, double resolution) =>
        Assert.That(
            () => new DistanceCounters(estimate, min, max, resolution),
            Throws.ArgumentException.With.Message.Contains("not a distance")
        );

    [Test]
    [Category("SR02")]
    public void The_distance_between_two_cycles_is_the_change_of_the_counters_and_the_resolution()
    {
        DistanceCounters earlier = new(10, 9, 12, 0),
            later = new(110, 105, 118, 2);
        Assert.That(later.Since(earlier), Is.EqualTo(new Interval(94, 108)));
        Assert.That(later.Mirrored(), Is.EqualTo(new DistanceCounters(-110, -118, -105, 2)));
        Assert.That(earlier.Since(later), Is.EqualTo(new Interval(-106, -96)));
    }

    [Test]
    public void The_limits_give_ranges_in_both_directions()
    {
        var limits = new VehicleLimits { MaxSpeedKmh = 36, MaxAccelerationMps2 = 2 };
        Assert.That(
            (limits.SpeedRange, limits.AccelerationRange),
            Is.EqualTo((new Interval(-10, 10), new Interval(-2, 2)))
        );
    }

    [Test]
    [Category("SR15")]
    public void Cycles_take_every_sample_once([Values(200, 2019.5, 11025)] double rate)
    {
        CycleSamples cycle = new(rate),
            copy = new(rate);
        long total = 0;
        for (int i = 1; i <= 41; i++)
        {
            cycle.Advance();
            total += cycle[3].Length;
            Assert.That((cycle.Sequence, total), Is.EqualTo(((long)i, (long)Math.Ceiling(i * rate / 20))));
        }

        (cycle[0][0], cycle[3][^1], cycle.Usable, cycle.SampleGapSeconds) = (5, 7, Sensors.Coils, 1);
        copy.CopyFrom(cycle);
        Assert.That(
            (copy[0][0], copy[3][^1], copy.Usable, copy.SampleGapSeconds),
            Is.EqualTo((5f, 7f, Sensors.Coils, 1.0))
        );
        Assert.That(copy.EndSeconds, Is.EqualTo(2.05).Within(1e-12));
        Assert.That(CycleSamples.SensorAt(2), Is.EqualTo(Sensors.FrontMagnetometer));
    }
}
