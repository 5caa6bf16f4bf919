using Odometry.Host.Live;
using Odometry.Searches;
using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>The unit is told one value that is possible and untrue.</summary>
[Parallelizable(ParallelScope.Children)]
public class WrongSettingTests
{
    private static readonly Scenario Runaway = new(SpeedProfile.From(18).Hold(4).To(30, 1.2).Hold(2));
    private static readonly UnitConfiguration Tram = Runaway.Configuration with
    {
        Vehicle = new() { MaxSpeedKmh = 80 },
    };

    [Test]
    [Category("SR29")]
    public void A_vehicle_that_passes_its_top_speed_is_followed_and_reported([Values(800, 2500)] int rateHz)
    {
        List<OdometryReport> reports = [];
        Verdict verdict = new Trial(Runaway with { SampleRateHz = rateHz, Told = Tram }, reports.Add).Verdict;
        Assert.That(
            (verdict.FirstHazard, verdict.FirstChannelMiss, verdict.Tally.Valid.Percent),
            Is.EqualTo(((string?)null, (string?)null, 100))
        );
        ILookup<bool, bool> reported = reports.ToLookup(
            report => report.Speed.BoundsMps.Min > 80 / 3.6,
            report => report.Faults.HasFlag(Faults.ImplausibleMotion)
        );
        Assert.That(reported[true], Is.Not.Empty.And.All.True);
        Assert.That(reported[false], Is.Not.Empty.And.All.False);
    }

    [TestCase(80, 400, 132)]
    [TestCase(80, 2500, 520)]
    [TestCase(600, 2500, 600)]
    [Category("SR29")]
    public void The_bounds_reach_as_far_as_the_sample_rate_can_follow(double topKmh, double rateHz, double followedKmh)
    {
        List<OdometryReport> reports = [];
        new OdometryUnit(Tram with { Vehicle = new() { MaxSpeedKmh = topKmh } }, rateHz).Feed(
            new float[(int)rateHz],
            reports.Add
        );
        Assert.That(3.6 * reports[0].Speed.BoundsMps.Max, Is.EqualTo(followedKmh).Within(1e-9));
    }

    [Test]
    [Category("SR29")]
    public void The_watchdog_of_the_live_unit_does_not_stop_at_the_top_speed_either()
    {
        using var live = new LiveUnit(Tram, _ => { }, _ => { });
        live.Watchdog.Pass(
            new OdometryReport(1, UnitState.Nominal, new BoundedSpeed(30, new Interval(29, 31)), default, atRest: false)
        );
        live.Watchdog.Trip();
        Assert.That(live.Watchdog.Last.Speed.BoundsMps.Max, Is.GreaterThan(31));
    }

    [Test]
    public void The_scoring_sees_an_open_hazard_which_is_an_acceleration_limit_that_is_too_low()
    {
        Scenario misled = Runaway with
        {
            Told = Runaway.Configuration with { Vehicle = new() { MaxAccelerationMps2 = 0.3 } },
        };
        List<OdometryReport> reports = [];
        Verdict verdict = new Trial(misled, reports.Add).Verdict;
        int speedMisses = reports.Count(report =>
            !report.Speed.BoundsMps.Contains(misled.TruthAt(report.TimeSeconds).SpeedMps)
        );

        // The limit cuts off the acceleration's bounds at once. The speed's bounds fall behind later.
        Assert.That(verdict.FirstHazard, Does.StartWith("acceleration outside its interval"));
        Assert.That(speedMisses, Is.Positive.And.LessThanOrEqualTo(verdict.Hazards));
    }

    [Test]
    public void Hum_that_the_unit_was_not_told_of_gives_no_lock_at_a_stop()
    {
        Trial misled = WrongSettings
            .All.Single(search => search.Name.StartsWith("crawl magnetic.traction_hz 50", StringComparison.Ordinal))
            .Try(70140);
        Assert.That(misled.Scenario.Told!.Magnetic!.TractionHz, Is.Not.EqualTo(misled.Scenario.FirstTractionHz));
        Assert.That(misled.Verdict.FirstHazard, Is.Null);
    }
}
