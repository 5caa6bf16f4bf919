using System.Numerics.Tensors;

namespace Odometry.Localisation.Turnouts;

/// <summary>Where a reference lies in a signal, and how unlike it the signal is there.</summary>
/// <param name="Distance">
/// Half the squared distance of the two at unit length, after warping: 0 for the same shape, 1 for none in common.
/// </param>
/// <param name="EndCell">The cell of the signal after the reference's last.</param>
internal readonly record struct Match(double Distance, int EndCell);

/// <summary>
/// Dynamic time warping (Geistler 3.4.6) with open ends. The signal is over distance already, so the path may stray by
/// only a cell in each metre, 5 %. More freedom would let any turnout be bent into any other.
/// </summary>
internal static class Warping
{
    private const int BlockCells = 20;

    /// <summary>
    /// The square root of each value's size, so that the few metres of the frog do not outweigh the rest.
    /// </summary>
    public static float[] Compress(float[] signal) =>
        [.. signal.Select(value => MathF.CopySign(MathF.Sqrt(Math.Abs(value)), value))];

    public static Match Find(ReadOnlySpan<float> reference, ReadOnlySpan<float> signal, int sign)
    {
        int blocks = reference.Length / BlockCells;
        int lags = signal.Length - reference.Length + 1;
        if (blocks == 0 || lags < 1)
        {
            return new Match(1, 0);
        }

        // For each lag, the best path that ends there: its sum of products, and the signal's energy along it.
        (double Product, double Energy)[] paths = new (double, double)[lags];
        (double Product, double Energy)[] longer = new (double, double)[lags];
        for (int block = 0; block < blocks; block++)
        {
            ReadOnlySpan<float> piece = reference.Slice(block * BlockCells, BlockCells);
            for (int lag = 0; lag < lags; lag++)
            {
                (double Product, double Energy) from = paths[lag];
                from = lag > 0 && paths[lag - 1].Product > from.Product ? paths[lag - 1] : from;
                from = lag + 1 < lags && paths[lag + 1].Product > from.Product ? paths[lag + 1] : from;
                ReadOnlySpan<float> seen = signal.Slice((block * BlockCells) + lag, BlockCells);
                longer[lag] = (
                    from.Product + (sign * TensorPrimitives.Dot(piece, seen)),
                    from.Energy + TensorPrimitives.SumOfSquares(seen)
                );
            }

            (paths, longer) = (longer, paths);
        }

        double energy = TensorPrimitives.SumOfSquares(reference[..(blocks * BlockCells)]);
        int length = reference.Length;
        return paths
            .Select(
                (path, lag) =>
                    new Match(1 - (path.Product / Math.Sqrt((path.Energy * energy) + double.Epsilon)), lag + length)
            )
            .MinBy(match => match.Distance);
    }
}
