namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>
/// Takes from each cell what the cells before it predict. It is fitted to the residual of the aligned profiles, so it
/// weakens each wave by as much as the sensors disagree on it, whatever the cause: noise, hum, or another train.
/// </summary>
internal sealed class WhiteningFilter
{
    /// <summary>Enough for a notch on each of about ten tones, and for the slope of the field's spectrum.</summary>
    public const int Order = 40;

    /// <summary>
    /// This share of the level's power counts as residual too. A common tone with a whole number of waves in the
    /// transit leaves no residual, and would otherwise pass as the best of all signals.
    /// </summary>
    public const double LevelShare = 0.01;

    /// <summary>Keeps the equations solvable for a signal of pure tones.</summary>
    private const double Ridge = 1e-9;
    private const int Taps = Order + 1;

    private readonly double[] products = new double[Taps * Taps];
    private readonly double[] equations = new double[Order * Order];
    private readonly double[] taps = new double[Taps];

    /// <summary>The power that the filter minimises, as a mean over the cells.</summary>
    public static double Power(ReadOnlySpan<double> residual, ReadOnlySpan<double> level) =>
        (Kernels.Dot(residual, residual) + (LevelShare * Kernels.Dot(level, level))) / residual.Length;

    /// <summary>
    /// The largest share of that power which one tone keeps, whatever its strength: a weak one is hardly notched, and
    /// the notch of a strong one is off by the noise of the cells that it was fitted to.
    /// </summary>
    public static double ToneShare(int fittedCells) => (0.5 / Order) + (2.0 / fittedCells);

    /// <summary>Least squares of the prediction, forwards and backwards. False if the signals are flat.</summary>
    public bool TryFit(ReadOnlySpan<double> residual, ReadOnlySpan<double> level)
    {
        Array.Clear(products);
        AddProducts(residual, 1);
        AddProducts(level, LevelShare);
        taps[0] = 1;
        for (int i = 1; i <= Order; i++)
        {
            taps[i] = -BothWays(i, 0);
            for (int j = 1; j <= i; j++)
            {
                equations[((i - 1) * Order) + j - 1] = BothWays(i, j) * (i == j ? 1 + Ridge : 1);
            }
        }

        return Cholesky.TrySolve(equations, taps.AsSpan(1));
    }

    public void CopyFrom(WhiteningFilter other) => other.taps.CopyTo(taps, 0);

    /// <summary>Filters cells in place, newest first. The last <see cref="Order"/> are left over.</summary>
    public void Apply(Span<double> cells)
    {
        for (int i = 0; i < cells.Length - Order; i++)
        {
            cells[i] = Kernels.Dot(taps, cells[i..]);
        }
    }

    private double BothWays(int i, int j) => products[(i * Taps) + j] + products[((Order - j) * Taps) + Order - i];

    /// <summary>Each sum of products follows from the one before it on its diagonal, by moving on one cell.</summary>
    private void AddProducts(ReadOnlySpan<double> cells, double weight)
    {
        int count = cells.Length - Order;
        for (int lag = 0; lag <= Order; lag++)
        {
            double sum = Kernels.Dot(cells[..count], cells[lag..]);
            products[lag * Taps] += weight * sum;
            for (int j = 0; j + lag < Order; j++)
            {
                sum += (cells[count + j] * cells[count + j + lag]) - (cells[j] * cells[j + lag]);
                products[((j + 1 + lag) * Taps) + j + 1] += weight * sum;
            }
        }
    }
}
