using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>
/// Both coils' view of the same rail, laid over each other along a motion. If the motion is off by a small shift, their
/// difference is that shift times their slope, plus noise. Index 0 is the newest cell.
/// </summary>
internal sealed class CoilComparison(RailWindow window, double spacingMetres)
{
    /// <summary>Half a pitch, so that a piece holds the flank of a fastener.</summary>
    public const int PieceCells = 12;

    /// <summary>The difference is linear in the shift up to about a sixth of the shortest wave.</summary>
    public const double LinearShiftMetres = 0.035;

    /// <summary>
    /// Neighbouring cells share noise. The whitened band is about 3 waves a metre wide: 6 values a metre.
    /// </summary>
    private const double IndependentPerMetre = 6;

    /// <summary>The correction for noise in the slope may double a shift at most, so that it cannot run away.</summary>
    private const double LeastSharedSlope = 0.5;

    /// <summary>Ordinary track stays below this crowding, so only what exceeds it counts. An empirical limit.</summary>
    private const double OrdinaryCrowding = 2;

    private readonly float[] differences = new float[RailWindow.MaxCells];
    private readonly float[] means = new float[RailWindow.MaxCells];
    private readonly float[] slopes = new float[RailWindow.MaxCells];
    private readonly float[] products = new float[RailWindow.MaxCells];
    private readonly float[] places =
    [
        .. Enumerable
            .Range(0, RailWindow.MaxCells)
            .Select(i => (float)(RailWindow.MarginMetres + ((i + 1) * RailWindow.CellMetres))),
    ];

    /// <summary>The motion along which the coils were compared.</summary>
    public Motion Motion { get; private set; }

    public int Cells { get; private set; }

    /// <summary>The correlation coefficient (Geistler eq. 2.7).</summary>
    public double Correlation { get; private set; }

    public double Mismatch => 1 - Correlation;

    /// <summary>The power of the whitened signal, before it was scaled to unit energy.</summary>
    public double Power { get; private set; }

    /// <summary>The power after that scaling. The slope takes one more cell at each end.</summary>
    public double UnitPower => 1.0 / (Cells + 2);

    /// <summary>The share of the slope's power that comes from the rail, and not from the coils' own noise.</summary>
    public double SharedSlope { get; private set; }

    /// <summary>
    /// The variance of a shift, times the weight behind it, for each unit of mismatch that is plain noise.
    /// </summary>
    public double VarianceScale => 2 * UnitPower / (RailWindow.CellMetres * IndependentPerMetre);

    /// <summary>The trailing coil less the leading one.</summary>
    public ReadOnlySpan<float> Differences => differences.AsSpan(1, Cells);

    /// <summary>The slope of the coils' mean along the rail.</summary>
    public ReadOnlySpan<float> Slopes => slopes.AsSpan(0, Cells);

    /// <summary>How many metres behind the present each cell lies.</summary>
    public ReadOnlySpan<float> Places => places.AsSpan(0, Cells);

    /// <summary>When the trailing coil passed the newer edge of the newest cell.</summary>
    public double NewestEdgeSeconds => Motion.TimeBack(places[0] - (RailWindow.CellMetres / 2));

    /// <summary>Compares so many cells. False if the signal does not reach that far back, or a coil is flat.</summary>
    public bool TryCompare(Motion motion, int count)
    {
        if (!window.TryFillAligned(motion, count + 2, spacingMetres))
        {
            return false;
        }

        ReadOnlySpan<float> leading = motion.SpeedMps > 0 ? window.Front : window.Rear;
        ReadOnlySpan<float> trailing = motion.SpeedMps > 0 ? window.Rear : window.Front;
        float leadingNorm = TensorPrimitives.Norm(leading);
        float trailingNorm = TensorPrimitives.Norm(trailing);
        if (!float.IsNormal(leadingNorm) || !float.IsNormal(trailingNorm))
        {
            return false;
        }

        // Scale both to unit energy, then take their difference, their mean, and the mean's central difference.
        Span<float> difference = differences.AsSpan(0, count + 2);
        Span<float> mean = means.AsSpan(0, count + 2);
        Span<float> slope = slopes.AsSpan(0, count);
        TensorPrimitives.Divide(trailing, trailingNorm, mean);
        TensorPrimitives.MultiplyAdd(leading, -1 / leadingNorm, mean, difference);
        TensorPrimitives.MultiplyAdd(difference, -0.5f, mean, mean);
        TensorPrimitives.Subtract(mean[2..], mean[..count], slope);
        TensorPrimitives.Multiply(slope, (float)(0.5 / RailWindow.CellMetres), slope);

        // The coils' own noise steepens their mean without pulling it anywhere, which would hold the result near the
        // model. The mean has as much of that noise as half the difference has.
        double noiseSlope =
            TensorPrimitives.Distance<float>(difference[2..], difference[..count]) / (4 * RailWindow.CellMetres);
        double noiseShare = noiseSlope * noiseSlope / TensorPrimitives.SumOfSquares<float>(slope);
        SharedSlope = Math.Max(LeastSharedSlope, 1 - noiseShare);

        Motion = motion;
        Cells = count;
        Power = (double)leadingNorm * trailingNorm / (count + 2);
        Correlation = Math.Clamp(1 - (TensorPrimitives.SumOfSquares<float>(difference) / 2), 0, 1);
        return true;
    }

    /// <summary>The number of cells that the trailing coil passed after the given time.</summary>
    public int CellsSince(double seconds) =>
        (int)Math.Clamp(Math.Round(((Motion.MetresBack(seconds) - places[0]) / RailWindow.CellMetres) + 0.5), 0, Cells);

    /// <summary>
    /// How far the pieces of the window disagree about the shift, as the mismatch that plain noise would need to do
    /// that. Coils that differ mainly in how strongly they see each fastener have a high mismatch, yet little scatter.
    /// </summary>
    public double Scatter()
    {
        int pieces = Cells / PieceCells;
        double squares = 0;
        double totalWeightedShift = 0;
        double totalWeight = 0;
        for (int piece = 0; piece < pieces; piece++)
        {
            ReadOnlySpan<float> slope = Slopes.Slice(piece * PieceCells, PieceCells);
            double weightedShift = TensorPrimitives.Dot(Differences.Slice(piece * PieceCells, PieceCells), slope);
            double weight = TensorPrimitives.SumOfSquares(slope) + double.Epsilon;
            squares += weightedShift * weightedShift / weight;
            totalWeightedShift += weightedShift;
            totalWeight += weight;
        }

        double aboutMean = squares - (totalWeightedShift * totalWeightedShift / totalWeight);
        return Math.Max(0, aboutMean) / (pieces - 1) / VarianceScale;
    }

    /// <summary>
    /// Where fasteners come back into view, signal and mismatch crowd into the same few cells, and the window's mean
    /// mismatch understates what disturbs the shift. This is the factor by which it does, and at least 1.
    /// </summary>
    public double Crowding()
    {
        Span<float> product = products.AsSpan(0, Cells);
        TensorPrimitives.Multiply(Slopes, Differences, product);
        double ifEven =
            (double)TensorPrimitives.SumOfSquares(Slopes) * TensorPrimitives.SumOfSquares(Differences) / Cells;
        double actual = TensorPrimitives.SumOfSquares<float>(product);
        return Math.Max(1, actual / ((OrdinaryCrowding * ifEven) + double.Epsilon));
    }
}
