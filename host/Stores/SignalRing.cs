using Odometry.Contracts;

namespace Odometry.Host.Stores;

/// <summary>
/// The last seconds of raw signal. One thread appends and another copies, and neither waits for the other.
/// </summary>
internal sealed class SignalRing(int capacityFrames, int samplesPerFrame)
{
    private readonly float[] ring = new float[samplesPerFrame * capacityFrames];
    private long written;
    private long claimed;

    /// <summary>The samples in a frame.</summary>
    public int Width => samplesPerFrame;

    /// <summary>The number of frames so far.</summary>
    public long Written => Volatile.Read(ref written);

    public void Append(CycleSamples samples)
    {
        Interlocked.Add(ref claimed, samples.Count);
        for (int sensor = 0; sensor < Width; sensor++)
        {
            ReadOnlySpan<float> row = samples[sensor];
            for (int i = 0; i < row.Length; i++)
            {
                ring[(Width * ((written + i) % capacityFrames)) + sensor] = row[i];
            }
        }

        Volatile.Write(ref written, written + samples.Count);
    }

    /// <summary>
    /// The frames from one number up to another, as far as they have come and have not been overwritten.
    /// </summary>
    public float[] Copy(long from, long to)
    {
        from = Math.Max(from, 0);
        to = Math.Min(to, Written);
        float[] frames = new float[Width * (to - from)];
        for (int i = 0; i < frames.Length; i++)
        {
            frames[i] = ring[((Width * from) + i) % ring.Length];
        }

        return frames[(int)(Width * Math.Clamp(Interlocked.Read(ref claimed) - capacityFrames - from, 0, to - from))..];
    }
}
