using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>The bounds on the mean acceleration of the last second.</summary>
[Category("SR33")]
public class PublishedAccelerationTests
{
    private static readonly double Limit = new VehicleLimits().MaxAccelerationMps2;
    private static readonly ChannelReading SteadyA = Gaining(A(20), -0.25, 0.125);
    private static readonly ChannelReading SteadyB = Gaining(B(20), -0.125, 0.5);

    [Test]
    public void Without_accelerometers_they_come_from_the_speed_bounds_of_now_and_of_a_second_ago()
    {
        Bench bench = Running();
        Assert.That(Bounds(bench.Run(20, A(20.25, 0.25), B(20.25, 0.25))), Is.EqualTo(new Interval(-0.5, 1)));
        Assert.That(Bounds(bench.Run(1, A(20.25, 0.25), B(20.25, 0.25))), Is.EqualTo(new Interval(-0.5, 0.5)));
    }

    [Test]
    public void Two_accelerometers_give_bounds_that_cover_both() =>
        Assert.That(Bounds(Running().Run(1, SteadyA, SteadyB)), Is.EqualTo(new Interval(-0.25, 0.5)));

    [Test]
    public void One_accelerometer_narrows_nothing([Values] bool inA) =>
        Assert.That(
            Bounds(Running().Run(1, inA ? SteadyA : A(20), inA ? B(20) : SteadyB)),
            Is.EqualTo(new Interval(-1, 1))
        );

    [Test]
    public void A_channel_that_is_left_out_does_not_vouch_for_the_other([Values] bool aIsOut)
    {
        ChannelReading blind = Gaining(Blind(20, 0.5), -0.25, 0.25);
        OdometryReport report = Running().Run(11, aIsOut ? blind : SteadyA, aIsOut ? SteadyB : blind);
        Assert.That(Bounds(report).Width, Is.AtLeast(2));
    }

    [Test]
    public void Where_the_speeds_say_little_the_limit_counts_and_a_jolt_in_either_channel_raises_it()
    {
        Assert.That(Bounds(new Bench().Run(1, A(20), B(20))), Is.EqualTo(Interval.Around(0, Limit)));
        Assert.That(Bounds(new Bench().Run(1, Jolted(A(20), 9), B(20))), Is.EqualTo(Interval.Around(0, 9)));
        Assert.That(Bounds(new Bench().Run(1, A(20), Jolted(B(20), 9))), Is.EqualTo(Interval.Around(0, 9)));
    }

    [Test]
    public void A_vehicle_that_is_seen_to_pass_the_limit_is_believed() =>
        Assert.That(Bounds(Running().Run(1, A(15), B(15))), Is.EqualTo(new Interval(-6, -4)));

    [Test]
    [Category("SR12")]
    public void For_a_second_after_a_sample_gap_only_the_limit_counts()
    {
        Bench bench = Running();
        bench.Run(2, SteadyA, SteadyB, Healthy with { SampleGapSeconds = 0.25 });
        Assert.That(Bounds(bench.Run(20, SteadyA, SteadyB)), Is.EqualTo(Interval.Around(0, 1.5 * Limit)));
        Assert.That(Bounds(bench.Run(1, SteadyA, SteadyB)), Is.EqualTo(new Interval(-0.25, 0.5)));
        OdometryReport afterAnother = bench.Run(1, SteadyA, SteadyB, Healthy with { SampleGapSeconds = 1 });
        Assert.That(Bounds(afterAnother), Is.EqualTo(Interval.Around(0, 2 * Limit)));
    }

    [Test]
    [Category("SR12")]
    public void A_wrong_clock_widens_them_and_sets_the_accelerometers_aside()
    {
        var acceleration = new PublishedAcceleration(new VehicleLimits());
        Interval bounds = default;
        for (int cycle = 0; cycle <= CycleSamples.CyclesPerSecond; cycle++)
        {
            bounds = acceleration.Step(SteadyA, SteadyB, new(19.5, 20.5), Healthy with { ClockError = 0.25 }, true);
        }

        Assert.That(bounds, Is.EqualTo(Interval.Around(0, 1 + (0.25 * Limit))));
    }

    [Test]
    [Category("SR12")]
    public void While_a_jump_is_guarded_in_full_the_accelerometers_are_set_aside()
    {
        ChannelReading a = Gaining(Blind(20, 0.5), -0.25, 0.25);
        Assert.That(Bounds(Running().Run(1, a, a with { Implausible = true })).Width, Is.GreaterThan(2));
    }

    [Test]
    [Category("SR09")]
    public void After_an_internal_error_only_the_limit_counts()
    {
        ChannelReading broken = SteadyA with { Inertial = SteadyA.Inertial with { DiscrepancyMps = double.NaN } };
        OdometryReport report = Running().Run(11, broken, Gaining(Blind(20), -0.25, 0.25));
        Assert.That(report.Faults.HasFlag(Faults.InternalError));
        Assert.That(Bounds(report), Is.EqualTo(Interval.Around(0, Limit)));
    }

    private static Interval Bounds(OdometryReport report) => report.AccelerationBoundsMps2;

    private static ChannelReading Gaining(ChannelReading reading, double min, double max) =>
        reading with
        {
            Inertial = Carried(reading).Inertial with { MeanAccelerationMps2 = new Interval(min, max) },
        };
}
