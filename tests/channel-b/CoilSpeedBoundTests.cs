using Odometry.ChannelB.Standstill;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>The bound of a low speed from one coil, on tones in unit noise.</summary>
[Category("SR10")]
public class CoilSpeedBoundTests
{
    [Test]
    public void A_whole_window_of_noise_is_silence_and_an_unusable_cycle_starts_it_again()
    {
        var coil = new Coil();
        Assert.That(coil.Play(6).MaxMps, Is.Null);
        Assert.That(
            (coil.Play(1).Silent, coil.Bound.MaxMps, coil.Bound.LikelyMps),
            Is.EqualTo((true, 3.3 * 0.7 / 4, (double?)null))
        );
        coil.Bound.Step([], usable: false);
        Assert.That((coil.Bound.Silent, coil.Play(6).Silent, coil.Play(1).Silent), Is.EqualTo((false, false, true)));
    }

    [TestCase(20 / 7.0, 4)]
    [TestCase(20 / 7.0, 10)]
    [TestCase(30 / 7.0, 10)]
    public void A_faint_tone_bounds_the_speed_by_the_longest_pitch_times_its_frequency(double hertz, double amplitude)
    {
        CoilSpeedBound bound = new Coil().Play(20, hertz, amplitude);
        Assert.That(bound.MaxMps, Is.InRange(0.35 * hertz, 0.8 * hertz));
        Assert.That(bound.LikelyMps, Is.EqualTo(0.9 * 0.7 * hertz / 2.3).Within(20).Percent);
    }

    [Test]
    public void A_loud_tone_may_be_a_frog_and_so_may_what_rings_for_a_second_after_it()
    {
        var coil = new Coil();
        Assert.That(coil.Play(20, 20 / 7.0, 40).MaxMps, Is.EqualTo(2 * 20 / 7.0).Within(10).Percent);
        Assert.That(coil.Play(14, 20 / 7.0, 8).MaxMps, Is.LessThan(2.5));
        coil.Play(14, 20 / 7.0, 130);
        Assert.That(coil.Play(14, 20 / 7.0, 8).MaxMps, Is.EqualTo(2 * 20 / 7.0).Within(10).Percent);
        Assert.That(coil.Play(14, 20 / 7.0, 8).MaxMps, Is.LessThan(2.5));
    }

    [Test]
    public void Loudness_is_judged_against_the_fasteners_that_have_passed_at_speed([Values(9, 40)] double hertz)
    {
        var coil = new Coil();
        Assert.That(coil.Play(30, hertz, 10).MaxMps, Is.Null);
        Assert.That(coil.Play(14, 20 / 7.0, 7).MaxMps, Is.GreaterThan(5));

        // The usual power rises by a hundredth in each cycle, and falls by three.
        coil.Play(200, hertz, 22);
        Assert.That(coil.Play(14, 20 / 7.0, 7).MaxMps, Is.LessThan(2.5));
        coil.Play(60, hertz, 10);
        Assert.That(coil.Play(14, 20 / 7.0, 7).MaxMps, Is.GreaterThan(5));
    }

    [TestCase(40, 20, 22, 36)]
    [TestCase(20 / 7.0, 20, 8, 18)]
    [TestCase(20 / 7.0, 2, 0, 0)]
    public void A_signal_that_ends_at_once_is_cut_off_and_gives_no_bound_for_a_while(
        double hertz,
        double amplitude,
        int least,
        int most
    )
    {
        var coil = new Coil();
        coil.Play(21, hertz, amplitude);
        (bool CutOff, double? Bound)[] after =
        [
            .. Enumerable.Range(0, 50).Select(_ => (coil.Play(1).CutOff, coil.Bound.MaxMps)),
        ];
        Assert.That(Array.FindLastIndex(after, cycle => cycle.CutOff) + 1, Is.InRange(least, most));
        Assert.That(after.Where(cycle => cycle.CutOff).Select(cycle => cycle.Bound), Is.All.Null);
        Assert.That(after[^1].Bound, Is.EqualTo(coil.Bound.SilentMps));
    }

    [Test]
    public void What_hardly_rises_above_the_noise_is_never_taken_for_fasteners_at_speed()
    {
        var coil = new Coil();
        coil.Play(20, 9, 0.5);
        Assert.That(Enumerable.Range(0, 30).Select(_ => coil.Play(1).CutOff), Is.All.False);
    }

    private sealed class Coil
    {
        private readonly Dice dice = new(7);
        private readonly float[] samples = new float[100];
        private int played;

        public CoilSpeedBound Bound { get; } = new(2000, 3.3, 0.7);

        public CoilSpeedBound Play(int cycles, double hertz = 0, double amplitude = 0)
        {
            for (int cycle = 0; cycle < cycles; cycle++)
            {
                for (int i = 0; i < samples.Length; i++)
                {
                    samples[i] = (float)(
                        50 + dice.Gauss() + (amplitude * Math.Sin(2 * Math.PI * hertz * played++ / 2000))
                    );
                }

                Bound.Step(samples, usable: true);
            }

            return Bound;
        }
    }
}
