using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

/// <summary>All monitors together, on sensors of a real bandwidth. Whatever happens does so after 2 s.</summary>
[Category("SR11")]
[Category("SR12")]
[TestFixture(300, 2000)]
[TestFixture(300, 20_000)]
[TestFixture(900, 2500)]
public class FieldConditionTests(double bandwidthHz, double rateHz)
{
    private const double Onset = 2.012;

    /// <summary>The noise of a sensor in digits, as dense as a white noise of this size at 2 kHz.</summary>
    private const double CoilNoise = 20;
    private const double FieldNoise = 2;

    private delegate void Spoil(float[] frame, double[] noise, double seconds);

    [Test]
    public void Healthy_signals_raise_nothing([Values] bool moving) =>
        Assert.That(Run(t => moving ? t : 0, seconds: 6), Is.EqualTo((Faults.None, 0)));

    [Test]
    public void A_noisy_sensor_is_named([Values(1, 2)] int sensor, [Values] bool moving) =>
        Assert.That(
            Run(t => moving ? t : 0, spoil: (frame, noise, _) => frame[sensor] += (float)(9 * noise[sensor])).Faults,
            Is.EqualTo(FaultCatalogue.Of(sensor, SensorFailure.Noisy))
        );

    [Test]
    public void A_dead_sensor_is_named_whatever_noise_is_left(
        [Values(1, 2)] int sensor,
        [Values] bool moving,
        [Values] bool white
    )
    {
        var random = new Random(2);
        Assert.That(
            Run(
                t => moving ? t : 0,
                spoil: (frame, noise, _) => frame[sensor] = (float)(white ? random.Gauss() : noise[3])
            ).Faults,
            Is.EqualTo(FaultCatalogue.Of(sensor, SensorFailure.Dead))
        );
    }

    [Test]
    public void A_frozen_sensor_is_named() =>
        Assert.That(Run(_ => 0, spoil: (frame, _, _) => frame[0] = 0).Faults, Is.EqualTo(Faults.FrontCoilStuck));

    [TestCase(0, Faults.CoilsCopied)]
    [TestCase(2, Faults.MagnetometersCopied)]
    public void A_copy_with_a_noise_of_its_own_is_named(int front, Faults fault) =>
        Assert.That(
            Run(
                t => t,
                spoil: (frame, noise, _) => frame[front + 1] = frame[front] + (float)(noise[front + 1] - noise[front])
            ).Faults,
            Is.EqualTo(fault)
        );

    [Test]
    public void An_old_buffer_is_named([Values] bool moving)
    {
        List<float[]> old = [];
        void Repeat(float[] frame, double[] noise, double seconds)
        {
            old.Add([.. frame]);
            old[(old.Count - 1) % (int)(0.31 * rateHz)].CopyTo(frame, 0);
        }

        Assert.That(Run(t => moving ? t : 0, spoil: Repeat).Faults.HasFlag(Faults.BufferRepeated));
    }

    [Test]
    public void A_sample_gap_is_seen([Values(0.033, 0.21, 0.87)] double lostSeconds) =>
        Assert.That(Run(t => t, lostSeconds: lostSeconds), Is.EqualTo((Faults.SamplesLost, 1)));

    [Test]
    public void Rail_joints_are_no_sample_gaps()
    {
        static double Ringing(double since) => 6000 * Math.Exp(-since / 0.012) * Sine(90, since);
        Assert.That(
            Run(
                t => t,
                (sensor, t) => sensor < 2 && t > 1 ? Ringing(t % 0.2113) * (1 - (0.2 * sensor)) : 0,
                seconds: 5
            ),
            Is.EqualTo((Faults.None, 0))
        );
    }

    [Test]
    public void A_shock_in_two_silent_coils_is_no_copy([Values(300, 1500, 6000)] double size)
    {
        static double Shock(double since) =>
            (Math.Exp(-since / 0.009) * Sine(41, since)) - (0.08 * Math.Exp(-since / 0.126) * Sine(3, since));
        Assert.That(
            Run(_ => 0, (sensor, t) => sensor < 2 && t > Onset ? size * Shock(t - Onset) : 0).Faults,
            Is.EqualTo(Faults.None)
        );
    }

    [Test]
    public void A_strong_tone_in_one_coil_is_no_noise([Values(70, 110, 130, 210)] double hertz) =>
        Assert.That(
            Run(t => t, (sensor, t) => sensor == 1 ? 20_000 * Math.Clamp(t - Onset, 0, 1) * Sine(hertz, t) : 0).Faults,
            Is.EqualTo(Faults.None)
        );

    [Test]
    public void A_step_of_the_direct_current_at_speed_is_no_fault() =>
        Assert.That(
            Run(t => t, (sensor, t) => sensor >= 2 && t > Onset ? 300 * sensor : 0).Faults,
            Is.EqualTo(Faults.None)
        );

    [Test]
    public void A_tone_in_both_magnetometers_is_neither_noise_nor_a_copy([Values(130, 290, 850)] double hertz) =>
        Assert.That(
            Run(t => t, (sensor, t) => sensor >= 2 ? 100 * Math.Clamp(t - Onset, 0, 1) * Sine(hertz, t) : 0),
            Is.EqualTo((Faults.None, 0))
        );

    /// <summary>What a sensor sees of the track after so many seconds at 12 m/s.</summary>
    private static double Track(int sensor, double travel)
    {
        double t = travel - (sensor % 2 * (sensor < 2 ? 0.015 : 0.04));
        return sensor < 2
            ? (travel == 0 ? 0 : (800 * Sine(20, t)) + (300 * Sine(40.7, t)))
            : 3000 + (900 * Sine(0.9, t)) + (400 * Sine(4.3, t)) + (150 * Sine(13.1, t));
    }

    /// <summary>The faults of the whole run, and in how many cycles the bounds allowed for a gap.</summary>
    private (Faults Faults, int Gaps) Run(
        Func<double, double> travel,
        Func<int, double, double>? added = null,
        Spoil? spoil = null,
        double lostSeconds = 0,
        int seconds = 4
    )
    {
        var random = new Random(1);
        SensorBand[] bands = [.. Enumerable.Range(0, 8).Select(_ => new SensorBand(bandwidthHz, rateHz))];
        var monitors = new SignalDiagnostics(rateHz, Sensors.All, new MagneticSettings { TractionHz = 0 }, 1);
        var samples = new CycleSamples(rateHz);
        float[] frame = new float[4];
        double[] noise = new double[4];
        long taken = 0;
        void Take()
        {
            double t = (taken++ / rateHz) - 0.1;
            for (int sensor = 0; sensor < 4; sensor++)
            {
                double hum = sensor < 2 ? 0 : (40 * Sine(50, t)) + (8 * Sine(150, t)) + (5 * Sine(300, t));
                double size = (sensor < 2 ? CoilNoise : FieldNoise) * Math.Sqrt(rateHz / 2000);
                double signal = Track(sensor, travel(t)) + hum + (added?.Invoke(sensor, t) ?? 0);
                noise[sensor] = bands[4 + sensor].Pass(size * random.Gauss());
                frame[sensor] = (float)(bands[sensor].Pass(signal) + noise[sensor]);
            }

            if (t > Onset)
            {
                spoil?.Invoke(frame, noise, t);
            }
        }

        // The sensors settle first.
        Repeat((int)(0.1 * rateHz), Take);
        Faults faults = Faults.None;
        int gaps = 0;
        for (int cycle = 0; cycle < 20 * seconds; cycle++)
        {
            samples.Advance();
            for (int i = 0; i < samples.Count; i++)
            {
                if (taken == (long)((Onset + 0.1) * rateHz))
                {
                    Repeat((int)(lostSeconds * rateHz), Take);
                }

                Take();
                for (int sensor = 0; sensor < 4; sensor++)
                {
                    samples[sensor][i] = MathF.Round(frame[sensor]) + 0f;
                }
            }

            faults |= monitors.Screen(samples);
            gaps += samples.SampleGapSeconds > 0 ? 1 : 0;
        }

        // A spoilt sensor may jump at the onset, which is a gap to the monitors.
        return (FaultCatalogue.RootCauses(spoil is null ? faults : faults & ~Faults.SamplesLost), gaps);
    }
}
