using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Runs every signal monitor on a cycle before the channels see it, and marks the sensors that they may use.
/// </summary>
internal sealed class SignalDiagnostics
{
    /// <summary>No ADC gives such a value, and its square would overflow the channels' sums.</summary>
    public const float LargestSample = 1e12f;

    /// <summary>An ADC that has lost samples stays under suspicion for a minute.</summary>
    public const int LostCycles = 1200;

    private readonly Sensors fitted;
    private readonly double maxGapSeconds;
    private readonly SignalView[] views;
    private readonly SensorMonitors[] monitors;
    private readonly CopyMonitor coilCopy = new();
    private readonly CopyMonitor magnetometerCopy = new(seesHum: true);
    private readonly MotionHint frontMotion = new();
    private readonly MotionHint rearMotion = new();
    private readonly SampleGapMonitor gaps;
    private readonly ClockMonitor clock;
    private readonly HumWatch hum;
    private readonly Persistence lost = new(raiseCycles: 1, LostCycles);
    private Sensors wasComplete;
    private Sensors wasUsable;

    public SignalDiagnostics(double sampleRateHz, Sensors fitted, MagneticSettings magnetic, double maxGapSeconds)
    {
        this.fitted = fitted;
        this.maxGapSeconds = maxGapSeconds;
        int cycleSamples = (int)(sampleRateHz / CycleSamples.CyclesPerSecond);
        IEnumerable<int> sensors = Enumerable.Range(0, CycleSamples.RailSensorCount);
        views = [.. sensors.Select(_ => new SignalView(cycleSamples))];
        monitors = [.. sensors.Select(sensor => new SensorMonitors(sensor, sampleRateHz))];
        gaps = new SampleGapMonitor(fieldMayStep: magnetic.RunsOnDirectCurrent || magnetic.TractionSystemsHz.Count > 1);
        clock = new ClockMonitor(sampleRateHz, magnetic);
        hum = new HumWatch(sampleRateHz, magnetic.SupplyHz);
    }

    /// <summary>The share by which the sample clock has been found off, or is suspected to be.</summary>
    public double ClockError => Math.Max(clock.Error, clock.Suspected);

    /// <summary>Tells the monitors that the sample clock is checked against the host's as well.</summary>
    public void RelyOnHostClock() => clock.HasHostClock = true;

    /// <summary>Whether the hum has just broken off, as it does when the sample clock changes.</summary>
    public bool ClockJumped { get; private set; }

    /// <summary>
    /// Sets <see cref="CycleSamples.Usable"/> and <see cref="CycleSamples.SampleGapSeconds"/>, and returns the active
    /// faults.
    /// </summary>
    public Faults Screen(CycleSamples samples)
    {
        Sensors complete = UpdateViews(samples);
        samples.Usable = complete;
        bool frontMoves = frontMotion.Step(views[SensorRow.FrontMagnetometer]);
        bool rearMoves = rearMotion.Step(views[SensorRow.RearMagnetometer]);
        bool moving = frontMoves || rearMoves;
        Faults faults = CheckEachSensor(samples, complete, moving);
        faults |= CheckForCopy(samples, coilCopy, SensorRow.FrontCoil, Faults.CoilsCopied);
        faults |= CheckForCopy(samples, magnetometerCopy, SensorRow.FrontMagnetometer, Faults.MagnetometersCopied);

        // A jump counts only in a sensor that has samples in both cycles and was sound in the one before.
        SampleGap found = gaps.Step(views, complete & wasComplete & wasUsable);
        bool gap = found != SampleGap.None;
        samples.SampleGapSeconds = gap ? maxGapSeconds : 0;
        faults |= lost.Step(found == SampleGap.Seen || complete != fitted) ? Faults.SamplesLost : Faults.None;
        faults |= CheckClock(samples, gap);

        wasComplete = complete;
        wasUsable = samples.Usable;
        return faults;
    }

    /// <summary>
    /// Updates the view of each fitted sensor whose samples are all numbers, and returns those sensors.
    /// </summary>
    private Sensors UpdateViews(CycleSamples samples)
    {
        Sensors complete = Sensors.None;
        for (int sensor = 0; sensor < CycleSamples.RailSensorCount; sensor++)
        {
            Sensors flag = CycleSamples.SensorAt(sensor);
            if (fitted.HasFlag(flag) && TensorPrimitives.SumOfMagnitudes<float>(samples[sensor]) < LargestSample)
            {
                complete |= flag;
                views[sensor].Update(samples[sensor], continues: wasComplete.HasFlag(flag));
                monitors[sensor].Floor.Update(views[sensor]);
            }
        }

        return complete;
    }

    /// <summary>Takes each faulty sensor out of use. One without samples keeps the faults that it had.</summary>
    private Faults CheckEachSensor(CycleSamples samples, Sensors complete, bool moving)
    {
        Faults faults = Faults.None;
        for (int sensor = 0; sensor < CycleSamples.RailSensorCount; sensor++)
        {
            SensorMonitors own = monitors[sensor];
            if (complete.HasFlag(CycleSamples.SensorAt(sensor)))
            {
                // A sensor whose partner has no samples is compared with itself, which finds nothing.
                int partner = SensorRow.PartnerOf(sensor);
                int other = complete.HasFlag(CycleSamples.SensorAt(partner)) ? partner : sensor;
                own.Step(samples[sensor], views[sensor], views[other], monitors[other], moving);
            }

            if (own.Faults != Faults.None)
            {
                faults |= own.Faults;
                samples.Usable &= ~CycleSamples.SensorAt(sensor);
            }
        }

        return faults;
    }

    /// <summary>
    /// Takes the rear sensor of a copied pair out of use. Either input may be the copy, but the signal is real, and
    /// channel B can work with one sensor of a pair.
    /// </summary>
    private Faults CheckForCopy(CycleSamples samples, CopyMonitor monitor, int front, Faults fault)
    {
        int rear = SensorRow.PartnerOf(front);
        bool bothUsable = samples.Usable.HasFlag(CycleSamples.SensorAt(front) | CycleSamples.SensorAt(rear));
        if (!bothUsable || !monitor.Step(samples[front], samples[rear], views[front], views[rear]))
        {
            return Faults.None;
        }

        samples.Usable &= ~CycleSamples.SensorAt(rear);
        return fault;
    }

    /// <summary>The hum is a clock only in two sound magnetometers, and a gap breaks its phase.</summary>
    private Faults CheckClock(CycleSamples samples, bool gap)
    {
        ReadOnlySpan<float> front = samples[SensorRow.FrontMagnetometer];
        ReadOnlySpan<float> rear = samples[SensorRow.RearMagnetometer];
        bool usable = samples.Usable.HasFlag(Sensors.Magnetometers) && !gap;
        clock.Step(front, rear, usable);
        ClockJumped = hum.Step(front, rear, usable);
        return clock.Error > 0 ? Faults.SampleClock : Faults.None;
    }
}
