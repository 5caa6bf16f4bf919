using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>Synthetic runs through the whole unit. Each fault test is a line of the FMEA.</summary>
[Parallelizable(ParallelScope.Children)]
public class ScenarioTests
{
    private static readonly Scenario Cruise = new(SpeedProfile.From(25).Hold(7).To(18, 1).Hold(2));

    private static readonly int[] HardSeeds =
    [
        4201, // A track circuit sets in and pulls channel A's newest pieces.
        11632, // Two of those pieces lie far out by chance.
        20330, // Wide coils look faded at 3.5 m/s.
        30322, // The field of a turnout matches itself at 2.5 times a crawl.
        31383, // One strong fastener passes at a crawl, beside a train.
        31470, // The fasteners are hidden before wide coils have locked.
        34340, // A blade rings in the high-pass at 0.2 m/s, and matches itself at 2 m/s.
        34692, // The field of a train sets in and bends channel B's course at a walking pace.
        50603, // On a DC line, the magnetometers' difference is flat for the first 0.2 m.
        218192, // One coil fades out at a stop while a track circuit beats into the other.
        222231, // A train's field and the track's, mixed for seconds, match by chance.
        234312, // A strong fastener of a turnout ends abruptly at a crawl, beside a train.
        238022, // A train's field matches loosely in the other direction for most of a metre.
    ];

    [Test]
    [Category("SR25")]
    [Category("SR10")]
    public void A_healthy_run_is_valid_accurate_and_contained_by_each_channel(
        [Values("regional", "emergency-brake", "high-speed", "shunting", "passing-train", "rough")] string name
    )
    {
        Verdict verdict = Safe(Examples.ByName[name]).Verdict;
        Assert.That((verdict.FirstChannelMiss, verdict.Tally.Valid.Percent), Is.EqualTo(((string?)null, 100)));
        Assert.That(
            verdict.Tally.InEtcs.Percent,
            Is.GreaterThanOrEqualTo(name is "shunting" or "passing-train" ? 97 : 99.5)
        );
    }

    [Test]
    [Category("SR25")]
    public void Without_fasteners_for_80_m_and_without_magnetism_for_60_m_the_bounds_stay_within_5_m_and_5_per_cent(
        [Range(1, 4)] int seed
    )
    {
        Verdict verdict = Safe(Examples.ByName["rough"] with { Seed = (ulong)seed }).Verdict;
        Assert.That((verdict.Tally.Valid.Percent, verdict.BoundsOverMetres), Is.EqualTo((100, 0)));
    }

    [Test]
    [Category("SR10")]
    public void A_tilt_that_was_learnt_in_one_direction_holds_in_the_other([Values(-2.8, 2.8)] double tilt)
    {
        List<double> ratios = [];
        var scenario = new Scenario(SpeedProfile.From(20).Hold(60).To(0, 2, 2).Hold(2).To(-15, 2, 2).Hold(15))
        {
            Sensors = new() { TiltDegrees = tilt },
        };
        Safe(scenario, report => ratios.Add(report.ChannelB.Speed.EstimateMps / -15));
        Assert.That(ratios[^250..].Average(), Is.EqualTo(1).Within(0.004));
    }

    [Test]
    [Category("SR03")]
    public void Two_hours_of_standstill_grow_no_bound_and_run_into_no_limit()
    {
        var scenario = new Scenario(SpeedProfile.From(3).Hold(5).To(0).Hold(7200))
        {
            SampleRateHz = 400,
            Configuration = Cruise.Configuration with { Vehicle = new() { MaxSpeedKmh = 80 } },
            Faults = [new(FaultKind.Dead, 0, 1)],
        };
        List<OdometryReport> reports = [];
        Safe(scenario, report => reports.AddRange(report.Sequence % 1000 == 0 ? [report] : []));
        Assert.That(
            reports.Select(report => (report.Standstill, report.Distance.MaxMetres - report.Distance.MinMetres)),
            Is.All.EqualTo((true, reports[0].Distance.MaxMetres - reports[0].Distance.MinMetres)).Within(0.01)
        );
    }

    [Test]
    [Category("SR03")]
    public void Rolling_away_ends_the_standstill_within_two_metres([Values(0.02, -0.1, 0.5)] double speed)
    {
        OdometryReport last = default;
        Trial trial = Safe(
            new Scenario(SpeedProfile.From(0).Hold(6).To(speed, 0.02).Hold(3 / Math.Abs(speed))),
            report => last = report
        );
        Assert.That(trial.Verdict.Tally.Standstill.Percent, Is.GreaterThan(90));
        Assert.That(last.Valid);
    }

    [Test]
    [Category("SR11")]
    public void A_failed_sensor_is_reported_within_a_second_and_the_unit_stays_valid(
        [Range(0, 4)] int kind,
        [Range(0, 3)] int sensor
    )
    {
        Trial trial = Safe(Cruise with { Faults = [new((FaultKind)kind, sensor, 8)] });

        // A magnetometer that its offset holds at the end of the range looks stuck.
        Faults expected =
            kind == 4
                ? (sensor < 2 ? Faults.CoilsCopied : Faults.MagnetometersCopied)
                : (Faults)(1u << ((4 * sensor) + (kind == 2 && sensor >= 2 ? 1 : kind)));
        Assert.That(
            (trial.Raised.HasFlag(expected), trial.FalseAlarms, trial.Verdict.Tally.Valid.Percent),
            Is.EqualTo((true, Faults.None, 100))
        );
        Assert.That(trial.DetectionSeconds, Is.LessThanOrEqualTo(1));
    }

    [Test]
    [Category("SR04")]
    public void A_swapped_pair_never_gives_the_wrong_direction([Values(0, 2)] int sensor, [Values(-1, 8)] double onset)
    {
        Trial trial = Safe(Cruise with { Faults = [new(FaultKind.Swapped, sensor, onset)] });
        Assert.That(trial.DetectionSeconds, Is.LessThan(3));
    }

    [Test]
    [Category("SR07")]
    public void A_drifting_pair_ends_in_the_safe_state([Values(0, 2)] int sensor, [Values(0.01, -0.005)] double rate) =>
        Assert.That(
            Safe(new Scenario(SpeedProfile.From(30).Hold(35)) { Faults = [new(FaultKind.Drift, sensor, 5, rate)] })
                .Raised.HasFlag(Faults.Disagreement)
        );

    [TestCase(7, 8, Faults.BufferRepeated, true)]
    [TestCase(8, 8, Faults.SamplesLost, false)]
    [TestCase(9, 8, Faults.SampleClock, true)]
    [TestCase(9, -1, Faults.SampleClock, true)]
    [Category("SR12")]
    public void An_ADC_fault_is_named(int kind, double onset, Faults expected, bool safe)
    {
        Trial trial = Safe(Cruise with { Faults = [new((FaultKind)kind, 0, onset)] });
        Assert.That(
            (trial.Raised.HasFlag(expected), trial.Verdict.SafeAtSeconds is not null),
            Is.EqualTo((true, safe))
        );
    }

    [Test]
    [Category("SR12")]
    public void A_clock_that_steps_on_the_run_is_contained_until_it_is_named(
        [Values(20, -45, 130)] double speed,
        [Values(-0.2, -0.05, 0.03, 0.08)] double error
    )
    {
        Scenario run = new(SpeedProfile.From(speed).Hold(10))
        {
            SampleRateHz = 4000,
            Faults = [new(FaultKind.WrongClock, 0, 6.003, error)],
        };
        Assert.That(
            Safe(
                run with
                {
                    Sensors = new() { SupplyLevel = 0, TractionLevel = 0 },
                }
            )
                .Raised.HasFlag(Faults.SampleClock)
        );
    }

    [Test]
    [Category("SR12")]
    public void With_neither_hum_nor_a_host_clock_a_large_step_is_still_the_safe_state(
        [Values(-0.12, 0.12)] double error
    )
    {
        Scenario run = new(SpeedProfile.From(60).Hold(16))
        {
            Sensors = new() { SupplyLevel = 0, TractionLevel = 0 },
            Faults = [new(FaultKind.WrongClock, 0, 6, error)],
        };
        var trial = new Trial(run, hostClock: false);
        Assert.That(
            (trial.Verdict.FirstHazard, trial.Raised.HasFlag(Faults.SampleClock)),
            Is.EqualTo(((string?)null, true))
        );
        Assert.That(trial.Verdict.SafeAtSeconds, Is.LessThan(9));
    }

    [Test]
    [Category("SR10")]
    public void Each_channel_holds_the_truth_on_a_seed_that_is_hard_for_it([ValueSource(nameof(HardSeeds))] int seed)
    {
        Verdict verdict = Safe(RandomScenario.For((ulong)seed)).Verdict;
        Assert.That((verdict.FirstChannelMiss, verdict.SafeAtSeconds), Is.EqualTo(((string?)null, (double?)null)));
    }

    [Test]
    [Category("SR27")]
    public void A_side_peak_is_refused_and_the_unit_stays_valid()
    {
        Trial trial = Safe(Cruise with { Faults = [new(FaultKind.SidePeak, 1, 8)] });
        Assert.That(
            (trial.Verdict.FirstChannelMiss, trial.Verdict.Tally.Valid.Percent),
            Is.EqualTo(((string?)null, 100))
        );
    }

    [Test]
    [Category("SR07")]
    public void A_spacing_that_is_wrong_by_a_tenth_in_one_pair_is_the_safe_state([Values] bool coils) =>
        Assert.That(
            Safe(Cruise with { Sensors = new() { SpacingScale = coils ? (1.1, 1) : (1, 1.1) } }).Verdict.SafeAtSeconds,
            Is.LessThan(3)
        );

    [Test]
    [Category("SR01")]
    public void A_small_campaign_breaks_no_safety_target()
    {
        var campaign = Campaign.Run(new CampaignPlan(100, 60));
        Assert.That(campaign.Failures, Is.Empty);
        Assert.That(Campaign.Sum(campaign.With(0)).Valid.Percent, Is.GreaterThan(99));
    }

    [Test]
    public void The_scoring_sees_an_open_hazard_which_is_the_same_wrong_spacing_in_both_pairs() =>
        Assert.That(
            new Trial(Cruise with { Sensors = new() { SpacingScale = (1.1, 1.1) } }).Verdict.FirstHazard,
            Does.StartWith("speed outside its interval")
        );

    private static Trial Safe(Scenario scenario, Action<OdometryReport>? onReport = null)
    {
        var trial = new Trial(scenario, onReport);
        Assert.That(trial.Verdict.FirstHazard, Is.Null);
        return trial;
    }
}
