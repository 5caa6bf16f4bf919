using Odometry.Contracts;

namespace Odometry.Simulator.Conditions;

/// <summary>
/// The sensors' low-passes. Signal and noise pass apart, because some faults of a sensor act on only one of them.
/// </summary>
internal sealed class SensorBands(Bandwidth band, double sampleRateHz)
{
    private const int RowA = CycleSamples.RowOfAccelerometerA;
    private const int RowB = CycleSamples.RowOfAccelerometerB;

    private readonly Lowpass railSignals = ForRail(band, sampleRateHz);
    private readonly Lowpass railNoises = ForRail(band, sampleRateHz);
    private readonly Lowpass accelerometers = new(
        band.Order,
        sampleRateHz,
        [.. Enumerable.Repeat(band.AccelerometerHz, 4)]
    );
    private readonly float noiseGain = (float)band.NoiseGain;

    /// <summary>Filters one frame of each, in place.</summary>
    public void Filter(Span<float> signals, Span<float> noises)
    {
        foreach (ref float noise in noises)
        {
            noise *= noiseGain;
        }

        railSignals.Filter(signals);
        railNoises.Filter(noises);
        if (signals.Length > CycleSamples.RailSensorCount)
        {
            Span<float> lanes = [signals[RowA], signals[RowB], noises[RowA], noises[RowB]];
            accelerometers.Filter(lanes);
            lanes[..2].CopyTo(signals[RowA..]);
            lanes[2..].CopyTo(noises[RowA..]);
        }
    }

    private static Lowpass ForRail(Bandwidth band, double sampleRateHz) =>
        new(band.Order, sampleRateHz, band.CoilHz, band.CoilHz, band.FieldHz, band.FieldHz);
}
