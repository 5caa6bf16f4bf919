namespace Odometry.Contracts.Tests;

[Category("SR01")]
public class IntervalTests
{
    private static readonly Gen<double> Values = Gen.Int[-2000, 2000].Select(i => i / 8.0);
    private static readonly Gen<Interval> Intervals = Gen.Select(Values, Values, (a, b) =>
        new Interval(Math.Min(a, b), Math.Max(a, b))
    );

    [TestCase(2, 1)]
    [TestCase(double.NaN, 1)]
    [TestCase(0, double.NaN)]
    [TestCase(double.NegativeInfinity, 0)]
    [TestCase(0, double.PositiveInfinity)]
    public void Nonsense_is_no_interval(double min, double max) =>
        Assert.That(() => new Interval(min, max), Throws.ArgumentException.With.Message.Contains("is not an interval"));

    [Test]
    public void Both_bounds_are_inclusive() =>
        Assert.That(
            new[] { 0.99, 1, 3, 3.01, double.NaN }.Select(new Interval(1, 3).Contains),
            Is.EqualTo(new[] { false, true, true, false, false })
        );

    [Test]
    public void Width_middle_and_magnitude()
    {
        var interval = new Interval(-7, 3);
        Assert.That(
            (interval.Width, interval.Middle, interval.Magnitude, interval.Mirrored().Magnitude),
            Is.EqualTo((10.0, -2.0, 7.0, 7.0))
        );
        Assert.That(Interval.Around(-2, 5), Is.EqualTo(interval));
    }

    [Test]
    public void Intervals_that_touch_overlap()
    {
        var middle = new Interval(1, 2);
        Assert.That(
            new Interval[] { new(0, 0.9), new(0, 1), new(2, 3), new(2.1, 3) }.Select(middle.Overlaps),
            Is.EqualTo(new[] { false, true, true, false })
        );
    }

    [Test]
    public void The_hull_is_the_smallest_cover() =>
        Gen.Select(Intervals, Intervals)
            .Holds(pair =>
            {
                double[] ends = [.. new[] { pair.Item1.Min, pair.Item1.Max, pair.Item2.Min, pair.Item2.Max }.Order()];
                Assert.That(pair.Item1.Hull(pair.Item2), Is.EqualTo(new Interval(ends[0], ends[3])));
            });

    [Test]
    public void Cutting_keeps_exactly_what_both_hold() =>
        Gen.Select(Intervals, Intervals, Values)
            .Holds(sample =>
            {
                (Interval a, Interval b, double x) = sample;
                Assert.That(a.Overlaps(b) && a.Within(b).Contains(x), Is.EqualTo(a.Contains(x) && b.Contains(x)));
                Assert.That(b.Hull(a.Within(b)), Is.EqualTo(b));
            });

    [Test]
    public void Widening_inflating_and_mirroring_lose_no_value() =>
        Gen.Select(Intervals, Values)
            .Holds(sample =>
            {
                Interval interval = sample.Item1;
                double x = sample.Item1.Clamp(sample.Item2);
                Assert.That(interval.Widened(2), Is.EqualTo(new Interval(interval.Min - 2, interval.Max + 2)));
                Assert.That(
                    interval.Inflated(0.25).Contains(1.25 * x)
                        && interval.Inflated(0.25).Contains(0.75 * x)
                        && interval.Mirrored().Contains(-x)
                );
            });

    [Test]
    public void Inflating_moves_each_bound_by_its_own_size() =>
        Assert.That(new Interval(-8, 4).Inflated(0.25), Is.EqualTo(new Interval(-10, 5)));
}
