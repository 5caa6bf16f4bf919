using Odometry.Contracts;

namespace Odometry.Simulator;

/// <summary>The true mean acceleration of the last second, which is the speed gained in it.</summary>
internal sealed class SpeedGained
{
    private const int Cycles = CycleSamples.CyclesPerSecond;

    private readonly (long Sequence, double SpeedMps)?[] recent = new (long, double)?[Cycles + 1];

    /// <summary>
    /// Takes the true speed of a cycle. In the first second the gain counts from time zero. Null where the truth does
    /// not reach back so far.
    /// </summary>
    public double? Add(long sequence, double speedMps)
    {
        recent[sequence % recent.Length] = (sequence, speedMps);

        // No cycle ends at time zero, so that speed follows from the first two.
        return speedMps - (sequence > Cycles ? SpeedAt(sequence - Cycles) : (2 * SpeedAt(1)) - SpeedAt(2));
    }

    private double? SpeedAt(long sequence) =>
        recent[sequence % recent.Length] is { } kept && kept.Sequence == sequence ? kept.SpeedMps : null;
}
