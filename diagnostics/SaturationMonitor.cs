using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// The range check. Samples have no unit, so the limit of the range shows as many samples that share the extreme value of a cycle.
/// A frog may clip for a moment; raised once clipping has prevailed for 0.4 s.
/// </summary>
internal sealed class SaturationMonitor
{
    public const int RaiseCycles = 8;

    /// <summary>An unclipped signal with any noise reaches its extreme in a sample or two.</summary>
    public const double ClippedShare = 0.1;

    private readonly Persistence persistence = new(RaiseCycles);

    public bool Step(ReadOnlySpan<float> samples)
    {
        float least = TensorPrimitives.Min(samples),
            most = TensorPrimitives.Max(samples);
        int clipped = samples.Count(least) + samples.Count(most);

        // A signal of two or three values is coarsely digitised, not clipped.
        bool flatTopped =
            least < most
            && clipped >= Math.Max(8, ClippedShare * samples.Length)
            && most - least > 8 * SmallestStep(samples);
        return persistence.Step(
            flatTopped ? Finding.Bad
            : least < most ? Finding.Good
            : Finding.Unknown
        );
    }

    private static float SmallestStep(ReadOnlySpan<float> samples)
    {
        float smallest = float.MaxValue;
        for (int i = 1; i < samples.Length; i++)
        {
            float step = Math.Abs(samples[i] - samples[i - 1]);
            smallest = step > 0 ? Math.Min(smallest, step) : smallest;
        }

        return smallest;
    }
}
