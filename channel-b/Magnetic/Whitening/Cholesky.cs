namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>Solves normal equations in place, so that the cycle allocates nothing.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the right side by the solution. False unless the matrix is positive definite.</summary>
    /// <param name="matrix">A symmetric matrix, row by row. Only the lower triangle is read, and overwritten.</param>
    /// <param name="side">The right side.</param>
    public static bool TrySolve(Span<double> matrix, Span<double> side)
    {
        int size = side.Length;
        for (int i = 0; i < size; i++)
        {
            Span<double> row = matrix.Slice(i * size, i + 1);
            for (int j = 0; j < i; j++)
            {
                row[j] = (row[j] - Kernels.Dot(row[..j], matrix[(j * size)..])) / matrix[(j * size) + j];
            }

            row[i] = Math.Sqrt(row[i] - Kernels.Dot(row[..i], row));
            if (!double.IsNormal(row[i]))
            {
                return false;
            }

            side[i] = (side[i] - Kernels.Dot(row[..i], side)) / row[i];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            side[i] /= matrix[(i * size) + i];
            for (int j = 0; j < i; j++)
            {
                side[j] -= matrix[(i * size) + j] * side[i];
            }
        }

        return true;
    }
}
