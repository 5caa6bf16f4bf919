using Odometry.Simulator;

namespace Odometry.ChannelA.Tests;

/// <summary>
/// A coil whose band ends below half the sample rate. Its noise is as dense as a white noise of power 1.
/// </summary>
[Category("SR10")]
[TestFixture(300, 2000)]
[TestFixture(300, 20_000)]
[TestFixture(600, 2500)]
[TestFixture(2000, 11_025)]
public class CoilNoiseTests(double bandwidthHz, double rateHz)
{
    [Test]
    public void Noise_alone_is_silence() => Assert.That(Play(400, (_, _) => 0)[8..], Is.All.EqualTo(CoilSignal.Silent));

    [Test]
    public void A_weak_slow_wave_is_a_fade() =>
        Assert.That(Play(60, (t, _) => 2 * Math.Sin(2 * Math.PI * 3 * t))[8..], Is.All.EqualTo(CoilSignal.Faded));

    [Test]
    public void Uneven_fasteners_are_never_noise([Values(20, 40, 60, 100, 160, 240)] double hertz) =>
        Assert.That(
            Play(60, (t, dice) => (30 * Wave(hertz * t)) + (20 * Wave(2 * hertz * t)) + (8 * dice.Gauss()))[8..],
            Is.All.EqualTo(CoilSignal.Fast)
        );

    [Test]
    public void A_shock_does_not_turn_a_slow_wave_into_silence() =>
        Assert.That(
            Play(60, (t, _) => (2 * Wave(3 * t)) + (t is > 1.024 and < 1.025 ? 300 : 0)),
            Has.None.EqualTo(CoilSignal.Silent)
        );

    private static double Wave(double turns) => Math.Sin(2 * Math.PI * turns);

    private CoilSignal[] Play(int cycles, Func<double, Dice, double> signal)
    {
        var dice = new Dice(3);
        var band = new SensorBand(bandwidthHz, rateHz);
        var fade = new FadeDetector(rateHz, highpassHz: 3.3);
        var samples = new float[(int)(rateHz / 20)];
        var seen = new CoilSignal[cycles];
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = (float)band.Pass(dice.Gauss() + signal(((cycle * samples.Length) + i) / rateHz, dice));
            }

            fade.Append(samples, trusted: true);
            seen[cycle] = fade.Signal;
        }

        return seen;
    }
}
