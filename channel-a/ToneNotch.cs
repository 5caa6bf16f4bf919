using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>
/// Takes one tone, such as a track circuit's, out of two aligned coils. The rail cancels in their difference, so that
/// shows the tone's wave. Both coils then pass the same symmetric filter, which therefore adds no shift.
/// </summary>
internal sealed class ToneNotch
{
    /// <summary>
    /// The filter's outer taps lie this many cells from the middle one. It then has one zero up to 6.7 waves a metre,
    /// and its highest gain at the end of the whitened band.
    /// </summary>
    public const int ReachCells = 3;

    /// <summary>The filter leaves about half of the power of clutter, and less than this of a tone.</summary>
    private const double MostLeftOfTone = 0.1;

    private readonly float[] scratch = new float[RailWindow.MaxCells];

    /// <summary>Whether the coils last differed by little else than one tone.</summary>
    public bool FoundTone { get; private set; }

    /// <summary>Filters in place. The result loses the reach at each end.</summary>
    public void Apply(Span<float> front, Span<float> rear)
    {
        // For a tone of wavenumber k, the cells a reach r to either side add up to 2 cos(k r) times the middle one.
        Span<float> difference = scratch.AsSpan(0, front.Length);
        TensorPrimitives.Subtract(front, rear, difference);
        ReadOnlySpan<float> middle = difference[ReachCells..^ReachCells];
        float neighbours =
            TensorPrimitives.Dot(middle, difference[..middle.Length])
            + TensorPrimitives.Dot(middle, difference[^middle.Length..]);
        float energy = Math.Max(TensorPrimitives.SumOfSquares(middle), float.Epsilon);
        float twiceCosine = neighbours / energy;
        Filter(front, twiceCosine);
        Filter(rear, twiceCosine);
        float left = TensorPrimitives.Distance<float>(front[..middle.Length], rear[..middle.Length]);
        FoundTone = left * left < MostLeftOfTone * energy;
    }

    private static void Filter(Span<float> cells, float twiceCosine)
    {
        for (int i = 0; i < cells.Length - (2 * ReachCells); i++)
        {
            cells[i] += cells[i + (2 * ReachCells)] - (twiceCosine * cells[i + ReachCells]);
        }
    }
}
