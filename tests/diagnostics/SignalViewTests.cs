using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

[Category("SR11")]
public class SignalViewTests
{
    [Test]
    public void It_measures_level_spread_and_noise_as_their_definitions_say()
    {
        var random = new Random(3);
        float[] all = Cycle(0, t => 7 + (40 * t) + (5 * Sine(3, t)) + random.Gauss(), 600);
        var view = new SignalView(Samples);
        for (int cycle = 0; cycle < 6; cycle++)
        {
            view.Update(all.AsSpan(100 * cycle, 100), cycle > 0);
            float[] recent = all[Math.Max(0, 100 * (cycle - 3))..(100 * (cycle + 1))];
            double mean = recent.Average();
            Assert.That(view.Spread, Is.EqualTo(Math.Sqrt(recent.Average(x => (x - mean) * (x - mean)))).Within(1e-3));
        }

        double[] fourth =
        [
            .. Enumerable
                .Range(484, 116)
                .Select(i => (double)all[i] - (4 * all[i - 1]) + (6 * all[i - 2]) - (4 * all[i - 3]) + all[i - 4]),
        ];
        Assert.That(view.Roughness.ToArray(), Is.EqualTo(fourth).Within(1e-3));
        Assert.That(view.Noise, Is.EqualTo(Math.Sqrt(fourth[16..].Average(x => x * x) / 70)).Within(1e-4));
        Assert.That(view.Mean, Is.EqualTo(all[500..].Average()).Within(1e-4));
    }

    [Test]
    public void After_a_break_it_sees_no_jump_at_the_seam([Values(10, 100)] int samples)
    {
        var view = new SignalView(Samples);
        view.Update(Cycle(0, _ => -50, samples), false);
        view.Update(Cycle(0, t => 9 + (samples == 10 ? 0 : 2000 * t), samples), false);
        Assert.That(view.Roughness.ToArray(), Is.All.EqualTo(0).Within(1e-3));
    }

    [Test]
    public void Noise_is_white_and_silent_until_a_signal_reaches_into_it()
    {
        Assert.That(
            (View(1).NoiseIsWhite, View(1).Silent, View(1, 0.5).Silent, View(1, 1.3).Silent),
            Is.EqualTo((true, true, true, false))
        );
        Assert.That(
            (View(1, 0.5, hertz: 300).NoiseIsWhite, View(1, 3, hertz: 300).NoiseIsWhite),
            Is.EqualTo((true, false))
        );
        Assert.That((View(0).NoiseIsWhite, View(0).Silent), Is.EqualTo((false, false)), "a frozen value is not noise");
    }

    [Test]
    public void The_floor_is_the_mean_of_half_a_second_and_then_follows_over_a_minute()
    {
        var floor = new NoiseFloor();
        Repeat(20, () => floor.Update(View(0, 5, hertz: 300)));
        Repeat(9, () => floor.Update(View(1)));
        floor.Update(View(11));
        Assert.That(floor.Ratio, Is.EqualTo(1));
        floor.Update(View(4));
        Assert.That(floor.Ratio, Is.EqualTo(2).Within(1e-5));
        floor.Update(View(4));
        Assert.That(floor.Ratio, Is.EqualTo(4 / (2 + (2 / 1200.0))).Within(1e-5));
    }

    [TestCase(3.1)]
    [TestCase(0.32)]
    public void The_floor_does_not_follow_a_failure(double ratio)
    {
        NoiseFloor floor = Floor(1, ratio);
        Repeat(20, () => floor.Update(View(ratio)));
        Assert.That(floor.Ratio, Is.EqualTo(ratio).Within(1e-5));
    }

    [Test]
    public void Nor_a_change_of_exactly_a_factor_of_three([Values(1, 9)] double noise)
    {
        var floor = new NoiseFloor();
        Repeat(10, () => floor.Update(Exact(3, 3)));
        Repeat(2, () => floor.Update(Exact(noise, noise)));
        Assert.That(floor.Ratio, Is.EqualTo(noise / 3));
    }

    [Test]
    public void A_frozen_field_hints_at_nothing() =>
        Assert.That(new MotionHint() is var hint ? First(30, _ => hint.Step(Exact(0, 0, mean: 6))) : -1, Is.Zero);

    [TestCase(0.9, 0, false)]
    [TestCase(1.3, 0, true)]
    [TestCase(-1.3, 0, true)]
    [TestCase(2.8, 20, false)]
    [TestCase(3.3, 20, true)]
    public void A_field_that_shifts_by_more_than_its_hum_and_noise_hints_at_motion(double shift, double hum, bool hints)
    {
        var hint = new MotionHint();
        SignalView before = View(1, hum, 50);
        SignalView after = View(1, hum, 50 + (shift * (hum == 0 ? View(1).Noise : 1)));
        Assert.That(First(12, cycle => hint.Step(cycle < 6 ? before : after)), Is.EqualTo(hints ? 12 : 0));
        Assert.That(First(20, _ => !hint.Step(after)), Is.EqualTo(hints ? 7 : 1));
    }

    [Test]
    public void A_fault_is_raised_by_a_surplus_of_bad_cycles_and_cleared_by_an_unbroken_run_of_good_ones()
    {
        static string Run(string findings)
        {
            var persistence = new Persistence(3, 2);
            return string.Concat(
                findings.Select(c =>
                    persistence.Step(
                        c == 'b' ? Finding.Bad
                        : c == 'g' ? Finding.Good
                        : Finding.Unknown
                    )
                        ? '1'
                        : '0'
                )
            );
        }

        Assert.That(Run("gg?bbgb?bbbbg??bg?ggg"), Is.EqualTo("000000000111111111000"));
        Assert.That(Run("bbbgg?g"), Is.EqualTo("0011000"));
    }
}
