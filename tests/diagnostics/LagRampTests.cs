namespace Odometry.Diagnostics.Tests;

/// <summary>The early warning from the host's clock.</summary>
[Category("SR12")]
public class LagRampTests
{
    [TestCase(0.011, 0.011)]
    [TestCase(0.009, 0)]
    [TestCase(0.49, 0.49)]
    [TestCase(0.51, 0)]
    [TestCase(-0.2, 0.25)]
    [TestCase(-0.9, 0, Description = "a backlog")]
    public void A_lag_that_leaves_its_level_on_a_line_gives_the_error_of_the_rate(double slope, double error) =>
        Assert.That(Suspicions(100, 40, cycle => slope * 0.05 * cycle)[^1], Is.EqualTo(error).Within(1e-9));

    [Test]
    public void It_is_suspected_from_its_third_cycle_and_kept_for_ten_seconds_once_it_has_run_for_three(
        [Values(40, 200)] int levelCycles,
        [Values(20, 60)] int length
    )
    {
        double[] errors = Suspicions(levelCycles, 220, cycle => cycle > length ? 0 : 0.01 * cycle);
        Assert.That(
            errors[..(length + 1)],
            Is.EqualTo(
                    Enumerable
                        .Range(1, length + 1)
                        .Select(cycle => cycle >= 3 && (cycle <= length || length == 60) ? 0.2 : 0)
                )
                .Within(1e-9)
        );
        Assert.That(errors[198..200].Select(error => error > 0.19), Is.EqualTo(new[] { length == 60, false }));
    }

    [Test]
    public void Nothing_is_suspected_before_there_is_a_level() =>
        Assert.That(Suspicions(0, 42, cycle => cycle < 40 ? 0 : 0.01 * (cycle - 39)), Is.All.Zero);

    [TestCase(0.03, 7)]
    [TestCase(0.1, 3)]
    public void It_must_stand_out_of_the_jitter_by_three_standard_deviations(double slope, int cycles) =>
        Assert.That(
            Array.FindIndex(Suspicions(100, 20, cycle => slope * 0.05 * cycle, jitter: 0.0055), error => error > 0) + 1,
            Is.EqualTo(cycles)
        );

    // 3 * 0.05 * sqrt(2870 + 210^2 / 40) / (2870 * 0.05) = 0.0659, where 210 is the sum of 1 to 20, and 2870 that of
    // their squares.
    [TestCase(0.0665, true)]
    [TestCase(0.0652, false)]
    public void The_uncertainty_of_the_level_counts_in_every_cycle_of_the_line(double slope, bool suspected) =>
        Assert.That(Suspicions(40, 20, cycle => slope * 0.05 * cycle, jitter: 0.05)[^1] > 0, Is.EqualTo(suspected));

    [TestCase(0.0019, true)]
    [TestCase(0.0022, false)]
    public void It_must_not_scatter_twice_as_much_as_before(double scatter, bool suspected) =>
        Assert.That(
            Suspicions(100, 30, cycle => (0.01 * cycle) + (cycle % 2 == 0 ? scatter : -scatter))[^1] > 0,
            Is.EqualTo(suspected)
        );

    [Test]
    public void A_host_that_turns_busy_or_stalls_is_not_a_clock()
    {
        var random = new Random(1);
        Assert.That(Suspicions(100, 100, _ => 0.03), Is.All.Zero);
        Assert.That(Suspicions(100, 100, cycle => Math.Max(0, 0.14 - (0.05 * cycle))), Is.All.Zero);
        Assert.That(
            Suspicions(0, 5000, _ => 0.02 * random.NextDouble()).Count(error => error > 0),
            Is.LessThan(25),
            "jitter alone, in under 0.5 % of cycles"
        );
    }

    [Test]
    public void The_monitor_passes_the_suspicion_on_and_raises_no_fault_for_it()
    {
        var monitor = new HostClockMonitor();
        Faults[] faults = [.. Enumerable.Range(0, 60).Select(cycle => monitor.Step(0.005 * Math.Max(0, cycle - 50)))];
        Assert.That((faults.Max(), monitor.Suspected), Is.EqualTo((Faults.None, 0.1)).Within(1e-9));
    }

    /// <summary>
    /// The suspicion in each cycle of a change, counted from 1, that follows a level lag with an alternating jitter.
    /// </summary>
    private static double[] Suspicions(int levelCycles, int cycles, Func<int, double> change, double jitter = 0)
    {
        var ramp = new LagRamp();
        return
        [
            .. Enumerable
                .Range(1 - levelCycles, levelCycles + cycles)
                .Select(cycle =>
                    ramp.Step(
                        7
                            + (
                                cycle > 0 ? change(cycle)
                                : cycle % 2 == 0 ? jitter
                                : -jitter
                            )
                    )
                )
                .ToArray()[levelCycles..],
        ];
    }
}
