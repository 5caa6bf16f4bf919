using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

[Category("SR11")]
public class SensorMonitorTests
{
    private static readonly SignalView Quiet = View(1, offset: 100),
        Loud = View(1, 20, 100);
    private static readonly NoiseFloor Usual = Floor();

    [Test]
    public void A_hundred_equal_samples_are_stuck_across_any_cycles()
    {
        static int Raised(params float[][] cycles)
        {
            var monitor = new StuckMonitor(1000);
            return First(cycles.Length, cycle => monitor.Step(cycles[cycle]));
        }

        static float[] Run(int length, float value = 5) => [.. Enumerable.Repeat(value, length)];
        Assert.That(Raised([1, .. Run(99)], [2, .. Run(100)]), Is.EqualTo(2));
        Assert.That(Raised([1, .. Run(40)], Run(59), Run(1)), Is.EqualTo(3));
        Assert.That(Raised(Run(60), Run(60, 6), [1, .. Run(60, 6)], Run(39, 6)), Is.Zero);
        Assert.That(Raised(Run(100)), Is.EqualTo(1));
    }

    [TestCase(100, 10, 8)]
    [TestCase(100, 9, 0)]
    [TestCase(40, 8, 8)]
    [TestCase(40, 7, 0)]
    public void A_tenth_of_the_samples_at_the_extremes_is_saturation(int samples, int clipped, int raisedAt)
    {
        var monitor = new SaturationMonitor();
        float[] cycle =
        [
            100,
            100,
            100,
            .. Enumerable.Range(101, samples - clipped).Select(i => (float)i),
            .. Enumerable.Repeat(400f, clipped - 3),
        ];
        Assert.That(First(20, _ => monitor.Step(cycle)), Is.EqualTo(raisedAt));
    }

    [TestCase(8, 0)]
    [TestCase(9, 8)]
    public void A_coarsely_digitised_signal_is_not_saturated(int steps, int raisedAt)
    {
        var monitor = new SaturationMonitor();
        Assert.That(
            First(20, _ => monitor.Step([.. Enumerable.Range(0, 100).Select(i => 50 + (2f * Math.Min(i / 2, steps)))])),
            Is.EqualTo(raisedAt)
        );
    }

    [Test]
    public void Saturation_clears_on_a_living_signal_and_not_on_a_frozen_one()
    {
        var monitor = new SaturationMonitor();
        Repeat(8, () => monitor.Step([.. Noisy(1, 100).Select(x => Math.Clamp(x, -90, 90))]));
        Assert.That(First(150, _ => !monitor.Step(new float[100])), Is.Zero);
        Assert.That(First(150, _ => !monitor.Step(Noisy(1))), Is.EqualTo(Persistence.RecoveryCycles));
    }

    [TestCase(3.1, 3.1, 1, 1, 6, Description = "against its own floor")]
    [TestCase(2.9, 2.9, 1, 1, 0)]
    [TestCase(8.2, 1, 1, 1, 6, Description = "against its partner, from power-up")]
    [TestCase(15.6, 1, 2, 1, 0)]
    [TestCase(9, 1, 0, 1, 0, Description = "a stuck partner is no reference")]
    [TestCase(9, 1, 1, 0.3, 0, Description = "nor is a dead one")]
    public void Noise_far_above_the_usual_is_a_fault(
        double noise,
        double ratio,
        double partnerNoise,
        double partnerRatio,
        int raisedAt
    )
    {
        var monitor = new NoiseMonitor();
        SignalView own = View(noise);
        NoiseFloor floor = Floor(1, ratio);
        SignalView partner = View(partnerNoise);
        NoiseFloor partnerFloor = Floor(1, partnerRatio);
        Assert.That(First(20, _ => monitor.Step(own, floor, partner, partnerFloor)), Is.EqualTo(raisedAt));
    }

    [Test]
    public void A_fast_signal_is_not_noise()
    {
        var monitor = new NoiseMonitor();
        SignalView fast = View(1, 200, hertz: 300);
        Assert.That(First(20, _ => monitor.Step(fast, Floor(1, 5), Quiet, Usual)), Is.Zero);
    }

    [Test]
    public void A_silent_sensor_is_dead_if_its_noise_has_gone_or_its_partner_has_much_more([Values] bool magnetometer)
    {
        Assert.That(Dead(magnetometer, Quiet, Quiet, floor: Floor(1, 0.32)), Is.EqualTo(DeadMonitor.RaiseCycles));
        Assert.That(Dead(magnetometer, Quiet, Quiet, floor: Floor(1, 0.35)), Is.Zero);
        Assert.That(Dead(magnetometer, Loud, Quiet, floor: Floor(1, 0.1)), Is.Zero, "it has a signal");
        Assert.That(
            ((double[])[3.4, 3.6, 7.9, 8.1]).Select(factor =>
                Dead(magnetometer, View(2, offset: 100), View(2 * factor))
            ),
            Is.EqualTo(new[] { 0, 10, 10, 0 })
        );
        Assert.That(
            Dead(magnetometer, Quiet, View(5), partnerFloor: Floor(1, 1.6)),
            Is.Zero,
            "the partner's noise is unusual"
        );
    }

    [Test]
    public void A_magnetometer_without_the_Earths_field_is_dead([Values] bool magnetometer) =>
        Assert.That(
            (Dead(magnetometer, View(1), Quiet), Dead(magnetometer, View(1, offset: -2), Quiet)),
            Is.EqualTo((magnetometer ? 10 : 0, 0))
        );

    [Test]
    public void A_sensor_that_lacks_its_partners_signal_is_dead_and_a_coil_only_in_motion()
    {
        Assert.That(
            (Dead(true, Quiet, Loud, moving: false), Dead(true, View(2, offset: 100), View(2, 10))),
            Is.EqualTo((10, 0))
        );
        Assert.That((Dead(false, Quiet, Loud), Dead(false, Quiet, Loud, moving: false)), Is.EqualTo((10, 0)));
        Assert.That(Dead(true, Quiet, View(20)), Is.Zero, "the partner is only noisy");
    }

    [TestCase(20, 20, true, 10, Description = "cut off")]
    [TestCase(20, 2, true, 10, Description = "cut off within the last cycle")]
    [TestCase(2, 20, true, 10)]
    [TestCase(2, 2, true, 129, Description = "faded out")]
    [TestCase(20, 20, false, 129, Description = "silent before the partner grew loud")]
    public void A_coil_that_may_be_crawling_past_a_track_circuit_gets_six_seconds(
        double before,
        double last,
        bool partnerWasLoud,
        int raisedAt
    )
    {
        var monitor = new DeadMonitor(isMagnetometer: false);
        foreach (SignalView own in new[] { View(1, before), View(1, last) })
        {
            monitor.Step(own, Usual, Quiet, Usual, moving: true);
        }

        Repeat(partnerWasLoud ? 0 : 200, () => monitor.Step(Quiet, Usual, Quiet, Usual, moving: true));
        Assert.That(First(200, _ => monitor.Step(Quiet, Usual, Loud, Usual, moving: true)), Is.EqualTo(raisedAt));
        Assert.That(
            First(200, _ => !monitor.Step(Quiet, Usual, Quiet, Usual, moving: true)),
            Is.Zero,
            "silence clears nothing"
        );
        Assert.That(
            First(200, _ => !monitor.Step(Loud, Usual, Loud, Usual, moving: true)),
            Is.EqualTo(Persistence.RecoveryCycles)
        );
    }

    [TestCase(0, 1, 0, 0, 5, Description = "the same noise, standing")]
    [TestCase(0, 2, 0, 0, 0)]
    [TestCase(30, 2, 0, 0, 5, Description = "the same signal with a noise of its own")]
    [TestCase(30, 2, 0.06, 0, 0)]
    [TestCase(30, 2, 0, 0.3, 5)]
    [TestCase(30, 2, 0, 1, 0, Description = "another offset")]
    [TestCase(2.2, 2, 0, 0, 0, Description = "too little signal to tell")]
    public void One_input_that_carries_the_other_is_a_copy(
        double spread,
        int rearSeed,
        double phase,
        double offset,
        int raisedAt
    )
    {
        var monitor = new CopyMonitor();
        SignalView front = View(1, spread, 9);
        SignalView rear = View(1, spread, 9 + offset, rearSeed, phase: phase);
        Assert.That(
            First(20, _ =>
                monitor.Step(Noisy(1, spread, 9), Noisy(1, spread, 9 + offset, rearSeed, phase: phase), front, rear)
            ),
            Is.EqualTo(raisedAt)
        );
    }

    [TestCase(0.08, 1, 5)]
    [TestCase(0.12, 1, 0)]
    public void Where_the_signal_hides_the_noise_a_copy_agrees_to_a_tenth(double phase, int seed, int raisedAt)
    {
        var monitor = new CopyMonitor();
        SignalView front = View(0.1, 30, hertz: 300);
        SignalView rear = View(0.1, 30, 0, seed, 300, phase);
        Assert.That(
            First(20, _ => monitor.Step(Noisy(0.1, 30, hertz: 300), Noisy(0.1, 30, 0, seed, 300, phase), front, rear)),
            Is.EqualTo(raisedAt)
        );
    }

    [TestCase(0, 0)]
    [TestCase(300, 7)]
    public void Two_magnetometers_in_one_hum_are_a_copy_only_if_they_agree_as_the_level_moves(
        double slope,
        int raisedAt
    )
    {
        var monitor = new CopyMonitor(seesHum: true);
        var random = new Random(1);
        SignalView front = new(Samples);
        SignalView rear = new(Samples);
        double Field(double t) => 500 + (slope * t) + (40 * Sine(16.7, t)) + random.Gauss();
        bool Step(int cycle)
        {
            float[] atFront = Cycle(cycle, Field);
            float[] atRear = Cycle(cycle, Field);
            front.Update(atFront, cycle > 0);
            rear.Update(atRear, cycle > 0);
            return monitor.Step(atFront, atRear, front, rear);
        }

        Assert.That(First(200, Step), Is.EqualTo(raisedAt).Within(1));
    }

    [Test]
    public void A_copy_is_cleared_only_by_signals_that_differ([Values(0, 30)] double spread)
    {
        var monitor = new CopyMonitor();
        SignalView front = View(1, spread);
        SignalView rear = View(1, spread, seed: 2, phase: 1);
        Repeat(5, () => monitor.Step(Noisy(1), Noisy(1), Quiet, Quiet));
        Assert.That(
            First(150, _ => !monitor.Step(Noisy(1, spread), Noisy(1, spread, seed: 2, phase: 1), front, rear)),
            Is.EqualTo(spread == 0 ? 0 : Persistence.RecoveryCycles)
        );
    }

    [Test]
    public void A_figure_exactly_at_its_threshold_is_no_fault()
    {
        SignalView quiet = Exact(2, 2);
        Assert.That(
            new[]
            {
                Dead(true, quiet, quiet, floor: Ratio(1 / 3.0)),
                Dead(true, quiet, Exact(2, 12)),
                Dead(true, quiet, Exact(7, 7)),
                Dead(true, quiet, Exact(16, 16)),
                Dead(true, quiet, Exact(10, 10), partnerFloor: Ratio(1.5)),
                Dead(true, Exact(2, 2, mean: 2), quiet),
            },
            Is.All.Zero
        );
        static int Noisy(double noise, double ratio, double partnerRatio) =>
            new NoiseMonitor() is var monitor
                ? First(9, _ => monitor.Step(Exact(noise, noise), Ratio(ratio), Exact(2, 2), Ratio(partnerRatio)))
                : 0;
        Assert.That(
            new[] { Noisy(2, 3, 1), Noisy(16, 1, 1), Noisy(99, 1, 1 / 3.0), Noisy(16.1, 1, 1) },
            Is.EqualTo(new[] { 0, 0, 0, 6 })
        );
    }

    [TestCase(7, 0)]
    [TestCase(7.1, 10)]
    public void A_coil_is_cut_off_if_it_had_three_and_a_half_times_its_noise(double spread, int raisedAt)
    {
        var monitor = new DeadMonitor(isMagnetometer: false);
        monitor.Step(Exact(2, spread), Usual, Loud, Usual, moving: true);
        Assert.That(First(20, _ => monitor.Step(Exact(2, 2), Usual, Loud, Usual, moving: true)), Is.EqualTo(raisedAt));
    }

    [TestCase(39, 14, 0)]
    [TestCase(39, 14.1, 10)]
    [TestCase(40, 7.1, 10)]
    public void A_coil_that_crawls_from_fastener_to_fastener_needs_a_cut_twice_as_deep(
        int loudCycles,
        double spread,
        int raisedAt
    )
    {
        var monitor = new DeadMonitor(isMagnetometer: false);
        monitor.Step(Exact(2, 2), Usual, Loud, Usual, moving: false);
        Repeat(loudCycles, () => monitor.Step(Exact(2, spread), Usual, Loud, Usual, moving: true));
        Assert.That(First(20, _ => monitor.Step(Exact(2, 2), Usual, Loud, Usual, moving: true)), Is.EqualTo(raisedAt));
    }

    [TestCase(10.1, 5.9f, 1.9, true, 5)]
    [TestCase(10, 5.9f, 1.9, true, 0)]
    [TestCase(10.1, 6, 1.9, true, 0)]
    [TestCase(10.1, 5.9f, 2, true, 0)]
    [TestCase(10.1, 5.9f, 1.9, false, 0)]
    public void A_copy_has_a_signal_and_agrees_within_the_noise_of_both(
        double spread,
        float apart,
        double offset,
        bool rearIsWhite,
        int raisedAt
    )
    {
        var monitor = new CopyMonitor();
        Assert.That(
            First(9, _ =>
                monitor.Step(
                    new float[100],
                    [.. Enumerable.Repeat(apart, 100)],
                    Exact(3, spread, 0),
                    Exact(4, spread, offset, rearIsWhite, seed: 2)
                )
            ),
            Is.EqualTo(raisedAt)
        );
    }

    private static int Dead(
        bool magnetometer,
        SignalView own,
        SignalView partner,
        NoiseFloor? floor = null,
        NoiseFloor? partnerFloor = null,
        bool moving = true
    )
    {
        var monitor = new DeadMonitor(magnetometer);
        return First(30, _ => monitor.Step(own, floor ?? Usual, partner, partnerFloor ?? Usual, moving));
    }
}
