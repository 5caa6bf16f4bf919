using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

public class StateTests
{
    private static readonly Diagnosis Critical = Healthy with { Reaction = Reaction.Safe };

    [Test]
    [Category("SR05")]
    public void The_self_test_lasts_two_and_a_half_seconds()
    {
        var bench = new Bench();
        Assert.That(bench.Run(49, A(20), B(20)).State, Is.EqualTo(UnitState.Startup));
        Assert.That(
            (bench.Run(1, A(20), B(20)).State, bench.Last.Faults, bench.Last.Sequence),
            Is.EqualTo((UnitState.Nominal, Faults.None, 50L))
        );
        Assert.That(
            (bench.Last.ChannelA.RestsOn, bench.Last.ChannelB.RestsOn),
            Is.EqualTo((Sensors.Coils, Sensors.Magnetometers))
        );
    }

    [Test]
    public void Start_up_waits_for_a_lock_as_long_as_it_has_a_sensor_and_names_no_lost_channel()
    {
        Assert.That(
            (new Bench().Run(500, Blind(0), Blind(0)).State, new Bench().Run(5, Blind(0), Blind(0)).Faults),
            Is.EqualTo((UnitState.Startup, Faults.None))
        );
        Assert.That(
            new Bench().Run(61, Blind(0), Blind(0), new Diagnosis(Sensors.None)).State,
            Is.EqualTo(UnitState.Safe)
        );
    }

    [Test]
    public void Start_up_does_not_end_on_a_disagreement_or_on_an_interval_that_says_nothing()
    {
        var bench = new Bench();
        bench.Run(49, A(20), B(20));
        Assert.That(bench.Run(1, A(20), B(30)).State, Is.EqualTo(UnitState.Startup));
        Assert.That(new Bench().Run(60, A(0, 520 / 3.6), B(20)).State, Is.EqualTo(UnitState.Startup));
    }

    [Test]
    [Category("SR05")]
    public void A_gap_in_one_channel_is_degraded_after_half_a_second([Values] bool inA)
    {
        Bench bench = Running();
        (ChannelReading a, ChannelReading b) = inA ? (Blind(20), B(20)) : (A(20), Blind(20));
        Assert.That(
            (bench.Run(10, a, b).State, bench.Last.Speed.BoundsMps),
            Is.EqualTo((UnitState.Nominal, new Interval(17, 23)))
        );
        Assert.That(
            (bench.Run(1, a, b).State, bench.Last.Faults),
            Is.EqualTo((UnitState.Degraded, inA ? Faults.ChannelALost : Faults.ChannelBLost))
        );
        Assert.That(bench.Last.Speed.BoundsMps.Max, Is.EqualTo(20.5 / (1 - 0.0055)).Within(1e-9));
        Assert.That(bench.Run(1, A(20), B(20)).State, Is.EqualTo(UnitState.Nominal));
    }

    [Test]
    [Category("SR05")]
    public void Agreement_on_the_same_coils_is_degraded() =>
        Assert.That(
            (
                Running().Run(11, A(20), B(20, 2, ChannelStatus.Coarse)).State,
                Running().Run(11, A(20), B(20, 2, ChannelStatus.Coarse)).Faults
            ),
            Is.EqualTo((UnitState.Degraded, Faults.ChannelBLost))
        );

    [Test]
    [Category("SR05")]
    public void A_failed_channel_a_missing_sensor_or_a_diagnosis_is_degraded_at_once()
    {
        OdometryReport[] reports =
        [
            Running().Run(1, default, B(20)),
            Running().Run(1, A(20), default),
            Running().Run(1, A(20), B(20), new Diagnosis(Sensors.Coils)),
            Running().Run(1, A(20), B(20), Healthy with { Reaction = Reaction.Degrade }),
        ];
        Assert.That(
            reports.Select(report => (report.State, report.Speed.BoundsMps)),
            Is.All.EqualTo((UnitState.Degraded, new Interval(19.5, 20.5)))
        );
    }

    [Test]
    [Category("SR03")]
    public void Below_the_range_of_the_coils_channel_A_confirms_and_B_gives_the_interval()
    {
        Bench bench = Running();
        Assert.That(
            (bench.Run(20, Faded, Standing).State, bench.Last.Standstill, bench.Last.Speed.BoundsMps.Max),
            Is.EqualTo((UnitState.Nominal, true, 0.55))
        );
        Assert.That(bench.Run(1, Faded, B(0, 0.5, ChannelStatus.Slow)).Standstill, Is.False);
        Assert.That(bench.Run(1, Faded, B(20)).Faults, Is.EqualTo(Faults.ChannelALost));
    }

    [Test]
    [Category("SR07")]
    public void A_lasting_disagreement_is_safe_after_half_a_second_and_covers_both([Values(30, -20)] double other)
    {
        Bench bench = Running();
        Faults fault = other < 0 ? Faults.PairSwapped : Faults.Disagreement;
        Assert.That((bench.Run(9, A(20), B(other)).State, bench.Last.Faults), Is.EqualTo((UnitState.Degraded, fault)));
        Assert.That(bench.Run(1, A(20), B(other)).State, Is.EqualTo(UnitState.Safe));
        Assert.That(
            (bench.Run(30, Blind(20), B(other)).Faults, bench.Last.Speed.BoundsMps),
            Is.EqualTo((fault | Faults.ChannelALost, Interval.Around(20, 3).Hull(Interval.Around(other, 0.5))))
        );
    }

    [Test]
    [Category("SR08")]
    public void Bridging_grows_by_the_acceleration_limit_and_ends_after_three_seconds()
    {
        Bench bench = Running();
        Assert.That(bench.Run(60, default, default).State, Is.EqualTo(UnitState.Bridging));
        Assert.That(
            (bench.Last.Speed.BoundsMps, bench.Last.Speed.EstimateMps),
            Is.EqualTo((new Interval(12, 28), 20.0))
        );
        Assert.That(
            (bench.Run(1, default, default).State, bench.Last.Faults.HasFlag(Faults.TimeLimit)),
            Is.EqualTo((UnitState.Safe, true))
        );
        Assert.That(bench.Run(5, default, default).Faults.HasFlag(Faults.TimeLimit));
        Assert.That(bench.Run(2000, default, default).Speed.BoundsMps, Is.EqualTo(new VehicleLimits().SpeedRange));
    }

    [Test]
    [Category("SR08")]
    public void The_degraded_time_counts_in_motion_only_and_starts_again_after_nominal_running()
    {
        Bench bench = Running(new VoterLimits { DegradedSeconds = 1 });
        bench.Run(20, default, B(1));
        bench.Run(1, A(1), B(1));
        bench.Run(15, default, B(1));
        Assert.That(bench.Run(500, default, Standing).State, Is.EqualTo(UnitState.Degraded));
        Assert.That(bench.Run(20, Faded, Standing).State, Is.EqualTo(UnitState.Nominal));
        Assert.That(bench.Run(5, default, B(1)).State, Is.EqualTo(UnitState.Degraded));
        Assert.That(
            (bench.Run(1, default, B(1)).State, bench.Last.Faults),
            Is.EqualTo((UnitState.Safe, Faults.TimeLimit | Faults.ChannelALost))
        );
    }

    [Test]
    [Category("SR08")]
    public void One_cycle_without_a_measurement_is_bridging_though_both_channels_still_count() =>
        Assert.That(Running().Run(1, Blind(20), Blind(20)).State, Is.EqualTo(UnitState.Bridging));

    [Test]
    [Category("SR12")]
    public void A_sample_gap_may_also_have_hidden_no_time_at_all([Values(20, -20)] double speed)
    {
        // In the safe state the counters catch up at once, so they show the prediction itself.
        var bench = new Bench();
        bench.Run(60, A(speed), B(speed));
        DistanceCounters before = bench.Run(2, default, default, Critical).Distance,
            after = bench.Run(1, default, default, Healthy with { SampleGapSeconds = 0.95 }).Distance;
        Assert.That(
            speed > 0 ? after.MinMetres - before.MinMetres : before.MaxMetres - after.MaxMetres,
            Is.EqualTo(0.05 * 16.75).Within(1e-9)
        );
    }

    [Test]
    public void A_timer_that_runs_out_in_the_safe_state_is_not_named_as_a_cause()
    {
        Bench bench = Running();
        bench.Run(1, A(20), B(20), Critical);
        Assert.That(bench.Run(100, default, default).Faults.HasFlag(Faults.TimeLimit), Is.False);
    }

    [Test]
    [Category("SR06")]
    public void A_reset_needs_the_safe_state_and_a_proven_standstill()
    {
        Bench bench = Running();
        bench.Run(20, Faded, Standing);
        Assert.That(bench.Voter.TryReset(), Is.False);
        bench.Run(10, A(5), B(-5));
        Assert.That((bench.Run(50, A(5), B(5)).State, bench.Voter.TryReset()), Is.EqualTo((UnitState.Safe, false)));
        bench.Run(1, Blind(0), Standing);
        Assert.That(bench.Voter.TryReset(), Is.False, "channel A has disagreed and still allows 3 m/s");
        double metres = bench.Run(1, default, B(0, 2 / 3.6, ChannelStatus.Standstill)).Distance.EstimateMetres;
        Assert.That(bench.Voter.TryReset());
        Assert.That(bench.Run(49, Faded, Standing).State, Is.EqualTo(UnitState.Startup));
        Assert.That(
            (bench.Run(1, Faded, Standing).State, bench.Last.Faults, bench.Last.Distance.EstimateMetres),
            Is.EqualTo((UnitState.Nominal, Faults.None, metres))
        );
    }

    [Test]
    [Category("SR06")]
    public void A_channel_A_that_has_disagreed_and_now_confirms_a_standstill_allows_the_reset()
    {
        Bench bench = Running();
        bench.Run(10, A(5), B(-5));
        bench.Run(20, Faded, Standing);
        Assert.That(bench.Voter.TryReset());
    }

    [Test]
    [Category("SR09")]
    public void An_exception_in_the_voter_is_the_safe_state_with_the_widest_bounds()
    {
        Bench bench = Running();
        OdometryReport before = bench.Run(20, Faded, Standing),
            after = bench.Run(1, Faded, Standing, Healthy with { ClockError = double.NaN });
        Assert.That(
            (after.State, after.Faults, after.Speed.BoundsMps, bench.Voter.TryReset()),
            Is.EqualTo((UnitState.Safe, Faults.InternalError, new VehicleLimits().SpeedRange, false))
        );
        Assert.That(
            after.Distance.MaxMetres - before.Distance.MaxMetres,
            Is.InRange(520 / 72.0 - 0.15, 520 / 72.0 + 2)
        );
        Assert.That(
            (bench.Run(1, A(20), B(20)).State, bench.Last.Faults),
            Is.EqualTo((UnitState.Safe, Faults.InternalError))
        );
    }

    [Test]
    [Category("SR09")]
    public void A_second_exception_is_reported_like_the_first() =>
        Assert.That(
            Running().Run(2, A(20), B(20), Healthy with { ClockError = double.NaN }).Faults,
            Is.EqualTo(Faults.InternalError)
        );

    [Test]
    [Category("SR02")]
    public void On_a_trusted_clock_the_distance_bounds_follow_the_counters_and_not_the_wider_speed_bounds()
    {
        var voter = new ChannelVoter(new VehicleLimits(), new VoterLimits());
        OdometryReport report = default;
        for (int metres = 1; metres <= 200; metres++)
        {
            report = voter.Vote(At(A(20), metres), At(B(20), metres), Healthy);
        }

        Assert.That((report.Distance.MinMetres, report.Distance.MaxMetres), Is.EqualTo((200, 200)).Within(1e-9));
    }

    [Test]
    [Category("SR12")]
    public void A_jump_keeps_the_old_speed_covered_and_makes_the_clock_uncertain([Values] bool inB)
    {
        Bench bench = Running();
        OdometryReport jump = bench.Run(
            1,
            Blind(20, 1) with
            {
                Implausible = !inB,
            },
            Blind(20, 1) with
            {
                Implausible = inB,
            },
            Healthy with
            {
                ClockJumped = !inB,
            }
        );
        Assert.That(
            (jump.Faults, jump.Speed.BoundsMps),
            Is.EqualTo((Faults.ImplausibleMotion, new Interval(18.25, 21.75)))
        );
        OdometryReport later = bench.Run(40, A(30), B(30));
        Assert.That(later.Speed.BoundsMps, Is.EqualTo(new Interval(13.25, 30.5)));
        Assert.That(later.Distance.Since(jump.Distance).Min, Is.LessThanOrEqualTo(0.7 * 31.5));
        Assert.That(bench.Run(19, A(30), B(30)).Faults, Is.EqualTo(Faults.ImplausibleMotion));
        Assert.That(
            (bench.Run(1, A(30), B(30)).Faults, bench.Last.Speed.BoundsMps),
            Is.EqualTo((Faults.None, new Interval(29.5, 30.5)))
        );
    }

    [Test]
    [Category("SR12")]
    public void A_sample_gap_lets_its_longest_time_pass([Values(20, -20)] double speed)
    {
        var bench = new Bench();
        OdometryReport before = bench.Run(60, A(speed), B(speed)),
            after = bench.Run(1, default, default, Healthy with { SampleGapSeconds = 0.95 });
        Assert.That(after.Speed.BoundsMps, Is.EqualTo(Interval.Around(speed, 3)));
        Interval travel =
            speed > 0 ? after.Distance.Since(before.Distance) : after.Distance.Since(before.Distance).Mirrored();
        Assert.That(travel.Max, Is.InRange(23, 24));
        Assert.That(travel.Min, Is.InRange(-1.2, 0.85));
    }

    [Test]
    [Category("SR12")]
    public void A_known_clock_error_widens_both_channels() =>
        Assert.That(
            Running().Run(1, A(20, 0), B(20, 0), Healthy with { ClockError = 0.25 }).Speed.BoundsMps,
            Is.EqualTo(new Interval(15, 25))
        );

    [Test]
    [Category("SR04")]
    public void Magnetometers_that_nothing_has_confirmed_give_no_direction()
    {
        OdometryReport report = new Bench(new VoterLimits { MaxDriftPercentPerSecond = 0 }).Run(
            60,
            Blind(0, 100),
            B(20)
        );
        Assert.That(
            (report.Valid, report.Direction, report.Speed.BoundsMps),
            Is.EqualTo((true, 0, new Interval(-20.5, 20.5)))
        );
    }

    [Test]
    public void The_distance_bounds_catch_up_at_once_while_the_unit_is_not_valid([Values] bool safe)
    {
        Bench bench = safe ? Running() : new Bench();
        OdometryReport before = bench.Run(14, Faded, Standing, safe ? Critical : Healthy),
            after = bench.Run(10, Faded, B(0, 2, ChannelStatus.Slow));
        Assert.That(after.Distance.MaxMetres - before.Distance.MaxMetres, Is.InRange(0.84, 1.01));

        bench = new Bench();
        bench.Run(60, Faded, Standing);
        (before, after) = (bench.Run(2, Faded, Standing), bench.Run(10, Faded, B(0, 2, ChannelStatus.Slow)));
        Assert.That(after.Distance.MaxMetres, Is.EqualTo(before.Distance.MaxMetres));
    }
}
