using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Odometry.ChannelA.Tests;

/// <summary>The parts of the correlator, against Geistler's equations and against MathNet.</summary>
[Category("SR10")]
public class CorrelatorTests
{
    private const double Rate = 2000;

    [TestCase(11.3)]
    [TestCase(-7.77)]
    public void The_speed_is_the_spacing_over_the_transit_time(double speed)
    {
        (RailWindow window, DelayTracker tracker) = Coils(speed, 0);
        var motion = new Motion(window.NewestSeconds, 1.05 * speed, 0);
        Assert.That(tracker.TryAlign(ref motion, 3, fitAcceleration: false));
        var meter = new TransitMeter(tracker.Comparison, new NoiseMemory(), new EddySettings());
        Assert.That(
            new[] { motion.SpeedMps, meter.Measure(0, 100).SpeedMps },
            Is.All.EqualTo(speed).Within(0.1).Percent
        );
    }

    [Test]
    public void The_quality_is_the_correlation_coefficient_of_equation_2_7()
    {
        (RailWindow window, DelayTracker tracker) = Coils(10, 0.3);
        var motion = new Motion(window.NewestSeconds, 10, 0);
        tracker.TryAlign(ref motion, 5, fitAcceleration: false);
        double expected = Correlation.Pearson(
            window.Front.ToArray().Select(value => (double)value),
            window.Rear.ToArray().Select(value => (double)value)
        );
        Assert.That(tracker.Comparison.Correlation, Is.EqualTo(expected).Within(0.001).And.LessThan(0.99));
    }

    [Test]
    public void The_summit_of_a_cosine_is_exact()
    {
        (double offset, double height) = Summit
            .Through([.. new[] { -1, 0, 1 }.Select(x => (float)(0.9 * Math.Cos(0.7 * (x - 0.3))))])!
            .Value;
        Assert.That(new[] { offset, height }, Is.EqualTo(new[] { 0.3, 0.9 }).Within(1e-5));
        Assert.That(
            new[]
            {
                Summit.Through([0.9f, 0.8f, 0.1f]),
                Summit.Through([0.1f, 0.8f, 0.9f]),
                Summit.Through([-0.9f, -0.8f, -0.9f]),
                Summit.Through([1, 1, 1]),
            },
            Is.All.Null
        );
    }

    [Test]
    public void The_history_gives_exact_means_of_a_parabola_after_many_laps()
    {
        var history = new CoilHistory(100);
        for (int cycle = 0; cycle < 500; cycle++)
        {
            history.Append(
                [.. Enumerable.Range(5 * cycle, 5).Select(n => (float)Math.Pow((n / 100.0) - 24, 2))],
                trusted: true
            );
        }

        float[] means = new float[2];
        history.Means([24.9, 24.5, 23], means);
        Assert.That(means, Is.EqualTo(new[] { (0.729 - 0.125) / 1.2, 1.125 / 4.5 }).Within(1e-4));
        Assert.That(
            new[] { history.OldestSeconds, history.NewestSeconds },
            Is.EqualTo(new[] { 14.79, 24.97 }).Within(1e-9)
        );
    }

    [Test]
    public void The_estimate_extrapolates_the_least_squares_line()
    {
        double[] times = [.. Enumerable.Range(1, 6).Select(i => 0.05 * i)];
        double[] speeds = [20.1, 19.9, 19.9, 19.7, 19.75, 19.6];
        var bounds = new SpeedBounds(new VehicleLimits());
        for (int i = 0; i < times.Length; i++)
        {
            bounds.Add(new Transit(0, 0, times[i], 0, speeds[i], 0.04, 0));
        }

        (double intercept, double slope) = Fit.Line(times, speeds);
        Motion estimate = bounds.Fit(0.35, default)!.Value;
        Assert.That(
            new[] { estimate.SpeedMps, estimate.AccelerationMps2 },
            Is.EqualTo(new[] { intercept + (0.35 * slope), slope }).Within(1e-9)
        );
        Assert.That(
            new[] { 10, 19.5, 30 }.Select(speed => bounds.Admits(new Transit(0, 0, 0.3, 0, speed, 0.04, 0), 0.35)),
            Is.EqualTo(new[] { false, true, false })
        );
        bounds.Add(new Transit(0, 0, 0.35, 0, 30, 0.04, 0));
        Assert.That(bounds.Fit(0.4, estimate), Is.Null);
    }

    private static (RailWindow, DelayTracker) Coils(double speed, double clutter)
    {
        static double Rail(double x) =>
            Math.Sin(2 * Math.PI * x / 0.6)
            + (0.5 * Math.Sin(2 * Math.PI * x / 0.3))
            + (0.3 * Math.Sin(2 * Math.PI * x / 0.43));
        var front = new CoilHistory(Rate);
        var rear = new CoilHistory(Rate);
        double[] places = [.. Enumerable.Range(0, 2000).Select(n => speed * n / Rate)];
        front.Append([.. places.Select(x => (float)Rail(x))], trusted: true);
        rear.Append(
            [.. places.Select(x => (float)((0.8 * Rail(x - 0.18)) + (clutter * Math.Sin(2 * Math.PI * x / 0.37))))],
            trusted: true
        );
        var window = new RailWindow(front, rear);
        return (window, new DelayTracker(window, new EddySettings(), new VehicleLimits()));
    }
}
