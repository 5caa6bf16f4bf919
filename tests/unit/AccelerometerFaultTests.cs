using Odometry.Simulator;

namespace Odometry.Unit.Tests;

/// <summary>The accelerometers' monitors in the whole unit, at a steady 20 m/s. Each failure starts at 6 s.</summary>
public class AccelerometerFaultTests
{
    private const int RateHz = 2000;
    private const int Onset = 6 * RateHz;

    private static readonly Scenario Run = new(SpeedProfile.From(20).Hold(10)) { SampleRateHz = RateHz };
    private static readonly UnitConfiguration SixSensors = Run.Configuration with { Inertial = new InertialSettings() };

    [TestCase(float.NaN, ExtendedFaults.AccelerometerBDead)]
    [TestCase(0.1f, ExtendedFaults.AccelerometerBStuck)]
    [TestCase(20f, ExtendedFaults.AccelerometerBSaturated)]
    [Category("SR11")]
    public void A_failed_accelerometer_is_named_and_the_unit_stays_nominal(float value, ExtendedFaults fault)
    {
        float[][] frames = Frames();
        Array.ForEach(frames[Onset..], frame => frame[CycleSamples.RowOfAccelerometerB] = value);
        List<OdometryReport> reports = Feed(frames, SixSensors);
        Assert.That(reports[..120].Select(report => report.ExtendedFaults), Is.All.EqualTo(ExtendedFaults.None));
        Assert.That(
            reports[129..].Select(report => (report.State, report.Faults, report.ExtendedFaults)),
            Is.All.EqualTo((UnitState.Nominal, Faults.None, fault))
        );
    }

    [TestCase("repeat", Faults.BufferRepeated)]
    [TestCase("gap", Faults.SamplesLost)]
    [TestCase("lost", Faults.SamplesLost)]
    [TestCase("clock", Faults.SampleClock)]
    [Category("SR12")]
    public void A_fault_of_the_ADC_is_raised_in_the_same_cycle_with_six_sensors_as_with_four(string kind, Faults fault)
    {
        float[][] sound = Frames();
        float[][] frames = kind switch
        {
            "repeat" => [.. sound[..Onset], .. sound[(Onset - 1000)..]],
            "gap" => [.. sound[..Onset], .. sound[(Onset + 777)..]],
            "lost" => [.. sound[..Onset], .. sound[Onset..].Select(frame => frame.Select(_ => float.NaN).ToArray())],
            _ => sound,
        };
        double statedHz = kind == "clock" ? 1.04 * RateHz : RateHz;
        int RaisedIn(List<OdometryReport> reports) => reports.FindIndex(report => report.Faults.HasFlag(fault));
        List<OdometryReport> six = Feed(frames, SixSensors, statedHz);
        Assert.That(RaisedIn(six), Is.Positive.And.EqualTo(RaisedIn(Feed(frames, Run.Configuration, statedHz))));
        Assert.That(six[^1].ExtendedFaults, Is.EqualTo(ExtendedFaults.None));
    }

    [Test]
    [Category("SR20")]
    public void A_cycle_with_six_sensors_allocates_nothing()
    {
        float[] samples = [.. Frames().SelectMany(frame => frame)];
        var unit = new OdometryUnit(SixSensors, RateHz);
        Action<OdometryReport> ignore = _ => { };
        unit.Feed(samples.AsSpan(0, 6 * Onset), ignore);
        long before = GC.GetAllocatedBytesForCurrentThread();
        unit.Feed(samples.AsSpan(6 * Onset), ignore);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }

    /// <summary>The simulated rail sensors, and two accelerometers that only vibrate.</summary>
    private static float[][] Frames()
    {
        using var recording = new SimulatedRecording(Run);
        float[] samples = new float[4 * Run.Frames];
        recording.Read(samples);
        var random = new Random(1);
        return
        [
            .. samples
                .Chunk(4)
                .Select<float[], float[]>(rail => [.. rail, random.NextSingle() - 0.5f, random.NextSingle() - 0.5f]),
        ];
    }

    private static List<OdometryReport> Feed(float[][] frames, UnitConfiguration configuration, double rateHz = RateHz)
    {
        List<OdometryReport> reports = [];
        float[] samples = [.. frames.SelectMany(frame => frame[..configuration.SamplesPerFrame])];
        new OdometryUnit(configuration, rateHz).Feed(samples, reports.Add);
        return reports;
    }
}
