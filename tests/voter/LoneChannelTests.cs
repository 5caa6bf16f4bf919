using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>A channel that the other cannot check survives one fault, in its pair or in its accelerometer.</summary>
[Category("SR36")]
public class LoneChannelTests
{
    private static readonly VoterLimits NoDrift = new() { MaxDriftPercentPerSecond = 0 };
    private static readonly ChannelReading Witness = With(Blind(20), InertialStatus.Learning);

    [TestCase(0, 19.75, 20.25)]
    [TestCase(0.5, 19.75, 20.75)]
    [TestCase(-0.5, 19.25, 20.25)]
    [TestCase(3, 19.75, 21)]
    public void The_other_accelerometer_s_speed_is_covered_as_far_as_the_pair_allows(
        double discrepancy,
        double min,
        double max
    )
    {
        OdometryReport aloneA = Running(NoDrift).Run(11, Carried(A(20, 0.25), discrepancy), Witness);
        OdometryReport aloneB = Running(NoDrift).Run(11, Witness, Carried(B(20, 0.25), discrepancy));
        Assert.That(new[] { aloneA.Speed.BoundsMps, aloneB.Speed.BoundsMps }, Is.All.EqualTo(new Interval(min, max)));
    }

    [Test]
    public void Without_a_second_accelerometer_the_pair_s_own_bounds_are_covered([Values] bool blamed)
    {
        ChannelReading other = With(Blind(20), blamed ? InertialStatus.Failed : InertialStatus.Absent);
        OdometryReport report = Running(NoDrift).Run(11, Carried(A(20, 0.25)), other);
        Assert.That(report.Speed.BoundsMps, Is.EqualTo(new Interval(19, 21)));
    }

    [Test]
    public void Beside_a_checking_channel_or_a_diagnosed_fault_the_carried_bounds_stand()
    {
        ChannelReading a = Carried(A(20, 0.25), 0.5);
        OdometryReport both = Running().Run(11, a, B(20, 0.25));
        OdometryReport diagnosed = Running().Run(11, a, Blind(20), new Diagnosis(Sensors.Coils));
        Assert.That(new[] { both.Speed.BoundsMps, diagnosed.Speed.BoundsMps }, Is.All.EqualTo(a.Speed.BoundsMps));
    }

    [TestCase(0, 30, 7, 10.125)]
    [TestCase(7.5, 9.5, 7.5, 9.5)]
    [TestCase(8.25, 8.5, 8, 9)]
    public void A_drift_is_covered_as_far_as_the_accelerometer_allows_since_the_last_standstill(
        double leastMps,
        double mostMps,
        double min,
        double max
    )
    {
        ChannelReading b = Carried(B(8.5));
        b = b with { Inertial = b.Inertial with { FromStandstillMps = new Interval(leastMps, mostMps) } };
        Assert.That(LoneChannel.DespiteDrift(b, 0.125), Is.EqualTo(new Interval(min, max)));
    }

    [Test]
    public void Carrying_does_not_take_the_margin_for_drift_away() =>
        Assert.That(
            Running().Run(200, Carried(A(20)), Witness).Speed.BoundsMps,
            Is.EqualTo(Running().Run(200, A(20), Blind(20)).Speed.BoundsMps)
        );

    [Test]
    [Category("SR02")]
    public void The_distance_bounds_grow_by_the_discrepancy([Values] bool aIsAlone, [Values(-0.5, 0.5)] double shift)
    {
        ChannelReading a = aIsAlone ? Carried(A(20, 0.25), shift) : Witness;
        ChannelReading b = aIsAlone ? Witness : Carried(B(20, 0.25), shift);
        Bench bench = Running(NoDrift);
        DistanceCounters start = bench.Run(200, a, b).Distance;
        DistanceCounters end = bench.Run(200, a, b).Distance;
        Assert.That(end.MinMetres - start.MinMetres, Is.EqualTo(192.5).Within(0.1));
        Assert.That(end.MaxMetres - start.MaxMetres, Is.EqualTo(207.5).Within(0.1));
    }

    [TestCase(true, false, 210)]
    [TestCase(false, true, 210)]
    [TestCase(true, true, 202.5)]
    [Category("SR02")]
    public void Without_a_second_accelerometer_they_grow_as_the_pair_s_do_while_the_channel_is_alone(
        bool aMeasures,
        bool bMeasures,
        double metres
    )
    {
        ChannelReading a = aMeasures ? Carried(A(20, 0.25)) : Blind(20);
        ChannelReading onlyB = aMeasures ? B(20, 0.25) : Carried(B(20, 0.25));
        ChannelReading b = bMeasures ? onlyB : Blind(20);
        Bench bench = Running(NoDrift);
        DistanceCounters start = bench.Run(200, a, b).Distance;
        Assert.That(bench.Run(200, a, b).Distance.MaxMetres - start.MaxMetres, Is.EqualTo(metres).Within(0.1));
    }

    [Test]
    [Category("SR03")]
    public void At_a_standstill_they_do_not_grow()
    {
        var bench = new Bench();
        ChannelReading b = Carried(B(0, 0.125, ChannelStatus.Standstill), pair: Interval.Around(0, 0.5));
        DistanceCounters start = bench.Run(200, Faded, b).Distance;
        Assert.That(bench.Run(200, Faded, b).Distance, Is.EqualTo(start));
    }

    [Test]
    [Category("SR36")]
    public void After_a_disagreement_a_stop_is_covered_wherever_the_accelerometer_carries_the_false_speeds()
    {
        Bench bench = Bench.Running();
        bench.Run(20, A(5), B(-5));
        ChannelReading b = Carried(B(0.75, 0.25, ChannelStatus.Standstill), pair: Interval.Around(0, 0.5));
        Assert.That(bench.Run(60, Faded, b).Speed.BoundsMps, Is.EqualTo(new Interval(-0.5, 1)));
    }

    [Test]
    [Category("SR36")]
    public void A_drift_acts_on_the_speed_that_was_measured_before_the_vehicle_braked()
    {
        ChannelReading b = Carried(B(0, 0.25));
        b = b with { Inertial = b.Inertial with { GainedMps = -2 } };
        Assert.That(LoneChannel.DespiteDrift(b, 0.125), Is.EqualTo(Interval.Around(0, 0.25 + (0.125 * 2.25))));
    }

    [Test]
    [Category("SR04")]
    public void The_mirror_image_of_an_unconfirmed_pair_is_that_of_its_own_bounds() =>
        Assert.That(
            new Bench(NoDrift).Run(60, With(Faded, InertialStatus.Learning), Carried(B(2, 0.25))).Speed.BoundsMps,
            Is.EqualTo(new Interval(-3, 2.25))
        );
}
