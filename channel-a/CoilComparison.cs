using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>What one piece of the compared rail says about the shift between the coils.</summary>
/// <param name="ShiftMetres">The shift.</param>
/// <param name="Weight">The energy of the slope behind it.</param>
/// <param name="CentreMetres">How far behind the present that energy has its centre.</param>
internal readonly record struct PieceFit(double ShiftMetres, double Weight, double CentreMetres);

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
    public const double IndependentPerMetre = 6;

    /// <summary>Clutter has forgotten itself after 0.45 m.</summary>
    public const int SharingLagCells = 18;

    /// <summary>Two fasteners. Longer pieces share hardly less noise, and leave fewer to compare.</summary>
    private const int LongestPieceCells = 4 * PieceCells;

    /// <summary>The scatter of two pieces would be a single difference, which is often near zero by chance.</summary>
    private const int LeastPieces = 3;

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

    private int firstPlace;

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
    public ReadOnlySpan<float> Places => places.AsSpan(firstPlace, Cells);

    /// <summary>When the trailing coil passed the newer edge of the newest cell.</summary>
    public double NewestEdgeSeconds => Motion.TimeBack(places[firstPlace] - (RailWindow.CellMetres / 2));

    /// <summary>Compares so many cells. False if the signal does not reach that far back, or a coil is flat.</summary>
    public bool TryCompare(Motion motion, int count, Cleaning cleaning)
    {
        int lost = RailWindow.CellsLostTo(cleaning);
        if (!window.TryFillAligned(motion, count + 2 + (2 * lost), spacingMetres))
        {
            return false;
        }

        window.Clean(cleaning);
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
        firstPlace = lost;
        Power = (double)leadingNorm * trailingNorm / (count + 2);
        Correlation = Math.Clamp(1 - (TensorPrimitives.SumOfSquares<float>(difference) / 2), 0, 1);
        return true;
    }

    /// <summary>The mismatch that the window would have if the coils differed all over as in this piece.</summary>
    public double MismatchOf(int first, int count) =>
        TensorPrimitives.SumOfSquares(Differences.Slice(first, count)) / (2 * count * UnitPower);

    /// <summary>The coils' power in a piece, over that in the window.</summary>
    public double PowerOf(int first, int count) =>
        (TensorPrimitives.SumOfSquares<float>(means.AsSpan(first + 1, count)) / (count * UnitPower))
        + (MismatchOf(first, count) / 2);

    /// <summary>The number of cells that the trailing coil passed after the given time.</summary>
    public int CellsSince(double seconds) =>
        (int)
            Math.Clamp(
                Math.Round(((Motion.MetresBack(seconds) - places[firstPlace]) / RailWindow.CellMetres) + 0.5),
                0,
                Cells
            );

    /// <summary>
    /// Least squares of a piece's difference on its slope and on its level. The coils see each fastener with a
    /// strength of their own, and on one flank alone that would look like a shift.
    /// </summary>
    /// <param name="first">The newest cell of the piece.</param>
    /// <param name="count">The number of its cells.</param>
    private PieceFit FitPiece(int first, int count)
    {
        ReadOnlySpan<float> slope = Slopes.Slice(first, count);
        ReadOnlySpan<float> level = means.AsSpan(first + 1, count);
        float levelPower = Math.Max(TensorPrimitives.SumOfSquares(level), float.Epsilon);

        // Only the part of the slope that no gain can imitate shows the shift.
        Span<float> shape = products.AsSpan(0, count);
        TensorPrimitives.MultiplyAdd(level, -TensorPrimitives.Dot(slope, level) / levelPower, slope, shape);
        double weight = Math.Max(TensorPrimitives.SumOfSquares<float>(shape), float.Epsilon);
        double shift = TensorPrimitives.Dot(Differences.Slice(first, count), shape) / weight;

        ReadOnlySpan<float> place = Places.Slice(first, count);
        TensorPrimitives.Multiply(shape, slope, shape);
        double centre = Math.Clamp(TensorPrimitives.Dot(shape, place) / weight, place[0], place[^1]);
        return new PieceFit(shift, weight, centre);
    }

    /// <summary>The same, corrected for the noise in the slope, which shrinks the shift and is no weight.</summary>
    public PieceFit FitSharedPiece(int first, int count)
    {
        (double shift, double weight, double centre) = FitPiece(first, count);
        return new PieceFit(shift / SharedSlope, weight * SharedSlope * SharedSlope, centre);
    }

    /// <summary>
    /// The same in clutter, where a piece's own slope is too much noise to divide by. Each cell has the window's mean
    /// weight, so that the pieces add up to the fit of the whole window.
    /// </summary>
    public PieceFit FitPieceEvenly(int first, int count)
    {
        double response = SharedSlope * TensorPrimitives.SumOfSquares(Slopes) * count / Cells;
        double shift = TensorPrimitives.Dot(Differences.Slice(first, count), Slopes.Slice(first, count)) / response;
        return new PieceFit(shift, response * SharedSlope, (Places[first] + Places[first + count - 1]) / 2);
    }

    /// <summary>
    /// How far the pieces of the window disagree about the shift, as the mismatch that plain noise would need to do
    /// that. Coils that differ mainly in how strongly they see each fastener have a high mismatch, yet little scatter.
    /// </summary>
    /// <param name="transitCells">
    /// The length of the transit in question. The pieces are as long, since errors that cancel within it do no harm.
    /// </param>
    public double Scatter(int transitCells)
    {
        int cells = Math.Clamp(Math.Min(transitCells, Cells / LeastPieces), PieceCells, LongestPieceCells);
        int pieces = Cells / cells;
        double squares = 0;
        double totalWeightedShift = 0;
        double totalWeight = 0;
        for (int piece = 0; piece < pieces; piece++)
        {
            (double shift, double weight, _) = FitPiece(piece * cells, cells);
            squares += weight * shift * shift;
            totalWeightedShift += weight * shift;
            totalWeight += weight;
        }

        // Neighbouring pieces share about one independent value. Their scatter hides it, and their sum keeps it.
        double sharing = 1 + (1 / (IndependentPerMetre * cells * RailWindow.CellMetres));
        double aboutMean = squares - (totalWeightedShift * totalWeightedShift / totalWeight);
        return sharing * Math.Max(0, aboutMean) / (pieces - 1) / VarianceScale;
    }

    /// <summary>
    /// The share of the mismatch that goes into the shift of a long sum: the cells that share their noise, from the
    /// autocorrelations of difference and slope, over those that <see cref="VarianceScale"/> assumes.
    /// </summary>
    public double ShareInDelay()
    {
        double energies = (double)TensorPrimitives.SumOfSquares(Differences) * TensorPrimitives.SumOfSquares(Slopes);
        double sharingCells = 1;
        for (int lag = 1; lag <= SharingLagCells; lag++)
        {
            double product =
                (double)TensorPrimitives.Dot(Differences[lag..], Differences[..^lag])
                * TensorPrimitives.Dot(Slopes[lag..], Slopes[..^lag]);
            sharingCells += 2 * product / (energies + double.Epsilon);
        }

        return sharingCells * RailWindow.CellMetres * IndependentPerMetre;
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
