using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// The closed-loop correlator (Geistler A.2.3). It delays the leading coil by the model's transit and finds what is left of the delay
/// from the difference of the signals and their slope. That is zero at the balance point whatever the sample rate, so no peak is interpolated.
/// </summary>
internal sealed class DelayTracker(RailWindow window, EddySettings eddy, VehicleLimits vehicle)
{
    /// <summary>Half a pitch, so that a piece holds the flank of a fastener.</summary>
    public const int PieceCells = 12;

    /// <summary>The mismatch of a short window passes this multiple of its mean by chance about once in a hundred.</summary>
    public const double ToneFactor = 4;

    /// <summary>A piece with this many times the usual power is no plain fastener.</summary>
    private const double LoudFactor = 3.5;

    /// <summary>Neighbouring cells share noise: the whitened band is about 3 waves a metre wide, so 6 values a metre are independent.</summary>
    private const double IndependentPerMetre = 6;

    /// <summary>The step is linear in the delay up to about a sixth of the shortest wave.</summary>
    private const double MaxStepMetres = 0.035;

    private const double SettledMetres = 0.004;
    private const int MaxIterations = 5;

    /// <summary>Where the whitened signal has its weight, in waves a metre: the second sleeper harmonic.</summary>
    private const double CentreWavesPerMetre = 3.3;

    private readonly float[] difference = new float[RailWindow.MaxCells];
    private readonly float[] mean = new float[RailWindow.MaxCells];
    private readonly float[] slopes = new float[RailWindow.MaxCells];
    private readonly float[] moments = new float[RailWindow.MaxCells];
    private readonly float[] places =
    [
        .. Enumerable
            .Range(0, RailWindow.MaxCells)
            .Select(i => (float)(RailWindow.MarginMetres + ((i + 1) * RailWindow.CellMetres))),
    ];
    private Motion filled;
    private int cells;
    private double signalPower,
        sharedSlope;

    /// <summary>The correlation coefficient at the balance point (Geistler eq. 2.7).</summary>
    public double Correlation { get; private set; }

    /// <summary>The power of the whitened signal in the balanced window.</summary>
    public double Level { get; private set; }

    /// <summary>The variance of a shift, times the weight behind it, for each unit of mismatch that is plain noise.</summary>
    private double VarianceScale => 2 * signalPower / (RailWindow.CellMetres * IndependentPerMetre);

    /// <summary>Moves the model to the balance point over so many metres of rail. False if the signal does not reach or does not settle.</summary>
    /// <param name="motion">The model, at the newest time of the window.</param>
    /// <param name="metres">The length of the window.</param>
    /// <param name="fitAcceleration">Whether to fit the change of the delay along the window too.</param>
    public bool Balance(ref Motion motion, double metres, bool fitAcceleration)
    {
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            if (!Compare(motion, (int)(metres / RailWindow.CellMetres)))
            {
                return false;
            }

            Span<float> slope = slopes.AsSpan(0, cells),
                moment = moments.AsSpan(0, cells),
                residual = difference.AsSpan(1, cells);
            double weight = TensorPrimitives.SumOfSquares<float>(slope);
            TensorPrimitives.Multiply(slope, places.AsSpan(0, cells), moment);
            double centre = TensorPrimitives.Dot<float>(moment, slope) / weight;
            TensorPrimitives.MultiplyAdd(slope, (float)-centre, moment, moment);
            double shift = TensorPrimitives.Dot<float>(residual, slope) / (weight * sharedSlope);
            double tilt = fitAcceleration
                ? TensorPrimitives.Dot<float>(residual, moment) / TensorPrimitives.SumOfSquares<float>(moment)
                : 0;
            if (!double.IsFinite(shift + tilt))
            {
                return false;
            }

            double size = Math.Abs(shift) + (Math.Abs(tilt) * metres / 2);
            double damping = Math.Min(1, MaxStepMetres / size);
            motion = Corrected(motion, centre, shift * damping, tilt * damping);
            if (size < SettledMetres)
            {
                return motion.SpeedMps * filled.SpeedMps > 0;
            }

            if (motion.SpeedMps * filled.SpeedMps <= 0)
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>The number of cells in the balanced window that the trailing coil passed after the given time.</summary>
    public int CellsSince(double seconds) =>
        (int)Math.Clamp(Math.Round(((filled.MetresBack(seconds) - places[0]) / RailWindow.CellMetres) + 0.5), 0, cells);

    /// <summary>When the trailing coil passed the newer edge of a cell.</summary>
    public double EdgeSeconds(int cell) => filled.TimeBack(places[cell] - (RailWindow.CellMetres / 2));

    /// <summary>
    /// How far the pieces of the balanced window disagree about the delay, as the mismatch that plain noise would need to do that.
    /// Coils that differ mainly in how strongly they see each fastener have a high mismatch and yet little scatter.
    /// </summary>
    public double Scatter()
    {
        int pieces = cells / PieceCells;
        double squares = 0,
            pull = 0,
            total = 0;
        for (int piece = 0; piece < pieces; piece++)
        {
            Span<float> slope = slopes.AsSpan(piece * PieceCells, PieceCells);
            double own = TensorPrimitives.Dot<float>(difference.AsSpan((piece * PieceCells) + 1, PieceCells), slope),
                weight = TensorPrimitives.SumOfSquares<float>(slope) + double.Epsilon;
            (squares, pull, total) = (squares + (own * own / weight), pull + own, total + weight);
        }

        return Math.Max(0, squares - (pull * pull / total)) / (pieces - 1) / VarianceScale;
    }

    /// <summary>The transit of some cells of the balanced window.</summary>
    /// <param name="first">The newest of the cells.</param>
    /// <param name="count">Their number.</param>
    /// <param name="noise">What the coils have differed by over a longer way.</param>
    public Transit Measure(int first, int count, NoiseMemory noise)
    {
        Span<float> slope = slopes.AsSpan(first, count),
            residual = difference.AsSpan(first + 1, count),
            moment = moments.AsSpan(0, count);
        double weight = Math.Max(TensorPrimitives.SumOfSquares<float>(slope), float.Epsilon);
        double shift = Math.Clamp(
            TensorPrimitives.Dot<float>(residual, slope) / (weight * sharedSlope),
            -MaxStepMetres,
            MaxStepMetres
        );
        TensorPrimitives.Multiply(slope, places.AsSpan(first, count), moment);
        double centre = Math.Clamp(
            TensorPrimitives.Dot<float>(moment, slope) / weight,
            places[first],
            places[first + count - 1]
        );

        // A short piece shows too little of its own noise, so the worst of three views stands.
        double shiftVariance =
            Math.Max(Scatter(), noise.ShareInDelay * Math.Max(noise.Mismatch, 1 - Correlation))
            * VarianceScale
            * Crowding()
            / (weight * sharedSlope * sharedSlope);

        // A tone in one coil may keep step with a sleeper harmonic and never average out. Mismatch well above the usual is taken as one.
        double wavenumber2 = TensorPrimitives.SumOfSquares<float>(slopes.AsSpan(0, cells)) / cells / signalPower;
        double toneShift = Math.Sqrt(2 * Math.Max(0, 1 - Correlation - (ToneFactor * noise.Mismatch)) / wavenumber2);

        // The coils see a frog or a check rail from slightly different sides, so there all of the mismatch may be delay, and of one sign.
        if (weight * Level / (count * wavenumber2 * signalPower) > LoudFactor * noise.Level)
        {
            toneShift = Math.Sqrt(2 * Math.Max(noise.Mismatch, 1 - Correlation) / wavenumber2);
        }

        shiftVariance += toneShift * toneShift;
        double spacing = eddy.SpacingMetres;
        double arrival = filled.TimeBack(centre),
            departure = filled.TimeBack(centre + spacing + shift);
        double speed = spacing / (arrival - departure);
        double lag = HighpassDelaySeconds(speed);
        double newer = places[first] - (RailWindow.CellMetres / 2) + (spacing / 2),
            older = newer + (count * RailWindow.CellMetres);
        double smear = Math.Pow(spacing, 2) + Math.Pow(older - newer, 2) + Math.Pow(RailWindow.MarginMetres, 2);
        return new Transit(
            filled.TimeBack(older) - lag,
            filled.TimeBack(newer) - lag,
            ((arrival + departure) / 2) - lag,
            smear / (12 * speed * speed),
            Math.CopySign(speed, filled.SpeedMps),
            shiftVariance * speed * speed / (spacing * spacing),
            (speed * ((eddy.SpacingTolerancePercent / 100) + (toneShift / spacing)))
                + (Math.Abs(filled.AccelerationMps2) * lag)
        );
    }

    /// <summary>
    /// Where fasteners come back into view, signal and mismatch crowd into the same few cells, and the mean mismatch of the window understates
    /// what disturbs the delay. This is the ratio of the two; ordinary track stays below half of it.
    /// </summary>
    private double Crowding()
    {
        Span<float> slope = slopes.AsSpan(0, cells),
            residual = difference.AsSpan(1, cells),
            product = moments.AsSpan(0, cells);
        TensorPrimitives.Multiply(slope, residual, product);
        double even =
            (double)TensorPrimitives.SumOfSquares<float>(slope)
            * TensorPrimitives.SumOfSquares<float>(residual)
            / cells;
        return Math.Max(1, TensorPrimitives.SumOfSquares<float>(product) / ((2 * even) + double.Epsilon));
    }

    /// <summary>The group delay of a fourth-order Butterworth high-pass at the centre of the band: the coils show the speed of that long ago.</summary>
    private double HighpassDelaySeconds(double speedMps)
    {
        double x2 = Math.Pow(CentreWavesPerMetre * speedMps / eddy.HighpassHz, 2);
        return (2.613 + (x2 * (1.082 + (x2 * (1.082 + (x2 * 2.613))))))
            / (1 + Math.Pow(x2, 4))
            / (2 * Math.PI * eddy.HighpassHz);
    }

    /// <summary>A transit longer than the model's by a shift means a speed lower by the same share of the spacing.</summary>
    private Motion Corrected(Motion motion, double centreMetres, double shiftMetres, double shiftPerMetre)
    {
        double seconds = motion.TimeBack(centreMetres + (eddy.SpacingMetres / 2));
        double scale = eddy.SpacingMetres / (eddy.SpacingMetres + shiftMetres);
        double speed = motion.SpeedAt(seconds) * scale;
        double acceleration =
            (motion.AccelerationMps2 * scale) + (speed * Math.Abs(speed) * shiftPerMetre / eddy.SpacingMetres);
        return new Motion(seconds, speed, vehicle.AccelerationRange.Clamp(acceleration)).At(motion.AtSeconds);
    }

    private bool Compare(Motion motion, int count)
    {
        Correlation = 0;
        if (!window.FillAligned(motion, count + 2, eddy.SpacingMetres))
        {
            return false;
        }

        ReadOnlySpan<float> leading = motion.SpeedMps > 0 ? window.Front : window.Rear,
            trailing = motion.SpeedMps > 0 ? window.Rear : window.Front;
        float leadingNorm = TensorPrimitives.Norm(leading),
            trailingNorm = TensorPrimitives.Norm(trailing);
        if (!float.IsNormal(leadingNorm) || !float.IsNormal(trailingNorm))
        {
            return false;
        }

        Span<float> delta = difference.AsSpan(0, count + 2),
            middle = mean.AsSpan(0, count + 2),
            slope = slopes.AsSpan(0, count);
        TensorPrimitives.Divide(trailing, trailingNorm, middle);
        TensorPrimitives.MultiplyAdd(leading, -1 / leadingNorm, middle, delta);
        TensorPrimitives.MultiplyAdd(delta, -0.5f, middle, middle);
        TensorPrimitives.Subtract(middle[2..], middle[..count], slope);
        TensorPrimitives.Multiply(slope, (float)(0.5 / RailWindow.CellMetres), slope);

        // The coils' own noise steepens their mean without pulling it anywhere, and would hold the result near the model.
        double noiseSlope = TensorPrimitives.Distance<float>(delta[2..], delta[..count]) / (4 * RailWindow.CellMetres);
        sharedSlope = Math.Max(0.5, 1 - (noiseSlope * noiseSlope / TensorPrimitives.SumOfSquares<float>(slope)));
        (filled, cells, signalPower) = (motion, count, 1.0 / (count + 2));
        Level = (double)leadingNorm * trailingNorm / (count + 2);
        Correlation = Math.Clamp(1 - (TensorPrimitives.SumOfSquares<float>(delta) / 2), 0, 1);
        return true;
    }
}
