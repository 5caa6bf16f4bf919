using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>
/// Turns down what is far louder than the rest of a window, such as the shock of a rail joint, which would otherwise
/// outweigh many metres of rail. Both coils get the same weight in each cell, so it adds no shift. The weight follows
/// their power and not their difference, so it does not favour rail that agrees with the model.
/// </summary>
internal sealed class LoudCells
{
    /// <summary>A cell's power is the mean over this many cells to each side: more than a wave in all.</summary>
    private const int ReachCells = 8;

    /// <summary>Fasteners and clutter seldom pass this multiple of the median power. An empirical limit.</summary>
    private const float LoudFactor = 2.5f;

    private readonly double[] energyUpTo = new double[RailWindow.MaxCells + 1];
    private readonly float[] powers = new float[RailWindow.MaxCells];
    private readonly float[] sorted = new float[RailWindow.MaxCells];

    /// <summary>The louder a cell is beyond the limit, the quieter it comes out.</summary>
    public void Damp(Span<float> front, Span<float> rear)
    {
        int cells = front.Length;
        for (int i = 0; i < cells; i++)
        {
            energyUpTo[i + 1] = energyUpTo[i] + (front[i] * front[i]) + (rear[i] * rear[i]);
        }

        int sampled = 0;
        for (int i = 0; i < cells; i++)
        {
            int from = Math.Max(0, i - ReachCells);
            int to = Math.Min(cells, i + ReachCells + 1);
            powers[i] = (float)((energyUpTo[to] - energyUpTo[from]) / (to - from));
            if (i % ReachCells == 0)
            {
                sorted[sampled++] = powers[i];
            }
        }

        sorted.AsSpan(0, sampled).Sort();
        float limit = Math.Max(LoudFactor * sorted[sampled / 2], float.Epsilon);
        Span<float> weights = powers.AsSpan(0, cells);
        TensorPrimitives.Max(weights, limit, weights);
        TensorPrimitives.Divide(limit, weights, weights);
        TensorPrimitives.Multiply(front, weights, front);
        TensorPrimitives.Multiply(rear, weights, rear);
    }
}
