using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>
/// Turns down the waves at which two aligned coils differ most. A shift is best read with each wave weighed by the
/// inverse of its noise, and clutter is weak at the third harmonic. Both coils pass the same symmetric filter, which
/// therefore adds no shift.
/// </summary>
internal sealed class ClutterFilter
{
    /// <summary>The outer taps lie half a wave of the band's centre from the middle one.</summary>
    public const int ReachCells = 6;

    /// <summary>At a half the filter would have a zero. This leaves every wave 0.4 of its size at least.</summary>
    private const float GreatestTap = 0.3f;

    private readonly float[] scratch = new float[RailWindow.MaxCells];

    /// <summary>Filters in place. The result loses the reach at each end.</summary>
    public void Apply(Span<float> front, Span<float> rear)
    {
        Span<float> difference = scratch.AsSpan(0, front.Length);
        float gain = TensorPrimitives.Norm<float>(front) / Math.Max(TensorPrimitives.Norm<float>(rear), float.Epsilon);
        TensorPrimitives.MultiplyAdd(rear, -gain, front, difference);
        float likeness =
            TensorPrimitives.Dot<float>(difference[ReachCells..], difference[..^ReachCells])
            / Math.Max(TensorPrimitives.SumOfSquares<float>(difference), float.Epsilon);

        // To first order, these taps cancel the difference's correlation at the reach.
        float tap = Math.Clamp(-likeness / 2, -GreatestTap, GreatestTap);
        Filter(front, tap);
        Filter(rear, tap);
    }

    private static void Filter(Span<float> cells, float tap)
    {
        for (int i = 0; i < cells.Length - (2 * ReachCells); i++)
        {
            cells[i] = cells[i + ReachCells] + (tap * (cells[i] + cells[i + (2 * ReachCells)]));
        }
    }
}
