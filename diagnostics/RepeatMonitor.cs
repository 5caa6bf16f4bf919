using System.Numerics;

namespace Odometry.Diagnostics;

/// <summary>
/// An ADC that delivers an old buffer again. The signal looks healthy and holds the old speed, but noise never repeats:
/// the last samples of each cycle are looked for in the seconds before. Raised in the first cycle that ends in old
/// samples.
/// </summary>
internal sealed class RepeatMonitor(double sampleRateHz)
{
    /// <summary>A buffer of up to this age is recognised in its first round, and an older one soon after.</summary>
    private const double MemorySeconds = 5;

    /// <summary>So many samples with a digit of noise hold about 64 bits.</summary>
    private const int PatternSamples = 32;

    /// <summary>
    /// The patterns that end in so many of a cycle's last samples are looked up, since newer ones may have taken a
    /// slot.
    /// </summary>
    private const int Probes = 8;

    /// <summary>A pattern says something only if at least half of its samples are new values.</summary>
    private const int LeastChanges = PatternSamples / 2;

    /// <summary>2^64 over the golden ratio, which spreads a sample's bits over the whole hash.</summary>
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    private readonly Persistence persistence = new(raiseCycles: 1);

    /// <summary>For each sample, a hash of it and the 31 before, in the slot that its top bits name.</summary>
    private readonly ulong[] hashes = new ulong[BitOperations.RoundUpToPowerOf2((uint)(MemorySeconds * sampleRateHz))];

    private ulong hash;

    public bool Step(ReadOnlySpan<float> samples)
    {
        bool seen = RememberPatterns(samples);

        // A signal that hardly changes repeats by itself, and is the business of the other monitors.
        return ChangesAtEnd(samples) < LeastChanges ? persistence.Step(Finding.Unknown) : persistence.Step(seen);
    }

    /// <summary>Stores the hash of every pattern. True if one of the last few was stored already.</summary>
    private bool RememberPatterns(ReadOnlySpan<float> samples)
    {
        ulong rolling = hash;
        bool seen = false;
        int shift = 64 - BitOperations.Log2((uint)hashes.Length);
        for (int i = 0; i < samples.Length; i++)
        {
            // Each step shifts the oldest sample out of the 64 bits.
            ulong mixed = BitConverter.SingleToUInt32Bits(samples[i]) * HashMultiplier;
            rolling = (rolling << (64 / PatternSamples)) + (mixed ^ (mixed >> 32));
            ref ulong slot = ref hashes[rolling >> shift];
            seen |= i >= samples.Length - Probes && slot == rolling;
            slot = rolling;
        }

        hash = rolling;
        return seen;
    }

    /// <summary>How many samples of the last pattern differ from both of the two before them.</summary>
    private static int ChangesAtEnd(ReadOnlySpan<float> samples)
    {
        ReadOnlySpan<float> tail = samples[Math.Max(0, samples.Length - PatternSamples)..];
        int changes = 0;
        for (int i = 2; i < tail.Length; i++)
        {
            changes += tail[i] != tail[i - 1] && tail[i] != tail[i - 2] ? 1 : 0;
        }

        return changes;
    }
}
