using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The monitors of one sensor, one for each way in which it fails.</summary>
internal sealed class SensorMonitors(int sensor, double sampleRateHz)
{
    private readonly DeadMonitor dead = new(SensorRow.IsMagnetometer(sensor));
    private readonly StuckMonitor stuck = new(sampleRateHz);
    private readonly SaturationMonitor saturation = new();
    private readonly NoiseMonitor noise = new();
    private readonly BandMonitor band = new();
    private readonly RepeatMonitor repeat = new(sampleRateHz);

    public NoiseFloor Floor { get; } = new();

    public Faults Faults { get; private set; }

    public void Step(
        ReadOnlySpan<float> samples,
        SignalView own,
        SignalView partner,
        SensorMonitors ofPartner,
        bool moving
    )
    {
        bool noisyInBand = band.Step(own, partner, ofPartner.band.Floor);
        bool noisyAndWhite = noise.Step(own, Floor, partner, ofPartner.Floor);
        Faults =
            Flag(dead.Step(own, Floor, partner, ofPartner.Floor, moving, band.DensityHasGone), SensorFailure.Dead)
            | Flag(stuck.Step(samples), SensorFailure.Stuck)
            | Flag(saturation.Step(samples), SensorFailure.Saturated)
            | Flag(noisyInBand || noisyAndWhite, SensorFailure.Noisy)
            | (repeat.Step(samples) ? Faults.BufferRepeated : Faults.None);
    }

    private Faults Flag(bool raised, SensorFailure failure) =>
        raised ? FaultCatalogue.Of(sensor, failure) : Faults.None;
}
