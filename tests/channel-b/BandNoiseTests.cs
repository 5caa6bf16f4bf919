using Odometry.ChannelB.Standstill;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>
/// A sensor whose band ends below half the sample rate. Its noise is as dense as a white noise of power 1.
/// </summary>
[Category("SR10")]
[TestFixture(300, 2000)]
[TestFixture(300, 20_000)]
[TestFixture(600, 2500)]
[TestFixture(2000, 11_025)]
public class BandNoiseTests(double bandwidthHz, double rateHz)
{
    [Test]
    public void The_density_is_read_between_the_lines_of_hum_and_a_tone()
    {
        var noise = new BandNoise(rateHz, hasHum: true);
        static double Hum(double t) =>
            Enumerable.Range(0, 6).Sum(k => 300 * Wave(((2 * k) + 1) * 16.7 * t) / Math.Pow(3, k));
        Play(60, (t, _) => 5000 + Hum(t) + (10 * Wave(201 * t)), samples => noise.Append(samples, usable: true));
        Assert.That(noise.Density, Is.InRange(0.7, 2));
    }

    [Test]
    public void The_field_of_a_fast_train_is_not_learnt_as_noise()
    {
        var noise = new BandNoise(rateHz, hasHum: true);
        var track = new SensorBand(90, rateHz);
        Play(100, (_, dice) => track.Pass(300 * dice.Gauss()), samples => noise.Append(samples, usable: true));
        Assert.That(noise.Density, Is.Zero);
    }

    [Test]
    public void A_coil_with_noise_alone_is_silent() => Assert.That(Silences(400, (_, _) => 0)[20..], Is.All.True);

    [Test]
    public void A_coil_with_a_weak_slow_wave_is_not_silent() =>
        Assert.That(Silences(60, (t, _) => 2 * Wave(3 * t)), Is.All.False);

    [Test]
    public void Uneven_fasteners_are_never_silence([Values(20, 40, 60, 100, 160, 240)] double hertz) =>
        Assert.That(
            Silences(60, (t, dice) => (30 * Wave(hertz * t)) + (20 * Wave(2 * hertz * t)) + (8 * dice.Gauss())),
            Is.All.False
        );

    private static double Wave(double turns) => Math.Sin(2 * Math.PI * turns);

    private bool[] Silences(int cycles, Func<double, Dice, double> signal)
    {
        var bound = new CoilSpeedBound(rateHz, 3.3, 0.7);
        List<bool> silences = [];
        Play(cycles, signal, samples =>
        {
            bound.Step(samples, usable: true);
            silences.Add(bound.Silent);
        });
        return [.. silences];
    }

    private void Play(int cycles, Func<double, Dice, double> signal, Action<float[]> take)
    {
        var dice = new Dice(3);
        var band = new SensorBand(bandwidthHz, rateHz);
        var samples = new float[(int)(rateHz / 20)];
        for (int cycle = -1; cycle < cycles; cycle++)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = (float)band.Pass(dice.Gauss() + signal(((cycle * samples.Length) + i) / rateHz, dice));
            }

            // The filter settles in the first cycle.
            if (cycle >= 0)
            {
                take(samples);
            }
        }
    }
}
