using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>What the simulator puts on the ADC's inputs 5 and 6.</summary>
public class SimulatedAccelerometerTests
{
    private const int Rate = 2000;
    private const int RowA = CycleSamples.RowOfAccelerometerA;
    private const int RowB = CycleSamples.RowOfAccelerometerB;
    private const int OnsetSeconds = 2;
    private const int Onset = (OnsetSeconds * Rate) + 1;
    private const double StepMps2 = 20.0 / 32768;

    private static readonly Scenario FourSensors = new(SpeedProfile.From(12).Hold(1).To(15, 1, 2))
    {
        SampleRateHz = Rate,
    };
    private static readonly Scenario Healthy = FourSensors.WithAccelerometers();
    private static readonly double[][] Sound = Rows(Healthy);

    [Test]
    public void Accelerometers_change_nothing_in_the_other_four_inputs() =>
        Assert.That(Sound[..4], Is.EqualTo(Rows(FourSensors)));

    [Test]
    public void Each_reads_the_speed_gained_by_its_scale_and_the_pitch_with_its_offset()
    {
        Scenario level = new Scenario(SpeedProfile.From(0).Hold(2).To(-10, 2, 2).Hold(2))
        {
            SampleRateHz = Rate,
            Inertial = new()
            {
                A = new(0.3, 1.02, 0, 0.02),
                B = new(-0.1, 0.97, 0, 0.02),
                SteepestGradient = 0,
                SurgeShare = 0,
                SlowShakeMps2 = 0,
            },
        }.WithAccelerometers();
        double[][] rows = Rows(level);
        Assert.That(rows[RowA].Sum() / Rate, Is.EqualTo((-10 * 1.02 * 1.01) + (0.3 * 10)).Within(0.01));
        Assert.That(rows[RowB].Sum() / Rate, Is.EqualTo((-10 * 0.97 * 1.01) - (0.1 * 10)).Within(0.01));
    }

    [Test]
    public void At_rest_it_reads_the_gradient_and_drifts_at_the_limit()
    {
        Scenario standing = new Scenario(SpeedProfile.From(0).Hold(11))
        {
            SampleRateHz = Rate,
            Inertial = new() { A = new(0, 1, 1, 0.002), SteepestGradient = 0.07 },
        }.WithAccelerometers();
        double[] row = Rows(standing)[RowA];
        double gradient = new Gradients(standing, -10, 10).At(0);
        Assert.That(Math.Abs(gradient), Is.GreaterThan(0.001));
        Assert.That(row[..Rate].Average(), Is.EqualTo(9.81 * gradient).Within(0.001));
        Assert.That((row[^Rate..].Average() - row[..Rate].Average()) / 10, Is.InRange(0.0009, 0.00102));
    }

    [Test]
    public void The_roughest_floor_shakes_as_those_of_trams_do()
    {
        Scenario rough = new Scenario(SpeedProfile.From(15).Hold(30))
        {
            SampleRateHz = Rate,
            Inertial = new()
            {
                SteepestGradient = 0,
                SurgeShare = 0,
                SlowShakeMps2 = InertialModel.RoughestSlowShakeMps2,
                VibrationMps2 = InertialModel.RoughestVibrationMps2,
            },
        }.WithAccelerometers();
        double[][] cycles = [.. Rows(rough)[RowA].Chunk(Rate / 20)];
        Assert.That(Spread([.. cycles.Select(cycle => cycle.Average())]), Is.EqualTo(0.17).Within(10).Percent);
        Assert.That(cycles.Average(Spread), Is.EqualTo(0.7).Within(10).Percent);
    }

    [TestCase(nameof(FaultKind.Offset), 0.6, 1, 0.6, 0)]
    [TestCase(nameof(FaultKind.OffsetRamp), -0.2, 1, 0, -0.2)]
    [TestCase(nameof(FaultKind.MisScaled), 0.5, 0.5, 0, 0)]
    [TestCase(nameof(FaultKind.Reversed), 0, -1, 0, 0)]
    [TestCase(nameof(FaultKind.Saturated), 100, 100, 0, 0)]
    public void A_fault_changes_gain_and_offset_as_it_says(
        string kind,
        double size,
        double gain,
        double step,
        double ramp
    )
    {
        IEnumerable<double> expected = Sound[RowB]
            [Onset..]
            .Select((sound, i) => Math.Clamp((gain * sound) + step + (ramp * (i + 1) / Rate), -20, 20));
        Assert.That(
            Spoilt(Enum.Parse<FaultKind>(kind), size),
            Is.EqualTo(expected).Within((Math.Abs(gain) + 1) * StepMps2)
        );
    }

    [Test]
    public void A_dead_one_gives_the_noise_of_the_ADC() =>
        Assert.That(Spoilt(FaultKind.Dead, 0).Max(Math.Abs), Is.InRange(StepMps2, 0.015));

    [Test]
    public void A_stuck_one_keeps_its_last_value() =>
        Assert.That(Spoilt(FaultKind.Stuck, 0), Is.All.EqualTo(Sound[RowB][Onset - 1]));

    [Test]
    public void A_noisy_one_has_so_many_times_its_noise() =>
        Assert.That(
            Spread([.. Spoilt(FaultKind.Noisy, 31).Zip(Sound[RowB][Onset..], (noisy, sound) => noisy - sound)]),
            Is.EqualTo(30 * Healthy.Inertial.B.NoiseMps2).Within(5).Percent
        );

    [Test]
    public void A_repeated_buffer_holds_all_six_inputs()
    {
        const int Frames = Rate / 4;
        double[][] rows = Rows(Healthy with { Faults = [new(FaultKind.RepeatedBuffer, 0, OnsetSeconds, 0.25)] });
        Assert.That(
            rows.Select(row => row[Onset..(Onset + Frames)]),
            Is.EqualTo(Sound.Select(row => row[(Onset - Frames)..Onset]))
        );
    }

    [TestCase(nameof(FaultKind.LostSamples), 1)]
    [TestCase(nameof(FaultKind.WrongClock), 0.5)]
    public void A_fault_of_the_time_base_brings_the_end_of_the_acceleration_forward(string kind, double size)
    {
        // The acceleration of 1 m/s² is down to a half at 4.25 s, and over at 4.5 s. The recording ends there.
        double[] row = Rows(Healthy with { Faults = [new(Enum.Parse<FaultKind>(kind), 0, OnsetSeconds, size)] })[RowA];
        Range late = (int)(3.7 * Rate)..(4 * Rate);
        Assert.That(Sound[RowA][late].Average() - row[late].Average(), Is.EqualTo(1).Within(0.3));
    }

    /// <summary>
    /// Channel B's accelerometer from the onset of a fault in it, which must leave all else as it was.
    /// </summary>
    private static double[] Spoilt(FaultKind kind, double size)
    {
        double[][] rows = Rows(Healthy with { Faults = [new(kind, RowB, OnsetSeconds, size)] });
        Assert.That(rows[..RowB].Zip(Sound, Enumerable.SequenceEqual), Is.All.True);
        Assert.That(rows[RowB][..Onset], Is.EqualTo(Sound[RowB][..Onset]));
        return rows[RowB][Onset..];
    }

    /// <summary>Each input's samples, on the accelerometers' scale.</summary>
    private static double[][] Rows(Scenario scenario)
    {
        using var recording = new SimulatedRecording(scenario);
        int width = recording.SamplesPerFrame;
        float[] frames = new float[width * scenario.Frames];
        recording.Read(frames);
        return
        [
            .. Enumerable
                .Range(0, width)
                .Select(row => frames.Chunk(width).Select(frame => 20.0 * frame[row]).ToArray()),
        ];
    }

    private static double Spread(double[] values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
    }
}
