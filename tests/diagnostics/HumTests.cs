using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

/// <summary>The mains hum as a second clock.</summary>
[Category("SR12")]
public class HumTests
{
    [TestCase(16.7, 1.1, 100)]
    [TestCase(16.7, 0.8, 100)]
    [TestCase(50, 1.02, 100)]
    [TestCase(0, 0.95, 100)]
    [TestCase(50, 1.25, 40)]
    public void A_clock_that_is_off_is_suspected_in_two_searches_and_proven_in_six(
        double tractionHz,
        double ratio,
        int samples
    )
    {
        var monitor = new ClockMonitor(20 * samples, new MagneticSettings { TractionHz = tractionHz });
        Func<int, bool, bool> step = Feed(monitor, Hum((tractionHz > 0 ? tractionHz : 50) * ratio), samples: samples);
        double error = Math.Max(ratio, 1 / ratio) - 1;
        Assert.That(
            First(80, cycle => step(cycle, true) && monitor.Suspected > 0),
            Is.EqualTo(samples == 100 ? 30 : 35)
        );
        Assert.That((monitor.Suspected, monitor.Error), Is.EqualTo((error, 0)).Within(0.005));
        Assert.That(
            First(80, cycle => step(cycle + (samples == 100 ? 30 : 35), true) && monitor.Error > 0),
            Is.EqualTo(20)
        );

        step = Feed(monitor, Hum(tractionHz > 0 ? tractionHz : 50), samples: samples);
        First(40, cycle => !step(cycle, true));
        Assert.That((monitor.Suspected, monitor.Error), Is.EqualTo((0, error)).Within(0.005), "the error is held");
    }

    [Test]
    public void Mains_within_their_tolerance_are_no_fault([Values(0.99, 1, 1.01)] double ratio) =>
        Assert.That(Suspects(Hum(50 * ratio)), Is.False);

    [Test]
    public void One_line_proves_nothing() => Assert.That(Suspects(t => Sine(55, t)), Is.False);

    [TestCase(-1, false)]
    [TestCase(0.3, false)]
    [TestCase(0.5, true)]
    public void Lines_that_are_not_in_step_are_the_tracks(double rearGain, bool suspects) =>
        Assert.That(Suspects(Hum(55), rearGain), Is.EqualTo(suspects));

    [TestCase(0.7, false)]
    [TestCase(0.1, true)]
    public void Lines_with_a_strong_second_harmonic_are_sleepers(double second, bool suspects) =>
        Assert.That(Suspects(t => Sine(55, t) + (second * Sine(110, t)) + (0.2 * Sine(165, t))), Is.EqualTo(suspects));

    [TestCase(1, false)]
    [TestCase(0.004, true)]
    public void The_true_hum_outweighs_lines_that_are_not_much_stronger(double hum, bool suspects) =>
        Assert.That(Suspects(t => (2 * Hum(58)(t)) + (hum * Hum(50)(t))), Is.EqualTo(suspects));

    [TestCase(0.002, false)]
    [TestCase(0.012, true)]
    public void A_line_must_stand_out_of_the_noise(double level, bool suspects) =>
        Assert.That(Suspects(t => level * (Sine(55, t) + Sine(165, t))), Is.EqualTo(suspects));

    [Test]
    public void A_weak_line_is_not_drowned_by_a_steady_field_near_the_end_of_a_16_bit_range() =>
        Assert.That(Suspects(t => 30000 + (0.012 * (Sine(55, t) + Sine(165, t)))));

    [Test]
    public void The_first_search_comes_five_cycles_after_the_window_is_full()
    {
        // At 640 Hz the window's 1024 points are exactly 32 cycles.
        var monitor = new ClockMonitor(640, new MagneticSettings { TractionHz = 50 });
        Func<int, bool, bool> step = Feed(monitor, t => Sine(55, t) + Sine(165, t), samples: 32);
        Assert.That(First(60, cycle => step(cycle, true) && monitor.Suspected > 0), Is.EqualTo(41));
    }

    [Test]
    public void Unusable_samples_start_the_window_again()
    {
        var monitor = new ClockMonitor(RateHz, new MagneticSettings { TractionHz = 50 });
        Func<int, bool, bool> step = Feed(monitor, Hum(55));
        Assert.That(First(80, cycle => step(cycle, cycle != 9) && monitor.Suspected > 0), Is.EqualTo(40));
    }

    [TestCase(50, 1.1, 40, 42)]
    [TestCase(150, 1.03, 40, 42)]
    [TestCase(150, 0.97, 40, 42)]
    [TestCase(50, 1.01, 40, 0)]
    [TestCase(150, 1.03, 15, 0, Description = "it has not been steady for a second")]
    public void A_steady_line_that_changes_its_rate_has_broken(double hertz, double ratio, int onsetCycle, int brokenAt)
    {
        double Line(double t) => Sine(hertz, t + ((ratio - 1) * Math.Max(0, t - (0.05 * onsetCycle))));
        Assert.That(Breaks(Line, Line), Is.EqualTo(brokenAt));
    }

    [Test]
    public void A_line_that_grows_or_changes_in_one_sensor_alone_has_not()
    {
        static double Grown(double t) => Sine(50, t) * (t > 2 ? 4 : 1);
        static double Shifted(double t) => Sine(50, t + (0.1 * Math.Max(0, t - 2)));
        Assert.That(
            (Breaks(Grown, Grown), Breaks(Shifted, t => Sine(50, t)), Breaks(t => Sine(50, t), Shifted)),
            Is.EqualTo((0, 0, 0))
        );
        Assert.That(
            (
                Breaks(Shifted, Shifted, unusableCycle: 30),
                Breaks(Shifted, Shifted, unusableCycle: 41),
                Breaks(Shifted, Shifted, unusableCycle: 10)
            ),
            Is.EqualTo((0, 0, 42))
        );
    }

    // At 1 kHz the search keeps a line inside the spectrum from 13.33 Hz to 376.4 Hz.
    [TestCase(13.4, 3, true)]
    [TestCase(13.3, 3, false)]
    [TestCase(53.7, 7, true)]
    [TestCase(53.8, 7, false)]
    public void Only_lines_that_stay_inside_the_spectrum_are_watched(double hertz, int harmonic, bool suspects)
    {
        var monitor = new ClockMonitor(1000, new MagneticSettings { TractionHz = hertz });

        // A harmonic counts only above the one below it. So the fifth lets the seventh count, and does not itself.
        Func<int, bool, bool> step = Feed(
            monitor,
            t => Sine(1.1 * hertz, t) + Sine(1.1 * (harmonic - 2) * hertz, t) + Sine(1.1 * harmonic * hertz, t),
            samples: 50
        );
        Assert.That(First(40, cycle => step(cycle, true) && monitor.Suspected > 0) > 0, Is.EqualTo(suspects));
    }

    [Test]
    public void Two_lines_of_a_wheel_at_the_ratio_of_two_harmonics_are_no_clock()
    {
        var monitor = new ClockMonitor(RateHz, new MagneticSettings { TractionHz = 50 });
        Func<int, bool, bool> step = Feed(monitor, t => Sine(3 * 55, t) + Sine(5 * 55, t));
        Assert.That(First(100, cycle => step(cycle, true) && monitor.Suspected > 0), Is.LessThanOrEqualTo(0));
    }

    [TestCase(51, true)]
    [TestCase(55, false)]
    public void Beside_a_host_clock_the_hum_proves_nothing_and_suspects_only_a_small_shift(double hertz, bool suspects)
    {
        var monitor = new ClockMonitor(RateHz, new MagneticSettings { TractionHz = 50 }) { HasHostClock = true };
        Func<int, bool, bool> step = Feed(monitor, Hum(hertz));
        First(100, cycle => step(cycle, true) && monitor.Error > 0);
        Assert.That((monitor.Suspected > 0, monitor.Error), Is.EqualTo((suspects, 0.0)));
    }

    [Test]
    public void Lines_that_wander_are_no_clock([Values(0.1, 1.0)] double hertzPerSecond)
    {
        var monitor = new ClockMonitor(RateHz, new MagneticSettings { TractionHz = 50 });
        Func<int, bool, bool> step = Feed(monitor, t => Hum(53)(t + (hertzPerSecond * t * t / 53)));
        Assert.That(
            First(60, cycle => step(cycle, true) && monitor.Error > 0),
            Is.EqualTo(hertzPerSecond < 1 ? 50 : 0)
        );
    }

    [Test]
    public void A_line_whose_phase_moves_on_in_each_cycle_is_steady_and_can_break([Values(45, 52)] double hertz)
    {
        double Line(double t) =>
            Sine(hertz, t + (0.1 * Math.Max(0, t - 2))) + Sine(3 * hertz, t + (0.1 * Math.Max(0, t - 2)));
        Assert.That(Breaks(Line, Line, supplyHz: hertz), Is.InRange(41, 42));
    }

    [Test]
    public void A_line_is_steady_only_in_both_sensors_and_after_a_full_second()
    {
        static Func<double, double> Shifted(double from) => t => Sine(50, t + (0.1 * Math.Max(0, t - from)));
        Assert.That(Breaks(Shifted(2), t => Shifted(2)(t) * (t is > 1.3 and < 1.5 ? 3 : 1)), Is.Zero);
        Assert.That(
            Enumerable.Range(19, 5).Select(cycle => Breaks(Shifted(2), Shifted(2), unusableCycle: cycle)),
            Is.EqualTo(new[] { 42, 42, 0, 0, 0 })
        );
    }

    [Test]
    public void Both_lines_may_break_at_once()
    {
        static double Both(double t) => Hum(50)(t + (0.2 * Math.Max(0, t - 2)));
        Assert.That(Breaks(Both, Both), Is.InRange(41, 42));
    }

    [Test]
    public void A_current_that_is_switched_off_is_no_step_of_the_clock([Values(2, 2.01, 2.02, 2.03, 2.04)] double at)
    {
        double Cut(double t) => t < at ? Hum(50)(t) : 0;
        Assert.That(Breaks(Cut, Cut), Is.Zero);
    }

    private static Func<double, double> Hum(double hertz) =>
        t => Sine(hertz, t) + (0.4 * Sine(3 * hertz, t)) + (0.2 * Sine(5 * hertz, t));

    private static int Breaks(
        Func<double, double> front,
        Func<double, double> rear,
        int unusableCycle = -1,
        double supplyHz = 50
    )
    {
        var watch = new HumWatch(RateHz, supplyHz);
        var random = new Random(1);
        return First(50, cycle =>
            watch.Step(
                Cycle(cycle, t => front(t) + (0.02 * random.Gauss())),
                Cycle(cycle, t => (2 * rear(t)) + (0.02 * random.Gauss())),
                cycle != unusableCycle
            )
        );
    }

    private static bool Suspects(Func<double, double> signal, double rearGain = 1)
    {
        var monitor = new ClockMonitor(RateHz, new MagneticSettings { TractionHz = 50 });
        Func<int, bool, bool> step = Feed(monitor, signal, rearGain);
        return First(40, cycle => step(cycle, true) && monitor.Suspected > 0) > 0;
    }

    private static Func<int, bool, bool> Feed(
        ClockMonitor monitor,
        Func<double, double> signal,
        double rearGain = 1,
        int samples = Samples
    )
    {
        var random = new Random(1);
        return (cycle, usable) =>
        {
            monitor.Step(
                Cycle(cycle, t => 30 + signal(t) + (0.02 * random.Gauss()), samples),
                Cycle(cycle, t => (rearGain * signal(t)) + (0.02 * random.Gauss()), samples),
                usable
            );
            return true;
        };
    }
}
