using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

public class EstimatorTests
{
    private static readonly Interval Any = Interval.Around(0, 200);

    [Test]
    [Category("SR26")]
    public void Two_locks_are_weighed_by_their_widths()
    {
        var estimator = new Estimator();
        estimator.Update(At(A(2, 1, acceleration: 1), 7), At(B(3, 2, acceleration: 2), 9), Any);
        Assert.That(
            new[] { estimator.SpeedMps, estimator.AccelerationMps2, estimator.StepMetres },
            Is.EqualTo(new[] { 2.2, 1.2, 7 }).Within(1e-12)
        );
        estimator.Update(At(A(2, 0), 8), At(B(3, 0), 9), new Interval(0, 1));
        Assert.That((estimator.SpeedMps, estimator.StepMetres), Is.EqualTo((1.0, 1.0)));
    }

    [TestCase(ChannelStatus.Measuring, 9, 1, ChannelStatus.Coarse, 1, 1)]
    [TestCase(ChannelStatus.Predicting, 9, 0, ChannelStatus.Failed, 1, 1)]
    [TestCase(ChannelStatus.Predicting, 1, 1, ChannelStatus.Measuring, 9, 2)]
    [TestCase(ChannelStatus.Slow, 9, 1, ChannelStatus.Slow, 1, 1)]
    [TestCase(ChannelStatus.Slow, 1, 0, ChannelStatus.Slow, 9, 2)]
    [TestCase(ChannelStatus.Predicting, 1, 0, ChannelStatus.Predicting, 9, 1)]
    [TestCase(ChannelStatus.Predicting, 9, 0, ChannelStatus.Predicting, 9, 2)]
    [TestCase(ChannelStatus.Failed, 1, 0, ChannelStatus.Predicting, 9, 2)]
    public void Without_two_locks_the_better_informed_channel_gives_the_estimate(
        ChannelStatus a,
        double widthA,
        double qualityA,
        ChannelStatus b,
        double widthB,
        double expected
    )
    {
        var estimator = new Estimator();
        estimator.Update(A(1, widthA, a, qualityA), B(2, widthB, b), Any);
        Assert.That(estimator.SpeedMps, Is.EqualTo(expected));
    }

    [TestCase(21, 20, 5, 1 + (0.05 / 31))]
    [TestCase(-21, -20, 5, 1 + (0.05 / 31))]
    [TestCase(21, 20, 0.1, 1)]
    [TestCase(3.3, 3, 5, 1)]
    [TestCase(-4, 4, 5, 1)]
    [TestCase(0, 4, 5, 1)]
    public void Channel_B_is_scaled_to_A_while_they_agree_above_a_crawl(
        double a,
        double b,
        double halfWidth,
        double scale
    )
    {
        var estimator = new Estimator();
        estimator.Update(A(a, halfWidth), B(b, halfWidth), Any);
        estimator.Update(Blind(12, 9), At(B(10), 2), Any);
        Assert.That(
            new[] { estimator.SpeedMps, estimator.StepMetres },
            Is.EqualTo(new[] { 10 * scale, 2 * scale }).Within(1e-12)
        );
    }

    [Test]
    [Category("SR26")]
    public void The_only_lock_gives_the_acceleration_and_the_travel()
    {
        var estimator = new Estimator();
        estimator.Update(At(A(20, acceleration: -2), 7), Blind(5), Any);
        Assert.That((estimator.AccelerationMps2, estimator.StepMetres), Is.EqualTo((-2, 1)));
    }

    [Test]
    public void A_cycle_teaches_the_scale_by_its_length()
    {
        var estimator = new Estimator();
        estimator.Update(A(42, 5), B(40, 5), Any);
        estimator.Update(Blind(12, 9), B(10), Any);
        Assert.That(estimator.SpeedMps, Is.EqualTo(10 * (1 + (0.05 * 2 / 32))).Within(1e-12));
    }

    [Test]
    public void The_scale_follows_a_change_over_some_hundred_metres()
    {
        var estimator = new Estimator();
        for (int metre = 0; metre < 2330; metre++)
        {
            estimator.Update(A(metre < 2000 ? 20 : 22, 5), B(20, 5), Any);
        }

        estimator.Update(Blind(0), B(10), Any);
        Assert.That(estimator.SpeedMps, Is.EqualTo(11 - Math.Exp(-1)).Within(0.001));
    }

    [TestCase(ChannelStatus.Slow, 0, 5)]
    [TestCase(ChannelStatus.Standstill, 0, 5)]
    [TestCase(ChannelStatus.Slow, 1, 0.05)]
    [TestCase(ChannelStatus.Predicting, 0, 0.1)]
    public void Near_a_stop_the_travel_is_that_of_channel_B_unless_A_has_a_first_match(
        ChannelStatus b,
        double qualityA,
        double step
    )
    {
        var estimator = new Estimator();
        estimator.Update(A(1, 3, ChannelStatus.Slow, qualityA), At(B(2, 1, b), 5), Any);
        Assert.That(estimator.StepMetres, Is.EqualTo(step));
    }

    [TestCase(10, 3)]
    [TestCase(198, 3)]
    [TestCase(199, 20)]
    public void The_first_magnetic_lock_after_a_start_sets_the_distance_since_the_stop(int cycles, double total)
    {
        var estimator = new Estimator();
        double metres = 0;
        estimator.Update(At(A(2), 1), Blind(0), Any);
        estimator.Update(Faded, Standing, Any);
        for (int i = 0; i <= cycles; i++)
        {
            estimator.Update(At(A(2), i < cycles ? 0 : 0.5), i < cycles ? At(Blind(0), 0.001 * i) : At(B(2), 3), Any);
            metres += estimator.StepMetres;
        }

        Assert.That(metres, Is.EqualTo(total).Within(1e-9));
        estimator.Update(At(A(2), 1.5), At(B(2), 9), Any);
        Assert.That(estimator.StepMetres, Is.EqualTo(1));
    }
}
