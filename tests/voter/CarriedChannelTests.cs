using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>How channels that an accelerometer carries are selected, compared and weighed.</summary>
[Category("SR01")]
public class CarriedChannelTests
{
    private static readonly ChannelReading InGap = Carried(Blind(20, 0.5));
    private ChannelSelector selector = null!;

    [SetUp]
    public void Start() => selector = new ChannelSelector(new VoterLimits());

    [Test]
    [Category("SR08")]
    public void Two_carried_channels_bridge_until_either_has_measured_nothing_for_three_seconds([Values] bool aFirst)
    {
        Select(1, A(20), B(20));
        Select(5, aFirst ? InGap : A(20), aFirst ? B(20) : InGap);
        Assert.That(Select(55, InGap, InGap), Is.EqualTo(new ChannelSelection(true, true, false, 0)));
        Assert.That(Select(1, InGap, InGap), Is.EqualTo(ChannelSelection.Neither));
    }

    [Test]
    [Category("SR08")]
    public void One_carried_channel_bridges_nothing([Values] bool inA)
    {
        Select(1, A(20), B(20));
        Assert.That(Select(11, inA ? InGap : Blind(20), inA ? Blind(20) : InGap), Is.EqualTo(ChannelSelection.Neither));
    }

    [Test]
    public void A_carried_channel_that_measures_nothing_is_no_check_on_one_that_does([Values] bool aMeasures)
    {
        Select(1, A(20), B(20));
        ChannelSelection selection = Select(11, aMeasures ? Carried(A(20)) : InGap, aMeasures ? InGap : Carried(B(20)));
        Assert.That((selection.A, selection.B, selection.Unchecked), Is.EqualTo((aMeasures, !aMeasures, true)));
    }

    [Test]
    public void A_carried_speed_has_a_margin_for_drift_only_if_it_rests_on_the_spacing([Values] bool restsOnSpacing)
    {
        ChannelReading b = Carried(B(restsOnSpacing ? 0 : 1, 0.25, ChannelStatus.Slow));
        b = b with { Inertial = b.Inertial with { RestsOnSpacing = restsOnSpacing } };
        Assert.That(Select(20, Faded, b).Drift > 0, Is.EqualTo(restsOnSpacing));
    }

    [Test]
    [Category("SR04")]
    public void An_accelerometer_gives_the_direction_if_it_has_watched_without_a_break_since_a_standstill()
    {
        Assert.That(Select(5, Faded, Watching(B(1))).MirroredB, "It has seen no standstill.");
        Select(1, Faded, Watching(Standing));
        Assert.That(Select(50, Faded, Watching(B(1))).MirroredB, Is.False);
        Select(1, Faded, B(1));
        Assert.That(Select(1, Faded, Watching(B(1))).MirroredB, "It has looked away.");
    }

    [Test]
    [Category("SR04")]
    public void A_direction_that_only_the_accelerometer_gives_is_not_mirrored() =>
        Assert.That(
            Select(5, Faded, Carried(B(0.5, 0.25, ChannelStatus.Slow), pair: Interval.Around(0, 2))).MirroredB,
            Is.False
        );

    [TestCase(21.5, false)]
    [TestCase(22.5, true)]
    [Category("SR07")]
    public void Channels_disagree_only_if_their_pairs_do(double speedB, bool safe) =>
        Assert.That(
            Running().Run(20, Carried(A(20, 0.5)), Carried(B(speedB, 0.5))).State == UnitState.Safe,
            Is.EqualTo(safe)
        );

    [Test]
    [Category("SR08")]
    public void The_prediction_grows_by_a_limit_that_a_jolt_has_raised()
    {
        Bench bench = Running();
        Interval before = bench.Run(11, Blind(20), Blind(20)).Speed.BoundsMps;
        Interval after = bench.Run(1, Jolted(Blind(20), 10), Blind(20)).Speed.BoundsMps;
        Assert.That(after, Is.EqualTo(before.Widened(0.5)));
    }

    [Test]
    public void The_estimate_weighs_a_carried_channel_B_against_a_channel_A_that_is_locked_or_carried()
    {
        ChannelReading b = Carried(B(20.4, 0.5, ChannelStatus.Coarse));
        double Estimate(ChannelReading a) => Running().Run(8, a, b).Speed.EstimateMps;
        Assert.That(Estimate(A(20)), Is.InRange(20.1, 20.3));
        Assert.That(Estimate(InGap), Is.InRange(20.1, 20.3));
        Assert.That(Estimate(Blind(20, 0.25)), Is.EqualTo(20.4).Within(0.05));
    }

    [TestCase(5, 4.75, 5.75, 5.197)]
    [TestCase(-5, -5.75, -4.75, -5.197)]
    [TestCase(5.25, 4.75, 5.75, 5.25)]
    [TestCase(5, 4.75, 6, 5)]
    [TestCase(50, 49.5, 52, 50.561)]
    [Category("SR30")]
    public void The_published_speed_moves_no_further_than_brings_both_bounds_within_the_tolerance(
        double estimate,
        double min,
        double max,
        double published
    ) => Assert.That(EtcsTolerance.Nearest(estimate, new Interval(min, max)), Is.EqualTo(published).Within(0.001));

    [Test]
    [Category("SR30")]
    public void It_moves_only_while_a_channel_is_carried([Values] bool carriesA, [Values] bool carriesB)
    {
        ChannelReading a = A(5, 0.01);
        ChannelReading b = B(5.5, 0.5);
        OdometryReport report = new Bench().Run(60, carriesA ? Carried(a) : a, carriesB ? Carried(b) : b);
        Assert.That(report.Speed.EstimateMps, Is.EqualTo(carriesA || carriesB ? 5.447 : 5).Within(0.001));
    }

    private static ChannelReading Watching(ChannelReading b) =>
        b with
        {
            Inertial = new InertialReading(InertialStatus.Learning) { WatchesDirection = true },
        };

    private ChannelSelection Select(int cycles, ChannelReading a, ChannelReading b)
    {
        ChannelSelection selection = default;
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            selection = selector.Select(a, b, Healthy, channelsDisagree: false);
        }

        return selection;
    }
}
