namespace Odometry.Diagnostics;

/// <summary>Whether the field at a magnetometer changes by more than its hum and noise explain. It guides the coil monitors and proves nothing.</summary>
internal sealed class MotionHint
{
    /// <summary>0.3 s holds whole periods of 16.7, 50 and 60 Hz.</summary>
    private const int SpanCycles = 6;

    private readonly double[] means = new double[2 * SpanCycles];
    private long cycles,
        movedAt = int.MinValue;

    public bool Step(SignalView view)
    {
        means[cycles++ % means.Length] = view.Mean;
        double change = 0;
        for (int age = 0; age < means.Length; age++)
        {
            change += (age < SpanCycles ? 1 : -1) * means[(cycles + age) % means.Length] / SpanCycles;
        }

        // The change passes through zero now and then, so the hint is held for a span.
        movedAt = cycles >= means.Length && Math.Abs(change) > (0.1 * view.Spread) + view.Noise ? cycles : movedAt;
        return cycles - movedAt <= SpanCycles;
    }
}
