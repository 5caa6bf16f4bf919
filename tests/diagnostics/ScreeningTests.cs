using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

/// <summary>All monitors together, on a healthy run that goes wrong after 1.5 s.</summary>
[Category("SR11")]
public class ScreeningTests
{
    private const int OnsetCycle = 30;
    private readonly Random random = new(1);

    [Test]
    public void Healthy_signals_raise_nothing(
        [Values(Sensors.All, Sensors.Coils, Sensors.Magnetometers)] Sensors fitted
    ) => Assert.That(Run((_, _) => { }, fitted), Is.EqualTo((Faults.None, fitted, 0.0, 0)));

    [Test]
    public void Each_failure_of_each_sensor_is_named_within_a_second([Range(0, 3)] int sensor, [Range(0, 3)] int kind)
    {
        var failure = (SensorFailure)kind;
        float last = 0;
        (Faults faults, Sensors usable, _, int cycles) = Run(
            (frame, _) =>
                frame[sensor] = failure switch
                {
                    SensorFailure.Dead => (float)(0.1 * random.Gauss()),
                    SensorFailure.Stuck => last = last == 0 ? frame[sensor] : last,
                    SensorFailure.Saturated => Math.Clamp(frame[sensor], sensor < 2 ? -20 : 490, sensor < 2 ? 20 : 510),
                    _ => frame[sensor] + (float)(9 * random.Gauss()),
                }
        );
        Assert.That(
            (FaultCatalogue.RootCauses(faults), usable),
            Is.EqualTo((FaultCatalogue.Of(sensor, failure), Sensors.All & ~CycleSamples.SensorAt(sensor)))
        );
        Assert.That(cycles, Is.InRange(1, 20));
    }

    [TestCase(0, Faults.CoilsCopied, Sensors.RearCoil)]
    [TestCase(2, Faults.MagnetometersCopied, Sensors.RearMagnetometer)]
    public void Of_a_copied_pair_one_sensor_stays_in_use(int front, Faults fault, Sensors dropped) =>
        Assert.That(
            Run((frame, _) => frame[front + 1] = frame[front]),
            Is.EqualTo((fault, Sensors.All & ~dropped, 0.0, 5))
        );

    [Test]
    public void A_coil_that_keeps_its_noise_and_loses_its_signal_is_dead_while_either_magnetometer_shows_motion(
        [Values(2, 3)] int calm
    )
    {
        (Faults faults, _, _, _) = Run(
            (frame, _) => frame[0] = (float)random.Gauss(),
            Sensors.Coils | CycleSamples.SensorAt(calm ^ 1)
        );
        Assert.That(faults, Is.EqualTo(Faults.FrontCoilDead));
    }

    [Test]
    [Category("SR22")]
    public void A_sample_that_is_no_number_costs_its_sensor_that_cycle(
        [Values(float.NaN, float.PositiveInfinity, 1e12f)] float value,
        [Values(29, 5)] int cycle
    ) =>
        Assert.That(
            Run((frame, i) => frame[1] = i == (cycle * Samples) + 3 ? value : frame[1]),
            Is.EqualTo(
                (Faults.SamplesLost, cycle == 29 ? Sensors.All & ~Sensors.RearCoil : Sensors.All, 0.0, cycle + 1)
            )
        );

    [Test]
    [Category("SR12")]
    public void A_sample_gap_allows_for_the_longest_gap() =>
        Assert.That(
            Run((frame, i) => (frame[0], frame[2]) = i > 2950 ? (frame[0] + 90, frame[2] + 90) : (frame[0], frame[2])),
            Is.EqualTo((Faults.SamplesLost, Sensors.All, 0.7, 30))
        );

    [Test]
    [Category("SR12")]
    public void A_repeated_buffer_leaves_no_sensor()
    {
        List<float[]> old = [];
        (Faults faults, Sensors usable, _, _) = Run(
            (frame, i) =>
            {
                old.Add([.. frame]);
                old[i % 400].CopyTo(frame, 0);
            }
        );
        Assert.That((FaultCatalogue.RootCauses(faults), usable), Is.EqualTo((Faults.BufferRepeated, Sensors.None)));
    }

    [Test]
    [Category("SR12")]
    public void A_clock_that_changes_is_first_a_jump_then_a_suspicion_then_a_fault()
    {
        var monitors = new SignalDiagnostics(RateHz, Sensors.All, new MagneticSettings { TractionHz = 0 }, 1);
        var samples = new CycleSamples(RateHz);
        List<(bool Jumped, bool Suspected, Faults Faults)> seen = [];
        for (int cycle = 0; cycle < 100; cycle++)
        {
            static double Hum(double t) => 40 * (Sine(50, t) + (0.3 * Sine(150, t)));
            Faults faults = Screen(monitors, samples, (sensor, t) =>
                500 + (Hum(t + (0.1 * Math.Max(0, t - 2))) * (sensor == 3 ? 1.2 : sensor / 2))
            );
            seen.Add((monitors.ClockJumped, monitors.ClockError > 0, faults));
        }

        Assert.That(
            seen.Distinct(),
            Is.EqualTo(
                new[]
                {
                    (false, false, Faults.None),
                    (true, false, Faults.None),
                    (false, true, Faults.None),
                    (false, true, Faults.SampleClock),
                }
            )
        );
        Assert.That(monitors.ClockError, Is.EqualTo(0.1).Within(0.005));
    }

    [Test]
    public void A_magnetometer_and_no_coil_needs_the_Earths_field([Range(0, 3)] int sensor) =>
        Assert.That(
            Run((frame, _) => frame[sensor] = (float)random.Gauss(), CycleSamples.SensorAt(sensor)).Item1,
            Is.EqualTo(sensor < 2 ? Faults.None : FaultCatalogue.Of(sensor, SensorFailure.Dead))
        );

    [Test]
    public void A_sensor_is_not_held_against_a_partner_without_samples([Range(0, 3)] int sensor) =>
        Assert.That(
            Run((frame, _) => (frame[sensor], frame[sensor ^ 1]) = (500 + (float)random.Gauss(), float.NaN)).Item1,
            Is.EqualTo(Faults.SamplesLost)
        );

    [Test]
    public void One_pair_alone_is_checked_for_a_copy() =>
        Assert.That(
            Run((frame, _) => frame[3] = frame[2], Sensors.Magnetometers).Item1,
            Is.EqualTo(Faults.MagnetometersCopied)
        );

    [Test]
    [Category("SR12")]
    public void Sensors_that_were_missing_or_faulty_are_no_evidence_of_a_sample_gap([Range(0, 2)] int how) =>
        Assert.That(
            Run(
                (frame, i) =>
                    (frame[0], frame[1]) =
                        how == 0
                            ? (
                                i / Samples == 28 ? (float.NaN, float.NaN)
                                : i > 2950 ? (frame[0] + 90, frame[1] + 90)
                                : (frame[0], frame[1])
                            )
                        : how == 1 ? (frame[0] + (i > 2950 ? 90 : 0), frame[0] + (i > 2950 ? 90 : 0))
                        : (
                            i > 2950 ? frame[0] + 90 : frame[0],
                            i == 2999 ? float.NaN
                            : i > 2950 ? frame[1] + 90
                            : frame[1]
                        )
            ).Item3,
            Is.Zero
        );

    [Test]
    [Category("SR12")]
    public void A_sample_gap_is_not_counted_again_while_its_sensors_have_no_samples() =>
        Assert.That(
            Run(
                (frame, i) =>
                    (frame[0], frame[1]) =
                        i >= 2900 ? (float.NaN, float.NaN)
                        : i > 2850 ? (frame[0] + 900, frame[1] + 900)
                        : (frame[0], frame[1])
            ).Item3,
            Is.Zero
        );

    [Test]
    [Category("SR12")]
    public void A_common_step_of_the_field_at_a_stop_is_a_sample_gap_except_on_a_DC_line(
        [Values(0, 50)] double tractionHz
    )
    {
        var monitors = new SignalDiagnostics(RateHz, Sensors.All, new MagneticSettings { TractionHz = tractionHz }, 1);
        var samples = new CycleSamples(RateHz);
        Assert.That(First(9, cycle => Screen(monitors, samples, (sensor, t) => sensor < 2 ? 0
                    : t < 0.32 ? 500
                    : 600) != Faults.None), Is.EqualTo(tractionHz == 0 ? 0 : 7));
    }

    [Test]
    [Category("SR12")]
    public void The_hum_of_a_faulty_pair_says_nothing_about_the_clock()
    {
        var monitors = new SignalDiagnostics(
            RateHz,
            Sensors.All & ~Sensors.RearMagnetometer,
            new MagneticSettings { TractionHz = 0 },
            1
        );
        var samples = new CycleSamples(RateHz);
        static double Hum(double t) => 500 + (40 * (Sine(50, t) + (0.3 * Sine(150, t))));
        Assert.That(
            First(90, _ =>
                Screen(monitors, samples, (sensor, t) => sensor < 2 ? 0 : Hum(t + (0.1 * Math.Max(0, t - 2))))
                    != Faults.None
                || monitors.ClockJumped
            ),
            Is.Zero
        );
    }

    private Faults Screen(SignalDiagnostics monitors, CycleSamples samples, Func<int, double, double> signal)
    {
        samples.Advance();
        for (int sensor = 0; sensor < 4; sensor++)
        {
            Cycle((int)samples.Sequence - 1, t => signal(sensor, t) + random.Gauss()).CopyTo(samples[sensor]);
        }

        return monitors.Screen(samples);
    }

    /// <summary>
    /// The last cycle's faults, usable sensors and sample gap, and the cycles from the onset to the first fault.
    /// </summary>
    private (Faults, Sensors, double, int) Run(Action<float[], int> spoil, Sensors fitted = Sensors.All)
    {
        var monitors = new SignalDiagnostics(RateHz, fitted, new MagneticSettings(), 0.7);
        var samples = new CycleSamples(RateHz);
        Faults faults = Faults.None;
        int first = 0;
        for (int cycle = 0; cycle < 2 * OnsetCycle; cycle++)
        {
            samples.Advance();
            for (int i = 0; i < Samples; i++)
            {
                double t = ((cycle * Samples) + i) / (double)RateHz;
                float[] frame =
                [
                    .. Enumerable
                        .Range(0, 4)
                        .Select(sensor =>
                            (float)(
                                random.Gauss()
                                + (40 * Sine(31, t - 1.5, sensor % 2 == 0 ? 0 : Math.PI))
                                + (sensor < 2 ? 0 : 500 + (25 * Sine(1, t - 1.5)))
                            )
                        ),
                ];
                if (cycle >= OnsetCycle)
                {
                    spoil(frame, ((cycle - OnsetCycle) * Samples) + i);
                }

                (samples[0][i], samples[1][i], samples[2][i], samples[3][i]) = (frame[0], frame[1], frame[2], frame[3]);
            }

            faults = monitors.Screen(samples);
            first = first == 0 && faults != Faults.None ? cycle - OnsetCycle + 1 : first;
        }

        return (faults, samples.Usable, samples.SampleGapSeconds, first);
    }
}
