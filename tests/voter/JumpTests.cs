using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>What the voter makes of a sample clock that changes on the run.</summary>
[Category("SR12")]
public class JumpTests
{
    [TestCase(41.4, ChannelStatus.Measuring, 0.92, true)]
    [TestCase(38.6, ChannelStatus.Measuring, 0.92, true)]
    [TestCase(41.3, ChannelStatus.Measuring, 0.92, false)]
    [TestCase(41.4, ChannelStatus.Measuring, Readings.FirmQuality, false)]
    [TestCase(40.6, ChannelStatus.Coarse, 1, true)]
    [TestCase(40.6, ChannelStatus.Predicting, 0, true)]
    [TestCase(40.4, ChannelStatus.Coarse, 1, false)]
    [TestCase(45, ChannelStatus.Slow, 0, false)]
    public void Channel_A_running_away_from_a_disturbed_B_is_a_jump(
        double speedA,
        ChannelStatus status,
        double quality,
        bool jump
    )
    {
        Assert.That(ShowsJump(A(speedA), A(40, 0.5, status, quality), magnetometersSeen: true), Is.EqualTo(jump));
        Assert.That(ShowsJump(A(speedA), A(40, 0.5, status, quality), magnetometersSeen: false), Is.False);
        Assert.That(ShowsJump(Blind(speedA), A(40, 0.5, status, quality), magnetometersSeen: true), Is.False);
    }

    [Test]
    public void At_a_low_speed_channel_A_must_run_away_by_more_than_a_metre_a_second(
        [Values(11, 11.1)] double speedA
    ) => Assert.That(ShowsJump(A(speedA), A(10, quality: 0.5), magnetometersSeen: true), Is.EqualTo(speedA > 11));

    [Test]
    public void In_clutter_channel_A_must_run_away_by_more_than_its_own_noise([Values(22, 24)] double speedA)
    {
        ChannelReading a = A(speedA, halfWidth: 5, quality: 0.6);
        Assert.That(ShowsJump(a, A(20, quality: 0.5), magnetometersSeen: true), Is.EqualTo(speedA > 23));
    }

    [Test]
    public void A_refusal_by_A_is_a_side_peak_while_B_stays_firm([Values(0.9, 1)] double quality) =>
        Assert.That(
            ShowsJump(Blind(20) with { Implausible = true }, A(20, quality: quality), magnetometersSeen: true),
            Is.EqualTo(quality < 1)
        );

    [Test]
    public void The_travel_before_a_jump_showed_is_covered_once()
    {
        var bench = new ClockBench();
        double[] unseen =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(cycle =>
                    (
                        bench.Step(
                            A(-40),
                            B(-40),
                            Healthy with
                            {
                                ClockJumped = cycle >= 20,
                            },
                            true,
                            new Interval(-40, -39)
                        ),
                        bench.Clock.UnseenMetres
                    ).UnseenMetres
                ),
        ];
        Assert.That(
            unseen,
            Is.EqualTo(Enumerable.Range(0, 30).Select(cycle => cycle == 20 ? 0.3 * 41.25 * 0.25 : 0)).Within(1e-9)
        );
    }

    [Test]
    public void The_travel_before_a_monitor_suspected_the_clock_is_covered_once()
    {
        var bench = new ClockBench();
        double[] errors = [0, 0.1, 0.2, 0, 0.04];
        Assert.That(
            errors
                .Select(error =>
                    (
                        bench.Step(A(-40), B(-40), Healthy with { ClockError = error }, true, new Interval(-40, -39)),
                        bench.Clock.UnseenMetres
                    ).UnseenMetres
                )
                .ToArray(),
            Is.EqualTo(new[] { 0, 1, 0, 0, 0.4 }).Within(1e-9)
        );
    }

    [Test]
    public void A_suspected_clock_widens_the_published_distance()
    {
        var bench = new Bench();
        OdometryReport before = bench.Run(TimeLimits.SelfTestCycles, A(100), B(100)),
            after = bench.Run(1, A(100), B(100), Healthy with { ClockError = 0.2 });
        Assert.That(
            after.Distance.Since(before.Distance).Min,
            Is.LessThan(-1),
            "5 m less a fifth, and less a quarter of a second at a fifth of 100 m/s"
        );
    }

    [Test]
    public void A_suspected_clock_costs_no_distance_only_at_a_proven_standstill([Values] bool proven)
    {
        var bench = new ClockBench();
        bench.Step(
            Faded,
            proven ? Standing : B(0, 0.55, ChannelStatus.Slow),
            Healthy with
            {
                ClockError = 0.1,
            },
            magnetometersSeen: true,
            Interval.Around(0, 0.5)
        );
        Assert.That(bench.Clock.UnseenMetres, Is.EqualTo(proven ? 0 : 0.0125).Within(1e-12));
    }

    [TestCase(100, ChannelStatus.Predicting, 0, true)]
    [TestCase(-100, ChannelStatus.Measuring, 0.92, true)]
    [TestCase(100, ChannelStatus.Coarse, 1, true)]
    [TestCase(100, ChannelStatus.Measuring, Readings.FirmQuality, false)]
    [TestCase(44.5, ChannelStatus.Predicting, 0, true)]
    [TestCase(ClockUncertainty.FastMps, ChannelStatus.Predicting, 0, false)]
    public void Two_locks_that_break_at_speed_make_the_clock_uncertain_for_half_a_second_and_the_cycle_before(
        double speed,
        ChannelStatus status,
        double quality,
        bool uncertain
    )
    {
        var bench = new ClockBench();
        (bool, double) Step(ChannelReading a) =>
            bench.Step(a, A(speed, 1, status, quality), Healthy, false, new Interval(speed, speed)) is null
                ? (bench.Clock.CycleLengthUncertain, bench.Clock.UnseenMetres)
                : (false, -1);
        Assert.That(new[] { Step(Blind(speed)), Step(A(speed)) }, Is.All.EqualTo((false, 0)));
        Assert.That(
            Enumerable.Range(0, 11).Select(_ => Step(Blind(speed))).ToArray(),
            Is.EqualTo(
                    Enumerable
                        .Range(0, 11)
                        .Select(cycle =>
                            (uncertain && cycle < 10, uncertain && cycle == 0 ? 0.015 * Math.Abs(speed) : 0)
                        )
                )
                .Within(1e-9)
        );
    }

    [Test]
    public void Broken_locks_widen_the_distance_and_not_the_speed()
    {
        var bench = new Bench();
        OdometryReport before = bench.Run(TimeLimits.SelfTestCycles, A(100), B(100)),
            after = bench.Run(2, Blind(100, 1), Blind(100, 1));
        Assert.That(after.Speed.BoundsMps, Is.EqualTo(new Interval(99, 101)));
        Assert.That(after.Distance.Since(before.Distance).Min, Is.LessThanOrEqualTo(0.7 * 9.9 - 1.5));
    }

    [TestCase(20, 1, 1, true)]
    [TestCase(20, 2, 1, true)]
    [TestCase(-20, 0, 2, true)]
    [TestCase(20, 0, 1, false)]
    [TestCase(20, 5, 0, false)]
    [TestCase(6.8, 1, 1, true)]
    [TestCase(6.7, 1, 1, false, Description = "a shunting impact")]
    public void A_jump_that_the_channels_refuse_twice_is_a_wrong_clock_when_its_guard_ends(
        double speed,
        int refusalsOfA,
        int refusalsOfB,
        bool safe
    )
    {
        var bench = new Bench();
        bench.Run(70, A(speed), B(speed));
        Refuse(bench, speed, refusalsOfA, refusalsOfB, Healthy);
        Assert.That(bench.Last.Valid);
        OdometryReport report = bench.Run(1, A(speed), B(speed));
        Assert.That(
            (report.State == UnitState.Safe, report.Faults.HasFlag(Faults.SampleClock)),
            Is.EqualTo((safe, safe))
        );
        Assert.That(
            report.Speed.BoundsMps.Width,
            safe ? Is.GreaterThan(15) : Is.EqualTo(1).Within(1e-9),
            "the old speed stays covered"
        );
        Assert.That(
            bench.Run(20, A(speed), B(speed)).Speed.BoundsMps.Width - report.Speed.BoundsMps.Width,
            Is.EqualTo(safe ? 6.5 : 0).Within(1e-9)
        );
    }

    [Test]
    public void A_failed_sensor_or_a_sample_gap_explains_a_jump_but_not_the_next([Values] bool sampleGap)
    {
        Bench bench = Running();
        bench.Run(20, A(20), B(20));
        Refuse(
            bench,
            20,
            3,
            3,
            sampleGap ? Healthy with { SampleGapSeconds = 0.1 } : new Diagnosis(Sensors.Coils, Reaction.Degrade)
        );
        Assert.That(bench.Run(20, A(20), B(20)).Valid);
        Refuse(bench, 20, 0, 1, Healthy);
        Assert.That(bench.Run(20, A(20), B(20)).Valid, "the earlier refusals are forgotten");
        Refuse(bench, 20, 1, 1, Healthy);
        Assert.That(bench.Run(1, A(20), B(20)).Valid, Is.False);
    }

    [Test]
    public void A_proven_clock_fault_is_named_in_every_later_report()
    {
        Bench bench = Running();
        bench.Run(20, A(20), B(20));
        Refuse(bench, 20, 1, 1, Healthy);
        Faults[] faults =
        [
            .. Enumerable.Range(0, 4).Select(_ => bench.Run(1, A(20), B(20)).Faults & Faults.SampleClock),
        ];
        Assert.That(faults, Is.All.EqualTo(Faults.SampleClock));
    }

    [Test]
    public void A_second_jump_does_not_undo_the_proof_of_the_first()
    {
        var bench = new ClockBench();
        for (int cycle = 0; cycle < 3 * JumpGuard.GuardCycles; cycle++)
        {
            bench.Step(
                Blind(20),
                Blind(20) with
                {
                    Implausible = cycle > 2 * JumpGuard.TrustedAgeCycles,
                },
                Healthy,
                magnetometersSeen: true,
                Interval.Around(20, 0.5)
            );
        }

        Assert.That(bench.Guard.ClockFaultProven);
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

    [Test]
    [Category("SR07")]
    public void A_jump_is_guarded_from_the_speed_of_half_a_second_before()
    {
        var bench = new ClockBench();
        Interval?[] reach =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(cycle =>
                    bench.Step(
                        default,
                        default,
                        new Diagnosis { ClockJumped = cycle is 30 or 35 },
                        false,
                        new Interval(cycle, cycle)
                    )
                ),
        ];
        Assert.That(reach.Count(interval => interval is not null), Is.EqualTo(50));
        Assert.That(reach[40], Is.EqualTo(Interval.Around(21, 2.5)));
    }

    [Test]
    [Category("SR07")]
    public void Jumps_that_go_on_leave_no_cycle_unguarded()
    {
        var bench = new ClockBench();
        Assert.That(
            Enumerable
                .Range(0, 200)
                .Select(_ => bench.Step(default, default, new Diagnosis { ClockJumped = true }, false, default)),
            Has.None.Null
        );
    }

    private static bool ShowsJump(ChannelReading a, ChannelReading b, bool magnetometersSeen) =>
        new ClockBench().Step(a, b, Healthy, magnetometersSeen, default).HasValue;

    /// <summary>One whole guard, with refusals in its first cycles and a diagnosis in its middle.</summary>
    private static void Refuse(Bench bench, double speed, int refusalsOfA, int refusalsOfB, Diagnosis middle)
    {
        for (int cycle = 0; cycle < JumpGuard.GuardCycles; cycle++)
        {
            bench.Run(
                1,
                A(speed) with
                {
                    Implausible = cycle < refusalsOfA,
                },
                B(speed) with
                {
                    Implausible = cycle < refusalsOfB,
                },
                cycle == 20 ? middle : Healthy with { ClockJumped = cycle == 0 }
            );
        }
    }
}
