using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>
/// What tells a faded coil, a tone and ordinary noise apart. Signals are tones in a noise of power 1.
/// </summary>
[Category("SR10")]
public class CoilWatchTests
{
    [Test]
    public void Noise_is_silence_once_it_has_filled_the_window_without_a_break()
    {
        var coil = new Coil();
        Assert.That(
            (coil.Play(7).Silent, coil.Play(1).Silent, coil.Fade.Faded, coil.Fade.CutOff),
            Is.EqualTo((false, true, true, false))
        );
        Assert.That(
            (coil.Play(1, trusted: false).Silent, coil.Play(7).Low, coil.Play(1).Low),
            Is.EqualTo((false, false, true))
        );
    }

    [TestCase(0.2, 5, true, true, true)]
    [TestCase(0.7, 5, false, true, true)]
    [TestCase(800, 2.5, false, true, false)]
    [TestCase(55, 2.5, false, true, true, Description = "below 33 dB")]
    [TestCase(70, 2.5, false, true, false)]
    [TestCase(20, 5, false, true, true)]
    [TestCase(20, 6, false, false, false)]
    [TestCase(0.7, 40, false, true, true, Description = "a ripple within the noise")]
    [TestCase(1.3, 40, false, false, false)]
    public void A_fade_is_slow_and_weak(double amplitude, double hertz, bool silent, bool low, bool faded)
    {
        FadeDetector fade = new Coil().Play(8, amplitude, hertz);
        Assert.That(
            (fade.Silent || hertz == 40, fade.Low, fade.Faded),
            Is.EqualTo((silent || hertz == 40, low, faded))
        );
        Assert.That(fade.Power, Is.EqualTo(1 + (amplitude * amplitude / 2)).Within(15).Percent);
    }

    [TestCase(19, true, false)]
    [TestCase(23, false, false)]
    [TestCase(27, false, true)]
    public void Passing_fasteners_set_the_measure_of_weak_and_loud(double amplitude, bool faded, bool loud)
    {
        var coil = new Coil();
        coil.Play(20, 20, 40);
        coil.Play(1, trusted: false);
        Assert.That((coil.Play(8, amplitude, 2.5).Faded, coil.Fade.Loud), Is.EqualTo((faded, loud)));
    }

    [Test]
    public void That_measure_rises_by_one_per_cent_a_cycle_and_falls_by_three()
    {
        var coil = new Coil();
        Assert.That(coil.Play(8, 200, 40).Loud, "the first signal may be a frog's");
        Assert.That((coil.Play(115, 200, 40).Loud, coil.Play(30, 200, 40).Loud), Is.EqualTo((true, false)));
        coil.Play(100, 200, 40);
        coil.Play(8, 100, 40);
        Assert.That(coil.Play(8, 200, 40).Loud, Is.False);
        coil.Play(40, 100, 40);
        Assert.That(coil.Play(8, 200, 40).Loud);
    }

    [Test]
    public void Silence_within_seven_tenths_of_a_second_of_passing_fasteners_is_a_cut()
    {
        var coil = new Coil();
        coil.Play(20, 20, 40);
        Assert.That(
            Enumerable.Range(1, 30).Where(_ => coil.Play(1).CutOff).ToArray(),
            Is.EqualTo(Enumerable.Range(8, 11))
        );
    }

    [TestCase(0, 3.8, false)]
    [TestCase(0, 4.2, true)]
    [TestCase(0, 1 / 4.2, true)]
    [TestCase(19, 1.7, false)]
    [TestCase(20, 1.7, true)]
    [TestCase(20, 1 / 1.7, true)]
    [TestCase(20, 1.4, false)]
    public void One_coil_is_louder_beyond_any_gain_or_beyond_what_was_learnt_under_a_lock(
        int lockedCycles,
        double ratio,
        bool louder
    )
    {
        var balance = new CoilBalance();
        double usual = lockedCycles > 0 ? 2 : 1;
        Repeat(balance, 50, 3, locked: false);
        Repeat(balance, lockedCycles, usual, locked: true);
        Assert.That(Repeat(balance, 1, usual * ratio, locked: false), Is.EqualTo(louder));
    }

    [Test]
    public void A_change_of_gain_becomes_usual_after_eleven_seconds_with_no_lock()
    {
        var balance = new CoilBalance();
        Repeat(balance, 300, 1, locked: true);
        Assert.That(
            (Repeat(balance, 200, 2, locked: false), Repeat(balance, 30, 2, locked: false)),
            Is.EqualTo((true, false))
        );
    }

    [Test]
    public void A_turnout_that_is_loud_in_both_coils_is_no_tone()
    {
        var balance = new CoilBalance();
        balance.Step(new Coil().Play(8, 900, 40), new Coil().Play(8, 200, 40), locked: true);
        Assert.That(balance.OneIsLouder, Is.False);
        balance.Step(new Coil().Play(8, 200, 40), new Coil().Play(8, 20, 40), locked: true);
        Assert.That(balance.OneIsLouder);
    }

    [Test]
    public void A_new_lock_guesses_its_noise_cautiously_until_ten_metres_have_been_learnt()
    {
        var noise = new NoiseMemory();
        noise.Restart(0.001, 5);
        Assert.That((noise.Mismatch, noise.FastenerPower, noise.IsDrownedByTone(0)), Is.EqualTo((0.02, 5, false)));
        noise.Learn(0.02, 0.01, 5, 10);
        noise.Restart(0.04, 9);
        Assert.That((noise.Mismatch, noise.FastenerPower, noise.IsDrownedByTone(0)), Is.EqualTo((0.08, 5, false)));
        noise.Learn(0.04, 0.01, 19, 10);
        noise.Restart(0.3, 1);
        Assert.That(
            (noise.Mismatch, noise.FastenerPower, noise.IsDrownedByTone(0.85), noise.IsDrownedByTone(0.83)),
            Is.EqualTo((0.04, 10, false, true)).Within(1e-12)
        );
    }

    [Test]
    public void A_frog_does_not_raise_the_noise_of_the_fasteners_after_it()
    {
        var noise = new NoiseMemory();
        noise.Restart(0, 1);
        noise.Learn(0.02, 0.002, 1, 100);
        (double, double) before = (noise.Mismatch, noise.ShareInDelay);
        noise.Learn(0.07, 0.07, 20, 2);
        Assert.That((noise.Mismatch, noise.ShareInDelay), Is.EqualTo(before));
    }

    [TestCase(0.08, 0.04)]
    [TestCase(0.081, 0.021)]
    public void A_tone_is_learnt_twenty_times_more_slowly_than_the_track(double mismatch, double learnt)
    {
        var noise = new NoiseMemory();
        noise.Restart(0, 1);
        noise.Learn(mismatch, 0, 1, 5);
        Assert.That(noise.Mismatch, Is.EqualTo(learnt).Within(1e-12));
    }

    [TestCase(0.005, 0.25)]
    [TestCase(0, 0.04)]
    public void The_share_of_the_mismatch_in_the_delay_is_what_the_pieces_scatter(double scatter, double share)
    {
        var noise = new NoiseMemory();
        noise.Restart(0, 1);
        noise.Learn(0.02, scatter, 1, 1000);
        Assert.That(
            (noise.ShareInDelay, noise.IsDrownedByTone(0.89), noise.IsDrownedByTone(0.87)),
            Is.EqualTo((share, false, true)).Within(1e-6)
        );
    }

    private static bool Repeat(CoilBalance balance, int cycles, double powerRatio, bool locked)
    {
        FadeDetector front = new Coil().Play(8, 20 * Math.Sqrt(powerRatio), 40);
        FadeDetector rear = new Coil().Play(8, 20, 40);
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            balance.Step(front, rear, locked);
        }

        return balance.OneIsLouder;
    }

    private sealed class Coil
    {
        private readonly Dice dice = new(5);
        private int taken;

        public FadeDetector Fade { get; } = new(2000, 3.3);

        public FadeDetector Play(int cycles, double amplitude = 0, double hertz = 0, bool trusted = true)
        {
            for (int cycle = 0; cycle < cycles; cycle++)
            {
                Fade.Append(
                    [
                        .. Enumerable
                            .Range(0, 100)
                            .Select(_ =>
                                (float)(dice.Gauss() + (amplitude * Math.Sin(2 * Math.PI * hertz * taken++ / 2000)))
                            ),
                    ],
                    trusted
                );
            }

            return Fade;
        }
    }
}
