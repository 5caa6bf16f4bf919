using System.Numerics;

namespace Odometry.Diagnostics;

/// <summary>
/// A converter that delivers an old buffer again. The signal looks healthy and holds the old speed, but noise never repeats:
/// the last samples of each cycle are looked for in the seconds before. Raised in the first cycle that ends in old samples.
/// </summary>
internal sealed class RepeatMonitor(double sampleRateHz)
{
    /// <summary>The oldest buffer that is recognised.</summary>
    public const double MemorySeconds = 5;

    /// <summary>So many samples with a digit of noise hold about 64 bits.</summary>
    public const int PatternSamples = 32;

    private readonly Persistence persistence = new(1);

    /// <summary>For each sample, a hash of it and the 31 before: each step shifts the oldest one out of the 64 bits.</summary>
    private readonly ulong[] hashes = new ulong[BitOperations.RoundUpToPowerOf2((uint)(MemorySeconds * sampleRateHz))];

    private ulong hash;
    private int next;

    public bool Step(ReadOnlySpan<float> samples)
    {
        (ulong rolling, int at) = (hash, next);
        foreach (float sample in samples)
        {
            ulong mixed = BitConverter.SingleToUInt32Bits(sample) * 0x9E3779B97F4A7C15;
            rolling = (rolling << (64 / PatternSamples)) + (mixed ^ (mixed >> 32));
            hashes[at] = rolling;
            at = (at + 1) & (hashes.Length - 1);
        }

        (hash, next) = (rolling, at);

        // A signal that hardly changes repeats by itself, and is the business of the other monitors.
        ReadOnlySpan<float> tail = samples[Math.Max(0, samples.Length - PatternSamples)..];
        int changes = 0;
        for (int i = 2; i < tail.Length; i++)
        {
            changes += tail[i] != tail[i - 1] && tail[i] != tail[i - 2] ? 1 : 0;
        }

        return persistence.Step(changes < PatternSamples / 2 ? Finding.Unknown : hashes.AsSpan().Count(hash) > 1 ? Finding.Bad : Finding.Good);
    }
}
