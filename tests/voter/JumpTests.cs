using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>What the voter makes of a sample clock that changes on the run.</summary>
[Category("SR12")]
public class JumpTests
{
    [TestCase(41.4, ChannelStatus.Measuring, 0.92, true)]
    [TestCase(38.6, ChannelStatus.Measuring, 0.92, true)]
    [TestCase(41.3, ChannelStatus.Measuring, 0.92, false)]
    [TestCase(41.4, ChannelStatus.Measuring, JumpGuard.FirmQuality, false)]
    [TestCase(40.6, ChannelStatus.Coarse, 1, true)]
    [TestCase(40.6, ChannelStatus.Predicting, 0, true)]
    [TestCase(40.4, ChannelStatus.Coarse, 1, false)]
    [TestCase(45, ChannelStatus.Slow, 0, false)]
    public void Channel_A_running_away_from_a_shaken_B_is_a_jump(double speedA, ChannelStatus status, double quality, bool jump)
    {
        Assert.That(JumpGuard.Shows(A(speedA), A(40, 0.5, status, quality), fieldJustSeen: true), Is.EqualTo(jump));
        Assert.That(JumpGuard.Shows(A(speedA), A(40, 0.5, status, quality), fieldJustSeen: false), Is.False);
        Assert.That(JumpGuard.Shows(Blind(speedA), A(40, 0.5, status, quality), fieldJustSeen: true), Is.False);
    }

    [Test]
    public void At_a_low_speed_it_must_be_more_than_a_metre_a_second([Values(11, 11.1)] double speedA) =>
        Assert.That(JumpGuard.Shows(A(speedA), A(10, quality: 0.5), fieldJustSeen: true), Is.EqualTo(speedA > 11));

    [Test]
    public void A_refusal_by_A_is_a_side_peak_while_B_stays_firm([Values(0.9, 1)] double quality) =>
        Assert.That(JumpGuard.Shows(Blind(20) with { Implausible = true }, A(20, quality: quality), fieldJustSeen: true), Is.EqualTo(quality < 1));

    [Test]
    public void The_way_before_the_jump_showed_is_answered_for_once()
    {
        var guard = new JumpGuard(new VehicleLimits());
        double[] unseen = [.. Enumerable.Range(0, 30).Select(cycle => (guard.Step(cycle >= 20, new Interval(-40, -39)), guard.UnseenMetres).UnseenMetres)];
        Assert.That(unseen, Is.EqualTo(Enumerable.Range(0, 30).Select(cycle => cycle == 20 ? 0.3 * 41.25 * 0.25 : 0)).Within(1e-9));
    }

    [Test]
    public void While_a_jump_is_guarded_the_interval_still_covers_channel_A()
    {
        Bench bench = Running();
        Assert.That(bench.Run(1, A(40), B(20) with { Implausible = true }).Speed.BoundsMps.Max, Is.EqualTo(40.5));
    }

    [Test]
    public void On_a_clock_that_is_known_to_be_wrong_the_safe_state_grows_by_the_limits_alone()
    {
        Bench bench = Running();
        var wrong = new Diagnosis(Sensors.All, Reaction.Safe, ClockError: 0.1);
        double before = bench.Run(1, A(20), B(20), wrong).Speed.BoundsMps.Max;
        Assert.That(bench.Run(20, A(20), B(20), wrong).Speed.BoundsMps.Max - before, Is.EqualTo(2.75).Within(1e-9));
        Assert.That(bench.Run(1, A(20), B(20), wrong with { ClockError = 0 }).Speed.BoundsMps.Max, Is.EqualTo(20.5));
    }
}
