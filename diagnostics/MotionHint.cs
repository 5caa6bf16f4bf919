namespace Odometry.Diagnostics;

/// <summary>
/// Whether the field at a magnetometer changes by more than its hum and noise explain. It guides the coil monitors and
/// proves nothing.
/// </summary>
internal sealed class MotionHint
{
    /// <summary>0.3 s holds whole periods of 16.7, 50 and 60 Hz.</summary>
    private const int SpanCycles = 6;

    /// <summary>The share of the spread that hum may leave in the mean of a span: an empirical margin.</summary>
    private const double HumShare = 0.1;

    private readonly double[] means = new double[2 * SpanCycles];
    private long cycles;
    private long? movedAt;

    public bool Step(SignalView view)
    {
        means[cycles++ % means.Length] = view.Mean;
        double change = 0;
        for (int age = 0; age < means.Length; age++)
        {
            change += (age < SpanCycles ? 1 : -1) * means[(cycles + age) % means.Length] / SpanCycles;
        }

        // The mean of a span holds a small part of the noise, whatever its band. A fast signal is no noise.
        double noise = view.Silent ? Math.Max(view.Noise, view.BandNoise) : view.Noise;
        bool bothSpansFull = cycles >= means.Length;
        if (bothSpansFull && Math.Abs(change) > (HumShare * view.Spread) + noise)
        {
            movedAt = cycles;
        }

        // The change passes through zero now and then, so the hint is held for a span.
        return movedAt is long at && cycles - at <= SpanCycles;
    }
}
