namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Explains a changing field as something that passes the sensors far faster than a crawling vehicle could: a train on the next track, or
/// a traction current. Then the rear sensor repeats the front one within a tenth of a second, and a short filter predicts one from the other.
/// </summary>
internal sealed class ForeignField(FieldLog log)
{
    private const int Reach = 2,
        Taps = (2 * Reach) + 1;

    /// <summary>Three seconds: long against the filter, short against a change of the other train's speed.</summary>
    private const int LongestFit = 60;

    private readonly double[] residuals = new double[LongestFit];

    /// <summary>The size of the field's quick changes over the last fit.</summary>
    public double Agitation { get; private set; }

    /// <summary>
    /// What is left, over the last half second, of the rear field's departure from a level once the front field's departure has explained
    /// what it can. Infinite if the filter that does so is no plain delay.
    /// </summary>
    public double Unexplained((double Front, double Rear) level, int cycles)
    {
        int rows = Fit(level, cycles, order: 0, out _);
        if (rows == 0)
        {
            return double.PositiveInfinity;
        }

        // The filter is least exact for the quickest waves, and a vehicle that creeps shows in the slowest.
        double sum = 0,
            weights = 0;
        int span = Math.Min(rows, 10);
        for (int i = 0; i < span; i++)
        {
            double weight = (i + 1) * (span - i);
            (sum, weights) = (sum + (weight * residuals[i]), weights + weight);
        }

        return Math.Abs(sum / weights);
    }

    /// <summary>Whether nearly all of the field's change over the last second and a half is foreign.</summary>
    /// <remarks>The vehicle's own crawl shows in the slopes and hardly in the bends, so either will do.</remarks>
    public bool Dominates() => Explains(order: 1) || Explains(order: 2);

    private bool Explains(int order)
    {
        int rows = Fit(default, 30, order, out double energy);
        return rows > 0 && Kernels.Dot(residuals.AsSpan(0, rows), residuals) < 0.05 * energy;
    }

    private int Fit((double Front, double Rear) level, int cycles, int order, out double energy)
    {
        int rows = Math.Min(Math.Min(cycles, log.Count - Math.Max(1, order)) - (2 * Reach), LongestFit);
        (energy, Agitation) = (0, 0);
        if (!log.Paired || rows < 1)
        {
            return 0;
        }

        Span<double> front = stackalloc double[rows + (2 * Reach)],
            rear = stackalloc double[rows];
        double agitation = 0;
        for (int age = 0; age < front.Length; age++)
        {
            front[age] = Departure(age, order, level).Front;
        }

        for (int row = 0; row < rows; row++)
        {
            rear[row] = Departure(row + Reach, order, level).Rear;
            agitation += Math.Pow(front[row] - (2 * front[row + Reach]) + front[row + (2 * Reach)], 2) / rows;
        }

        Span<double> taps = stackalloc double[Taps];
        Solve(front, rear, taps);
        double gain = 0,
            size = 0;
        foreach (double tap in taps)
        {
            (gain, size) = (gain + tap, size + Math.Abs(tap));
        }

        for (int row = 0; row < rows; row++)
        {
            residuals[row] = rear[row] - Kernels.Dot(taps, front[row..]);
        }

        (energy, Agitation) = (Kernels.Dot(rear, rear), Math.Sqrt(agitation));
        return gain is > 0.5 and < 2 && size < 4 ? rows : 0;
    }

    /// <summary>The field less a level, or its first or second difference.</summary>
    private (double Front, double Rear) Departure(int age, int order, (double Front, double Rear) level)
    {
        ((double front, double rear), (double Front, double Rear) before) =
            order == 0 ? (log[age], level) : (Departure(age, order - 1, level), Departure(age + 1, order - 1, level));
        return (front - before.Front, rear - before.Rear);
    }

    /// <summary>Least squares by elimination, drawn towards "rear equals front" so that a smooth field cannot be fitted with huge taps.</summary>
    private void Solve(ReadOnlySpan<double> front, ReadOnlySpan<double> rear, Span<double> taps)
    {
        const int Columns = Taps + 1;
        Span<double> system = stackalloc double[Taps * Columns];
        double ridge = (1e-4 * Kernels.Dot(front, front)) + (rear.Length * 16 * log.Noise * log.Noise) + double.Epsilon;
        for (int i = 0; i < Taps; i++)
        {
            for (int j = 0; j < Taps; j++)
            {
                system[(i * Columns) + j] = Kernels.Dot(front.Slice(i, rear.Length), front[j..]) + (i == j ? ridge : 0);
            }

            system[(i * Columns) + Taps] = Kernels.Dot(rear, front[i..]) + (i == Reach ? ridge : 0);
        }

        for (int pivot = 0; pivot < Taps; pivot++)
        {
            for (int i = 0; i < Taps; i++)
            {
                double factor = i == pivot ? 0 : system[(i * Columns) + pivot] / system[(pivot * Columns) + pivot];
                for (int j = pivot; j < Columns; j++)
                {
                    system[(i * Columns) + j] -= factor * system[(pivot * Columns) + j];
                }
            }
        }

        for (int i = 0; i < Taps; i++)
        {
            taps[i] = system[(i * Columns) + Taps] / system[(i * Columns) + i];
        }
    }
}
