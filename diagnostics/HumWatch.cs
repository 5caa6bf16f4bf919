namespace Odometry.Diagnostics;

/// <summary>
/// The early warning of a sample clock that changes on the run, which the channels would take for hard braking or
/// traction. A steady line of the supply then turns its phase at another rate, or leaves its place, within 0.15 s. It
/// proves nothing: <see cref="ClockMonitor"/> does.
/// </summary>
internal sealed class HumWatch
{
    /// <summary>Two periods of 16.7 Hz, so that the neighbouring harmonics fall on zeros of the window.</summary>
    private const double WindowSeconds = 0.12;

    private readonly float[] front;
    private readonly float[] rear;
    private readonly HumLine[] lines;

    public HumWatch(double sampleRateHz, double supplyHz)
    {
        int count = (int)(WindowSeconds * sampleRateHz);
        front = new float[count];
        rear = new float[count];
        lines = [new HumLine(supplyHz, sampleRateHz, count), new HumLine(3 * supplyHz, sampleRateHz, count)];
    }

    /// <summary>Takes in a cycle of both magnetometers. True if a steady line has just broken off.</summary>
    public bool Step(ReadOnlySpan<float> frontSamples, ReadOnlySpan<float> rearSamples, bool usable)
    {
        Push(front, frontSamples);
        Push(rear, rearSamples);
        bool broken = false;
        foreach (HumLine line in lines)
        {
            broken |= line.Step(front, rear, frontSamples.Length, usable);
        }

        return broken;
    }

    private static void Push(float[] window, ReadOnlySpan<float> samples)
    {
        window.AsSpan(samples.Length).CopyTo(window);
        samples.CopyTo(window.AsSpan(^samples.Length));
    }
}
