namespace Odometry.Diagnostics.Tests;

/// <summary>SUBSET-026 3.6.8.</summary>
[Category("SR13")]
public class AccuracyMonitorTests
{
    private AccuracyMonitor monitor = null!;
    private double metres,
        behind,
        ahead;

    [SetUp]
    public void Start()
    {
        (monitor, metres, behind, ahead) = (new AccuracyMonitor(), 7000, 4000, 3000);
        Run(1, 0, 0, 0);
    }

    [Test]
    public void Each_side_is_impaired_above_250_m_and_fails_above_1500_m(
        [Values] bool over,
        [Values(10, -10)] double step
    )
    {
        Faults Grow(int cycles, double growth) => Run(cycles, step, over ? growth : 0, over ? 0 : growth);
        Assert.That((Grow(250, 1), Grow(1, 1)), Is.EqualTo((Faults.None, Faults.AccuracyImpaired)));
        Assert.That(
            (Grow(1, 1249), Grow(1, 1)),
            Is.EqualTo((Faults.AccuracyImpaired, Faults.AccuracyImpaired | Faults.AccuracyFailed))
        );
        Assert.That(Grow(2000, 0), Is.EqualTo(Faults.AccuracyFailed), "a failure is held");
    }

    [Test]
    public void The_sides_do_not_add_up_and_the_window_moves_on() =>
        Assert.That(Run(3000, 10, 0.5, 0.5), Is.EqualTo(Faults.None));

    [Test]
    public void The_window_reaches_back_5000_m()
    {
        Run(105, 10, 0, 0);
        Run(1, 10, 200, 0);
        Run(498, 10, 0, 0);
        Assert.That(Run(1, 10, 51, 0), Is.EqualTo(Faults.AccuracyImpaired));
        Assert.That(Run(499, 10, 0, 0), Is.EqualTo(Faults.AccuracyImpaired));
        Assert.That(Run(1, 10, 0, 0), Is.EqualTo(Faults.None), "5000 m within accuracy clear it");
    }

    [Test]
    public void Growth_into_or_out_of_an_invalid_report_does_not_count()
    {
        Run(1, 10, 9000, 9000, valid: false);
        Assert.That(Run(1, 10, 9000, 9000), Is.EqualTo(Faults.None));
    }

    [Test]
    public void The_clearing_distance_counts_from_the_last_cycle_above_the_limit()
    {
        Run(5, 10, 0, 0);
        Run(1, 10, 1, 0);
        Run(400, 10, 0, 0);
        Run(1, 10, 250, 0);
        Assert.That((Run(590, 10, 0, 0), Run(20, 10, 0, 0)), Is.EqualTo((Faults.AccuracyImpaired, Faults.None)));
    }

    [Test]
    [Category("SR20")]
    public void Its_memory_does_not_grow([Values(1, 10)] double step)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        monitor = new AccuracyMonitor();
        long built = GC.GetAllocatedBytesForCurrentThread();
        Run(7000, step, 0, 0);
        Assert.That((GC.GetAllocatedBytesForCurrentThread() - built, built - before < 4000), Is.EqualTo((0, true)));
    }

    private Faults Run(int cycles, double step, double moreBehind, double moreAhead, bool valid = true)
    {
        for (int i = 0; i < cycles; i++)
        {
            (metres, behind, ahead) = (metres + step, behind + moreBehind, ahead + moreAhead);
            monitor.Step(new DistanceCounters(metres, metres - behind, metres + ahead, 2), valid);
        }

        return monitor.Faults;
    }
}
