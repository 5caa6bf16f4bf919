using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// The last 0.35 s of one coil, as blocks of half a cycle. A slow signal shows between the blocks' means, and a fast
/// one within the blocks.
/// </summary>
internal sealed class CoilWindow
{
    public const int Cycles = 7;
    public const int Blocks = BlocksPerCycle * Cycles;
    public const int BlocksPerCycle = 2;

    private const double BlockSeconds = CycleSamples.CycleSeconds / BlocksPerCycle;

    private readonly Block[] blocks = new Block[Blocks];

    /// <summary>
    /// The number of blocks so far. It is the clock of the coil's timers, and stops while it is unusable.
    /// </summary>
    public long Count { get; private set; }

    /// <summary>Adds a block, and returns the power of its change from the one before; null for the first.</summary>
    public double? Add(ReadOnlySpan<float> samples, double noise)
    {
        (double mean, double variance) = Kernels.Moments(samples);
        double? change = Count > 0 ? Math.Pow(mean - blocks[(Count - 1) % Blocks].Mean, 2) + variance : null;
        blocks[Count++ % Blocks] = new Block(mean, variance, noise);
        return change;
    }

    public Powers Measure()
    {
        double level = 0;
        double fast = 0;
        double noise = 0;
        foreach (Block block in blocks)
        {
            level += block.Mean / Blocks;
            fast += block.Variance / Blocks;
            noise += block.Noise / Blocks;
        }

        double slow = 0;
        double steps = 0;
        for (int i = 0; i < Blocks; i++)
        {
            double mean = blocks[(Count + i) % Blocks].Mean;
            slow += (mean - level) * (mean - level) / Blocks;
            if (i > 0)
            {
                steps += Math.Pow(mean - blocks[(Count + i - 1) % Blocks].Mean, 2) / (Blocks - 1);
            }
        }

        return new Powers(slow, fast, noise, steps);
    }

    /// <summary>The powers in a window.</summary>
    /// <param name="Slow">The variance between the blocks' means.</param>
    /// <param name="Fast">The variance within the blocks, noise included.</param>
    /// <param name="Noise">The variance of the white noise.</param>
    /// <param name="Steps">The mean square of the step from one block's mean to the next.</param>
    public readonly record struct Powers(double Slow, double Fast, double Noise, double Steps)
    {
        public double Total => Slow + Fast;

        /// <summary>
        /// The mean frequency of the slow part; null for a constant signal. A sine of frequency f, sampled every T,
        /// steps by 2 sin(π f T) times its own size.
        /// </summary>
        public double? MeanHz =>
            Slow > 0 ? Math.Asin(Math.Min(1, Math.Sqrt(Steps / Slow) / 2)) / (Math.PI * BlockSeconds) : null;
    }

    private readonly record struct Block(double Mean, double Variance, double Noise);
}
