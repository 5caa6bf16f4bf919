using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>Runs every signal monitor on a cycle before the channels see it, and marks the sensors that they may use.</summary>
internal sealed class SignalDiagnostics
{
    /// <summary>No converter gives such a value, and its square would overflow the channels' sums.</summary>
    public const float LargestSample = 1e12f;

    /// <summary>A converter that has lost samples stays under suspicion for a minute.</summary>
    public const int LostCycles = 1200;

    private readonly Sensors fitted;
    private readonly double maxGapSeconds;
    private readonly SignalView[] views;
    private readonly SensorMonitors[] monitors;
    private readonly CopyMonitor[] copies = [new(), new()];
    private readonly MotionHint[] hints = [new(), new()];
    private readonly SpliceMonitor splices;
    private readonly ClockMonitor clock;
    private readonly HumWatch hum;
    private readonly Persistence lost = new(1, LostCycles);
    private Sensors wasWhole,
        wasUsable;

    public SignalDiagnostics(double sampleRateHz, Sensors fitted, MagneticSettings magnetic, double maxGapSeconds)
    {
        (this.fitted, this.maxGapSeconds) = (fitted, maxGapSeconds);
        views =
        [
            .. Enumerable
                .Range(0, CycleSamples.SensorCount)
                .Select(_ => new SignalView((int)(sampleRateHz * CycleSamples.CycleSeconds) + 2)),
        ];
        monitors =
        [
            .. Enumerable.Range(0, CycleSamples.SensorCount).Select(sensor => new SensorMonitors(sensor, sampleRateHz)),
        ];
        splices = new SpliceMonitor(magnetic.TractionHz == 0);
        clock = new ClockMonitor(sampleRateHz, magnetic);
        hum = new HumWatch(sampleRateHz, magnetic.SupplyHz);
    }

    /// <summary>The share by which the sample clock has been found off, or is suspected to be.</summary>
    public double ClockError => Math.Max(clock.Error, clock.Suspected);

    /// <summary>Whether the hum has just broken off, as it does when the sample clock changes.</summary>
    public bool ClockJumped { get; private set; }

    /// <summary>Sets <see cref="CycleSamples.Usable"/> and <see cref="CycleSamples.SampleGapSeconds"/>, and returns the active faults.</summary>
    public Faults Screen(CycleSamples samples)
    {
        Sensors whole = Look(samples),
            usable = whole;
        bool moving = hints[0].Step(views[2]) | hints[1].Step(views[3]);
        Faults faults = Faults.None;
        for (int sensor = 0; sensor < CycleSamples.SensorCount; sensor++)
        {
            SensorMonitors own = monitors[sensor];
            if (whole.HasFlag(CycleSamples.SensorAt(sensor)))
            {
                // A sensor whose partner has no samples is compared with itself, which finds nothing.
                int partner = whole.HasFlag(Pair(sensor / 2)) ? sensor ^ 1 : sensor;
                own.Step(samples[sensor], views[sensor], views[partner], monitors[partner].Floor, moving);
            }

            faults |= own.Faults;
            usable &= own.Faults == Faults.None ? usable : ~CycleSamples.SensorAt(sensor);
        }

        // Either input may be the copy, but one of the two is real, and channel B can work with one sensor of a pair.
        for (int pair = 0; pair < 2; pair++)
        {
            if (
                usable.HasFlag(Pair(pair))
                && copies[pair].Step(samples[2 * pair], samples[(2 * pair) + 1], views[2 * pair], views[(2 * pair) + 1])
            )
            {
                faults |= pair == 0 ? Faults.CoilsCopied : Faults.MagnetometersCopied;
                usable &= ~CycleSamples.SensorAt((2 * pair) + 1);
            }
        }

        bool spliced = splices.Step(views, whole & wasWhole & wasUsable);
        clock.Step(samples[2], samples[3], usable.HasFlag(Sensors.Magnetometers) && !spliced);
        ClockJumped = hum.Step(samples[2], samples[3], usable.HasFlag(Sensors.Magnetometers) && !spliced);
        (samples.Usable, samples.SampleGapSeconds, wasWhole, wasUsable) = (
            usable,
            spliced ? maxGapSeconds : 0,
            whole,
            usable
        );
        return faults
            | (lost.Step(spliced || whole != fitted) ? Faults.SamplesLost : Faults.None)
            | (clock.Error > 0 ? Faults.SampleClock : Faults.None);
    }

    private static Sensors Pair(int pair) => pair == 0 ? Sensors.Coils : Sensors.Magnetometers;

    /// <summary>Updates the view of each sensor whose samples are all numbers, and returns those sensors.</summary>
    private Sensors Look(CycleSamples samples)
    {
        Sensors whole = Sensors.None;
        for (int sensor = 0; sensor < CycleSamples.SensorCount; sensor++)
        {
            Sensors flag = CycleSamples.SensorAt(sensor);
            if (fitted.HasFlag(flag) && TensorPrimitives.SumOfMagnitudes<float>(samples[sensor]) < LargestSample)
            {
                whole |= flag;
                views[sensor].Update(samples[sensor], wasWhole.HasFlag(flag));
                monitors[sensor].Floor.Update(views[sensor]);
            }
        }

        return whole;
    }

    /// <summary>The monitors of one sensor.</summary>
    private sealed class SensorMonitors(int sensor, double sampleRateHz)
    {
        private readonly DeadMonitor dead = new(isMagnetometer: sensor >= 2);
        private readonly StuckMonitor stuck = new();
        private readonly SaturationMonitor saturation = new();
        private readonly NoiseMonitor noise = new();
        private readonly RepeatMonitor repeat = new(sampleRateHz);

        public NoiseFloor Floor { get; } = new();

        public Faults Faults { get; private set; }

        public void Step(
            ReadOnlySpan<float> samples,
            SignalView own,
            SignalView partner,
            NoiseFloor partnerFloor,
            bool moving
        ) =>
            Faults =
                Flag(dead.Step(own, Floor, partner, partnerFloor, moving), SensorFailure.Dead)
                | Flag(stuck.Step(samples), SensorFailure.Stuck)
                | Flag(saturation.Step(samples), SensorFailure.Saturated)
                | Flag(noise.Step(own, Floor, partner, partnerFloor), SensorFailure.Noisy)
                | (repeat.Step(samples) ? Faults.BufferRepeated : Faults.None);

        private Faults Flag(bool raised, SensorFailure failure) =>
            raised ? FaultCatalogue.Of(sensor, failure) : Faults.None;
    }
}
