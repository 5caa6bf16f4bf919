using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>The judge of every campaign, on reports that are made up to be true or to lie.</summary>
public class VerdictTests
{
    /// <summary>It stands for 4 s, and from 6 s to 10 s it has gained 1 m/s in the last second.</summary>
    private static readonly SpeedProfile Start = SpeedProfile.From(0).Hold(4).To(6, 1, 1);

    [TestCase(0.99, 1.01, 0)]
    [TestCase(1.01, 3, 1)]
    [TestCase(-3, 0.99, 1)]
    public void An_acceleration_bound_that_misses_the_speed_gained_is_a_hazard(double min, double max, int hazards)
    {
        Verdict verdict = Judge(report =>
            report.Sequence == 160 ? report with { AccelerationBoundsMps2 = new(min, max) } : report
        );
        Assert.That(
            (verdict.Hazards, verdict.FirstHazard),
            Is.EqualTo((hazards, hazards == 0 ? null : "acceleration outside its interval at 8.00 s"))
        );
    }

    [Test]
    public void The_bounds_are_on_the_mean_of_a_second_and_not_on_the_present()
    {
        // At 5 s the acceleration has reached 1 m/s², and its mean is half of that.
        Verdict verdict = Judge(report =>
            report.Sequence == 100 ? report with { AccelerationBoundsMps2 = new(0.499, 0.501) } : report
        );
        Assert.That(verdict.Hazards, Is.Zero);
    }

    [Test]
    public void In_the_first_second_the_gain_counts_from_time_zero_and_across_a_gap_it_is_unknown()
    {
        var gained = new SpeedGained();
        Assert.That(gained.Add(1, 10.1), Is.Null);
        Assert.That(gained.Add(2, 10.2), Is.EqualTo(0.2).Within(1e-9));
        Assert.That(gained.Add(22, 12.2), Is.Not.Null.And.EqualTo(2).Within(1e-9));
        Assert.That(gained.Add(43, 14), Is.Null);
    }

    [Test]
    public void The_distance_without_a_direction_ends_when_the_interval_leaves_zero()
    {
        // The interval of ±1.01 m/s holds zero until 5.5 s.
        Assert.That(Judge(report => report).Tally.DirectionAfterMetres, Is.EqualTo(Start.At(5.5).Metres).Within(1e-9));
    }

    private static Verdict Judge(Func<OdometryReport, OdometryReport> change)
    {
        var verdict = new Verdict();
        for (int cycle = 1; cycle <= 200; cycle++)
        {
            Kinematics truth = Start.At(cycle * CycleSamples.CycleSeconds);
            var speed = new BoundedSpeed(truth.SpeedMps, Interval.Around(truth.SpeedMps, 1.01));
            var distance = new DistanceCounters(truth.Metres, truth.Metres, truth.Metres, 0);
            var report = new OdometryReport(cycle, UnitState.Nominal, speed, distance, atRest: false)
            {
                AccelerationBoundsMps2 = new(-3, 3),
            };
            verdict.Add(change(report), truth);
        }

        return verdict;
    }
}
