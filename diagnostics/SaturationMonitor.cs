using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// The range check. Samples have no unit, so the limit of the range shows as many samples that share the extreme value
/// of a cycle. A frog may clip for a moment; raised once clipping has prevailed for 0.4 s.
/// </summary>
internal sealed class SaturationMonitor
{
    private const int RaiseCycles = 8;

    /// <summary>An unclipped signal with any noise reaches its extreme in a sample or two.</summary>
    private const double ClippedShare = 0.1;

    /// <summary>In a short cycle a tenth is too few to rule out chance. This least count is empirical.</summary>
    private const int LeastClippedSamples = 8;

    /// <summary>
    /// A signal that spans no more than so many steps is coarsely digitised, and shares its extremes without being
    /// clipped. The count is empirical.
    /// </summary>
    private const int CoarseSteps = 8;

    private readonly Persistence persistence = new(RaiseCycles);

    public bool Step(ReadOnlySpan<float> samples)
    {
        float least = TensorPrimitives.Min(samples);
        float most = TensorPrimitives.Max(samples);
        if (least == most)
        {
            // A frozen value may be at the limit or anywhere else. The stuck monitor raises it.
            return persistence.Step(Finding.Unknown);
        }

        int atExtremes = samples.Count(least) + samples.Count(most);
        bool flatTopped = atExtremes >= Math.Max(LeastClippedSamples, ClippedShare * samples.Length);
        return persistence.Step(flatTopped && most - least > CoarseSteps * SmallestStep(samples));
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
