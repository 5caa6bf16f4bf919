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

    /// <summary>
    /// Patterns that end closer together may be equal by themselves, so each waits this long to be stored.
    /// </summary>
    private const double LeastAgeSeconds = 0.003;

    /// <summary>So many samples with a digit of noise hold about 64 bits.</summary>
    private const int PatternSamples = 32;

    /// <summary>
    /// Samples of a 300 Hz sensor that lie much closer than this tell nothing new, so a pattern skips those between.
    /// </summary>
    private const double PatternRateHz = 1000;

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

    /// <summary>For each sample, a hash of the pattern that ends in it, in the slot that its top bits name.</summary>
    private readonly ulong[] hashes = new ulong[BitOperations.RoundUpToPowerOf2((uint)(MemorySeconds * sampleRateHz))];

    /// <summary>
    /// A pattern takes every so-manyth sample, and each of the interleaved series has its running hash.
    /// </summary>
    private readonly ulong[] running = new ulong[(int)Math.Ceiling(sampleRateHz / PatternRateHz)];

    private readonly ulong[] waiting = new ulong[(int)Math.Ceiling(LeastAgeSeconds * sampleRateHz)];

    private int series;
    private int nextWaiting;

    public bool Step(ReadOnlySpan<float> samples)
    {
        bool seen = RememberPatterns(samples);

        // A signal that hardly changes repeats by itself, and is the business of the other monitors.
        return ChangesAtEnd(samples) < LeastChanges ? persistence.Step(Finding.Unknown) : persistence.Step(seen);
    }

    /// <summary>Stores the hash of every pattern. True if one of the last few was stored already.</summary>
    private bool RememberPatterns(ReadOnlySpan<float> samples)
    {
        bool seen = false;
        int shift = 64 - BitOperations.Log2((uint)hashes.Length);
        for (int i = 0; i < samples.Length; i++)
        {
            // Each step shifts the oldest sample out of the 64 bits.
            ulong mixed = BitConverter.SingleToUInt32Bits(samples[i]) * HashMultiplier;
            ulong rolling = (running[series] << (64 / PatternSamples)) + (mixed ^ (mixed >> 32));
            running[series] = rolling;
            series = series + 1 == running.Length ? 0 : series + 1;
            seen |= i >= samples.Length - Probes && hashes[rolling >> shift] == rolling;
            ulong waited = waiting[nextWaiting];
            hashes[waited >> shift] = waited;
            waiting[nextWaiting] = rolling;
            nextWaiting = nextWaiting + 1 == waiting.Length ? 0 : nextWaiting + 1;
        }

        return seen;
    }

    /// <summary>How many samples of the last pattern differ from both of the two before them.</summary>
    private int ChangesAtEnd(ReadOnlySpan<float> samples)
    {
        int stride = running.Length;
        int first = Math.Max(0, samples.Length - (PatternSamples * stride));
        int changes = 0;
        for (int i = samples.Length - 1; i - (2 * stride) >= first; i -= stride)
        {
            changes += samples[i] != samples[i - stride] && samples[i] != samples[i - (2 * stride)] ? 1 : 0;
        }

        return changes;
    }
}
