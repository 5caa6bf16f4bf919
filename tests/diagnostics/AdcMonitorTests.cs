using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

[Category("SR12")]
public class AdcMonitorTests
{
    [TestCase(37, 2)]
    [TestCase(800, 20)]
    [TestCase(9000, 100)]
    public void An_old_buffer_is_found_in_its_first_cycle_and_forgiven_after_five_seconds(
        int ageSamples,
        int onsetCycle
    )
    {
        var monitor = new RepeatMonitor(RateHz);
        var random = new Random(1);
        float[] signal = new float[(onsetCycle + 101) * Samples];
        for (int i = 0; i < signal.Length; i++)
        {
            signal[i] = i / Samples == onsetCycle ? signal[i - ageSamples] : (float)Math.Round(3 * random.Gauss());
        }

        int[] raised =
        [
            .. Enumerable
                .Range(0, onsetCycle + 101)
                .Where(cycle => monitor.Step(signal.AsSpan(cycle * Samples, Samples))),
        ];
        Assert.That(raised, Is.EqualTo(Enumerable.Range(onsetCycle, 100)));
    }

    [TestCase(31, 0, false)]
    [TestCase(32, 0, true)]
    [TestCase(32, 7, true)]
    [TestCase(32, 8, false)]
    public void It_takes_thirty_two_old_samples_near_the_end_of_a_cycle(int old, int fresh, bool raised)
    {
        var monitor = new RepeatMonitor(1000);
        float[] first = Noisy(1);
        float[] second = Noisy(1, seed: 2);
        first.AsSpan(50, old).CopyTo(second.AsSpan(Samples - fresh - old));
        Assert.That((monitor.Step(first), monitor.Step(second)), Is.EqualTo((false, raised)));
    }

    [TestCase(15, 0)]
    [TestCase(16, 2)]
    public void A_signal_that_hardly_changes_repeats_by_itself(int changes, int raisedAt)
    {
        var monitor = new RepeatMonitor(1000);
        float[] cycle =
        [
            .. Noisy(1)[..68],
            .. Enumerable.Range(0, 32 - changes).Select(i => i < 6 ? i % 2 : 1f),
            .. Noisy(1, seed: 2)[..changes],
        ];
        Assert.That(First(5, _ => monitor.Step(cycle)), Is.EqualTo(raisedAt));
    }

    [Test]
    public void A_jump_in_two_sensors_at_once_is_a_sample_gap([Values(0, 1, 50, 97)] int at)
    {
        Assert.That(FindsGap([40, -40, 0, 0], at));
        Assert.That(FindsGap([0, 0, 40, 40], at));
        Assert.That(FindsGap([400, 0, 0, 0], at), Is.False);
        Assert.That(FindsGap([8, 8, 8, 8], at), Is.False);
        Assert.That(FindsGap([40, 40, 0, 0], at, watched: Sensors.All & ~Sensors.RearCoil), Is.False);
    }

    [TestCase(60, 0, 0, false)]
    [TestCase(25, 0, 0, true)]
    [TestCase(140, 0, 0, true)]
    [TestCase(-60, 0, 0, true)]
    [TestCase(60, 9, 0, true)]
    [TestCase(60, 0, 9, true)]
    public void On_a_DC_line_a_common_step_beside_silent_coils_is_the_traction_current(
        double rearStep,
        double frontCoil,
        double rearCoil,
        bool gap
    ) => Assert.That(FindsGap([0, 0, 60, rearStep], 50, directCurrent: true, signal: (sensor, i) => (
                    sensor == 0 ? frontCoil
                    : sensor == 1 ? rearCoil
                    : 0
                ) * Sine(20, i / 2000.0)), Is.EqualTo(gap));

    [Test]
    public void On_a_DC_line_a_jump_in_a_coil_too_is_a_sample_gap() =>
        Assert.That(FindsGap([30, 0, 60, 60], 97, directCurrent: true));

    [TestCase(30, true)]
    [TestCase(122, true)]
    [TestCase(123, false)]
    public void Coils_that_have_been_silent_for_less_than_six_seconds_may_be_passing_hidden_fasteners(
        int cycle,
        bool gap
    ) =>
        Assert.That(
            FindsGap(
                [0, 0, 60, 60],
                50,
                directCurrent: true,
                signal: (sensor, i) => sensor == 0 && i < 100 ? 9 * Sine(20, i / 2000.0) : 0,
                cycles: cycle + 1
            ),
            Is.EqualTo(gap)
        );

    [Test]
    public void The_silence_of_the_coils_is_measured_against_their_own_noise(
        [Values(0.001, 1000)] double gain,
        [Values(-1, 0, 1)] int loudCoil
    ) =>
        Assert.That(
            FindsGap(
                [0, 0, 60, 60],
                50,
                directCurrent: true,
                signal: (sensor, i) => sensor == loudCoil ? 9 * gain * Sine(20, i / 2000.0) : 0,
                gain: gain
            ),
            Is.EqualTo(loudCoil >= 0)
        );

    [Test]
    public void Unlike_steps_in_the_magnetometers_alone_are_no_fault_where_the_field_may_step([Values] bool mayStep)
    {
        var monitor = new SampleGapMonitor(mayStep);
        SignalView[] views = [new(Samples), new(Samples), View(1), View(1, seed: 2)];
        monitor.Step(views, Sensors.Magnetometers);
        views[2].Update([.. Noisy(1, seed: 2).Select((value, i) => value + (i < 50 ? 0 : 60))], true);
        views[3].Update([.. Noisy(1, seed: 3).Select((value, i) => value + (i < 50 ? 0 : 200))], true);
        Assert.That(
            monitor.Step(views, Sensors.Magnetometers),
            Is.EqualTo(mayStep ? SampleGap.Possible : SampleGap.Seen)
        );
    }

    [Test]
    public void Coils_that_are_not_fitted_count_as_silent()
    {
        var monitor = new SampleGapMonitor(fieldMayStep: true);
        SignalView[] views = [new(Samples), new(Samples), View(1), View(1, seed: 2)];
        monitor.Step(views, Sensors.Magnetometers);
        Array.ForEach([2, 3], sensor =>
            views[sensor].Update([.. Noisy(1, seed: sensor).Select((value, i) => value + (i < 50 ? 0 : 60))], true)
        );
        Assert.That(monitor.Step(views, Sensors.Magnetometers), Is.EqualTo(SampleGap.None));
    }

    [Test]
    public void A_sample_gap_is_measured_against_each_sensors_own_noise([Values(0.001, 1000)] double gain)
    {
        Assert.That(
            (FindsGap([40, 40, 0, 0], 50, gain: gain), FindsGap([14, 400, 0, 0], 50, gain: gain)),
            Is.EqualTo((true, false))
        );
        Assert.That(FindsGap([40, 40, 0, 0], 50, gain: 0), Is.False, "a frozen sensor has no noise to compare with");
    }

    [Test]
    public void Noise_at_the_lowest_sample_rate_is_no_sample_gap()
    {
        var monitor = new SampleGapMonitor(fieldMayStep: false);
        var random = new Random(1);
        SignalView[] views = [new(10), new(10), new(10), new(10)];
        Assert.That(First(20_000, cycle =>
            {
                Array.ForEach(views, view => view.Update(Cycle(0, _ => random.Gauss(), 10), cycle > 0));
                return monitor.Step(views, Sensors.All) != SampleGap.None;
            }), Is.Zero);
    }

    [Test]
    public void A_jump_that_was_seen_at_the_end_of_a_cycle_is_not_counted_again() =>
        Assert.That(FindsGap([40, 40, 0, 0], 92, watchedFrom: 5, cycles: 5, after: 1), Is.False);

    [Test]
    public void A_jump_in_the_cycle_after_another_is_a_sample_gap_of_its_own() =>
        Assert.That(
            FindsGap([4000, 4000, 0, 0], 50, signal: (sensor, i) => sensor < 2 && i >= 392 ? 400 : 0, watchedFrom: 4)
        );

    [TestCase(450, 470, 30, false, Description = "rough afterwards, as a frog is")]
    [TestCase(459, 490, 30, false, Description = "rough after a short pause")]
    [TestCase(450, 470, 0.5, true)]
    public void A_jump_that_stays_rough_is_no_sample_gap(int from, int to, double size, bool gap) =>
        Assert.That(
            FindsGap([size, size, 0, 0], 50, signal: (sensor, i) =>
                sensor < 2 && i >= from && i < to
                    ? (size < 1 ? 60 * Math.Min(1, (to - i) / 19.0) : 0) + (size * (i % 2))
                    : 0
            ),
            Is.EqualTo(gap)
        );

    [TestCase(0.1, 40, 1.5)]
    [TestCase(-0.1, 40, 1.5)]
    [TestCase(0.03, 40, 1.5)]
    [TestCase(0.015, 160, 1.5)]
    [TestCase(0.007, 640, 1.5)]
    [TestCase(0.0055, 0, 0)]
    [TestCase(-0.8, 640, 1.5, Description = "no backlog lasts half a minute")]
    [TestCase(-0.6, 40, 1.5)]
    public void A_rate_that_is_off_against_the_host_is_found_and_measured(double rate, int raisedAt, double startLag)
    {
        var monitor = new HostClockMonitor();
        Assert.That(
            First(700, cycle =>
                monitor.Step(startLag + (rate * 0.05 * cycle) + (cycle % 10 == 3 ? 0 : 0.3 + (0.1 * (cycle % 7))))
                == Faults.SampleClock
            ),
            Is.EqualTo(raisedAt)
        );
        Repeat(200, () => monitor.Step(1000));
        Assert.That(
            monitor.Error,
            Is.EqualTo(raisedAt == 0 ? 0 : Math.Abs(rate) / Math.Clamp(1 + rate, 0.3, 1)).Within(1e-9)
        );
    }

    [TestCase(0.05, 0.05, 0.05, true)]
    [TestCase(0.03, 0.05, 0.07, true)]
    [TestCase(0.02, 0.05, 0.08, false)]
    [TestCase(0.08, 0.02, 0.05, false)]
    [TestCase(0.05, 0.08, 0.02, false)]
    [TestCase(0, 0.3, 0, false, Description = "a stall")]
    public void Three_changes_of_the_lag_must_agree(double first, double second, double third, bool raised)
    {
        var monitor = new HostClockMonitor();
        double[] lags = [1, 1 + first, 1 + first + second, 1 + first + second + third];
        Assert.That(First(40, cycle => monitor.Step(lags[cycle / 10]) != Faults.None), Is.EqualTo(raised ? 40 : 0));
    }

    [Test]
    public void A_cycle_that_comes_150_ms_later_than_the_last_may_hide_a_gap()
    {
        var monitor = new LateCycleMonitor();
        Assert.That(
            ((double[])[0, 0.15, 0.31, 0.31, 0]).Select(monitor.Step),
            Is.EqualTo(new[] { false, false, true, false, false })
        );
    }

    private static bool FindsGap(
        double[] steps,
        int at,
        Sensors watched = Sensors.All,
        bool directCurrent = false,
        Func<int, int, double>? signal = null,
        int cycles = 5,
        double gain = 1,
        int watchedFrom = 0,
        int after = 0
    )
    {
        var monitor = new SampleGapMonitor(directCurrent);
        var random = new Random(5);
        SignalView[] views = [.. steps.Select(_ => new SignalView(Samples))];
        return First(cycles + after, cycle =>
        {
            for (int sensor = 0; sensor < 4; sensor++)
            {
                views[sensor]
                    .Update(
                        [
                            .. Enumerable
                                .Range(cycle * Samples, Samples)
                                .Select(i =>
                                    (float)(
                                        (gain * random.Gauss())
                                        + (i >= (100 * (cycles - 1)) + at ? steps[sensor] * (gain == 0 ? 1 : gain) : 0)
                                        + (signal?.Invoke(sensor, i) ?? 0)
                                    )
                                ),
                        ],
                        cycle > 0
                    );
            }

            return monitor.Step(views, cycle < watchedFrom ? Sensors.None : watched) != SampleGap.None;
        }) switch
        {
            0 => false,
            int cycle when cycle >= cycles => true,
            _ => throw new InvalidOperationException("a sample gap before the jump"),
        };
    }
}
