namespace Odometry.ChannelB.Standstill;

/// <summary>
/// Explains a changing field as something that passes the sensors far faster than a crawling vehicle could: a train on
/// the next track, or a traction current. Then the rear sensor repeats the front one within a tenth of a second, and a
/// short filter predicts one from the other.
/// </summary>
internal sealed class ForeignField(FieldHistory history)
{
    /// <summary>The filter reaches this many cycles, a tenth of a second, to either side.</summary>
    private const int Reach = 2;
    private const int Taps = (2 * Reach) + 1;

    /// <summary>Three seconds: long against the filter, short against a change of the other train's speed.</summary>
    private const int LongestFitCycles = 60;

    /// <summary>The remainder is averaged over half a second.</summary>
    private const int RemainderCycles = 10;

    /// <summary>A foreign field dominates if it leaves under this share of the power of 1.5 s. Empirical.</summary>
    private const double DominatedShare = 0.05;
    private const int DominanceCycles = 30;

    /// <summary>
    /// The filter must be a plain delay: the sensors' gains are within a factor of two of each other.
    /// </summary>
    private const double MaxGainRatio = 2;

    /// <summary>Larger taps than this, in sum, extrapolate a slow field instead of delaying it. Empirical.</summary>
    private const double MaxTapSum = 4;

    /// <summary>The pull towards "rear equals front", by the signal's power and by the noise. Empirical.</summary>
    private const double RidgeShare = 1e-4;
    private const int RidgeNoiseVariances = 16;

    private readonly double[] residuals = new double[LongestFitCycles];

    /// <summary>What the filter is fitted to.</summary>
    private enum Signal
    {
        ChangeFromLevel,
        Slope,
        Bend,
    }

    /// <summary>
    /// What is left of the rear field's change from a level, once the front field's change has explained what it can.
    /// Null if no plain delay between two sensors fits.
    /// </summary>
    public Remainder? Subtract(FieldLevel level, int cycles)
    {
        if (FitDelay(Signal.ChangeFromLevel, level, cycles) is not Fit fit)
        {
            return null;
        }

        // The filter is least exact for the quickest waves, and a vehicle that creeps shows in the slowest.
        double sum = 0;
        double weights = 0;
        int span = Math.Min(fit.Rows, RemainderCycles);
        for (int i = 0; i < span; i++)
        {
            double weight = (i + 1) * (span - i);
            sum += weight * residuals[i];
            weights += weight;
        }

        return new Remainder(Math.Abs(sum / weights), fit.QuickChanges);
    }

    /// <summary>Whether nearly all of the field's recent change is foreign.</summary>
    /// <remarks>The vehicle's own crawl shows in the slopes and hardly in the bends, so either will do.</remarks>
    public bool Dominates() => Explains(Signal.Slope) || Explains(Signal.Bend);

    private bool Explains(Signal signal) =>
        FitDelay(signal, level: default, DominanceCycles) is Fit fit
        && Kernels.Dot(residuals.AsSpan(0, fit.Rows), residuals) < DominatedShare * fit.RearEnergy;

    /// <summary>Fits the filter and fills the residuals, newest first. Null if it is no plain delay.</summary>
    private Fit? FitDelay(Signal signal, FieldLevel level, int cycles)
    {
        int readable = history.Count - (signal == Signal.Bend ? 2 : 1);
        int rows = Math.Min(Math.Min(cycles, readable) - (2 * Reach), LongestFitCycles);
        if (!history.Paired || rows < 1)
        {
            return null;
        }

        Span<double> front = stackalloc double[rows + (2 * Reach)];
        Span<double> rear = stackalloc double[rows];
        for (int age = 0; age < front.Length; age++)
        {
            front[age] = Read(signal, age, level).Front;
        }

        double quickPower = 0;
        for (int row = 0; row < rows; row++)
        {
            rear[row] = Read(signal, row + Reach, level).Rear;
            quickPower += Math.Pow(front[row] - (2 * front[row + Reach]) + front[row + (2 * Reach)], 2) / rows;
        }

        Span<double> taps = stackalloc double[Taps];
        Solve(front, rear, taps);
        for (int row = 0; row < rows; row++)
        {
            residuals[row] = rear[row] - Kernels.Dot(taps, front[row..]);
        }

        return IsPlainDelay(taps) ? new Fit(rows, Kernels.Dot(rear, rear), Math.Sqrt(quickPower)) : null;
    }

    private static bool IsPlainDelay(ReadOnlySpan<double> taps)
    {
        double gain = 0;
        double tapSum = 0;
        foreach (double tap in taps)
        {
            gain += tap;
            tapSum += Math.Abs(tap);
        }

        return gain is > 1 / MaxGainRatio and < MaxGainRatio && tapSum < MaxTapSum;
    }

    private FieldLevel Read(Signal signal, int age, FieldLevel level) =>
        signal switch
        {
            Signal.Slope => SlopeAt(age),
            Signal.Bend => SlopeAt(age).Minus(SlopeAt(age + 1)),
            _ => history[age].Minus(level),
        };

    private FieldLevel SlopeAt(int age) => history[age].Minus(history[age + 1]);

    /// <summary>
    /// Least squares by elimination. It is drawn towards "rear equals front", so that a smooth field cannot be fitted
    /// with huge taps.
    /// </summary>
    private void Solve(ReadOnlySpan<double> front, ReadOnlySpan<double> rear, Span<double> taps)
    {
        const int Columns = Taps + 1;
        Span<double> system = stackalloc double[Taps * Columns];
        double ridge =
            (RidgeShare * Kernels.Dot(front, front))
            + (rear.Length * RidgeNoiseVariances * history.Noise * history.Noise)
            + double.Epsilon;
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

    /// <summary>What a foreign field leaves.</summary>
    /// <param name="Unexplained">The change that it does not explain, which may be the vehicle's own motion.</param>
    /// <param name="QuickChanges">The size of its quick changes, of which the filter leaks a share.</param>
    public readonly record struct Remainder(double Unexplained, double QuickChanges);

    private readonly record struct Fit(int Rows, double RearEnergy, double QuickChanges);
}
