using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The magnetic correlation alone, for commissioning. On a track it is the channel's own lock with every limit taken
/// off. Where that finds no short waves, as when a car passes a sensor pair on the bench, it falls back on a plain
/// correlation.
/// </summary>
internal sealed class FieldMeter
{
    private readonly Magnetometer front;
    private readonly Magnetometer rear;
    private readonly SpikeFilter frontSpikes;
    private readonly SpikeFilter rearSpikes;
    private readonly FieldLock tracker;
    private readonly PlainCorrelator fallback;
    private readonly VehicleLimits vehicle;

    public FieldMeter(double sampleRateHz, MagneticSettings settings, VehicleLimits vehicle)
    {
        this.vehicle = vehicle;
        front = new Magnetometer(sampleRateHz, settings);
        rear = new Magnetometer(sampleRateHz, settings, isRear: true);
        frontSpikes = new SpikeFilter(sampleRateHz);
        rearSpikes = new SpikeFilter(sampleRateHz);
        tracker = new FieldLock(new FieldProfile(front, rear), settings, vehicle);
        fallback = new PlainCorrelator(front, rear, settings, vehicle);
    }

    public MethodReading Measure(CycleSamples samples)
    {
        double now = samples.EndSeconds;
        front.Append(
            frontSpikes.Clean(samples, SensorRow.FrontMagnetometer),
            samples.Usable.HasFlag(Sensors.FrontMagnetometer)
        );
        rear.Append(
            rearSpikes.Clean(samples, SensorRow.RearMagnetometer),
            samples.Usable.HasFlag(Sensors.RearMagnetometer)
        );
        tracker.Follow(now, tracker.Trajectory, slow: null);
        if (tracker.NeedsSearch)
        {
            tracker.Search(now, 0, vehicle.MaxSpeedMps);
        }

        return tracker.State == LockState.Locked
            ? new MethodReading(tracker.Trajectory.At(now).SpeedMps, tracker.Quality)
            : fallback.Measure();
    }

    /// <summary>A median of three. Digital magnetometers that are read over a bus deliver single wild values.</summary>
    private sealed class SpikeFilter(double sampleRateHz)
    {
        /// <summary>
        /// Faster signals are left alone: they are not read over a bus, and a median bends short waves.
        /// </summary>
        private const double FastestRateHz = 1000;

        private readonly float[] cleaned = new float[(int)(sampleRateHz * CycleSamples.CycleSeconds) + 2];
        private float older;
        private float newer;

        public ReadOnlySpan<float> Clean(CycleSamples samples, int row)
        {
            ReadOnlySpan<float> values = samples[row];
            if (sampleRateHz >= FastestRateHz)
            {
                return values;
            }

            if (samples.Sequence == 1)
            {
                older = values[0];
                newer = values[0];
            }

            for (int i = 0; i < values.Length; i++)
            {
                cleaned[i] = Math.Clamp(values[i], Math.Min(older, newer), Math.Max(older, newer));
                older = newer;
                newer = values[i];
            }

            return cleaned.AsSpan(0, values.Length);
        }
    }
}
