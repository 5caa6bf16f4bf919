using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// The closed-loop correlator (Geistler A.2.3). It delays the leading coil by the model's transit and finds what is left of the delay
/// from the difference of the signals and their slope. That is zero at the balance point whatever the sample rate, so no peak is interpolated.
/// </summary>
internal sealed class DelayTracker(RailWindow window, EddySettings eddy, VehicleLimits vehicle)
{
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
    private readonly float[] places = [.. Enumerable.Range(0, RailWindow.MaxCells).Select(i => (float)(RailWindow.MarginMetres + ((i + 1) * RailWindow.CellMetres)))];
    private Motion filled;
    private int cells;
    private double signalPower;

    /// <summary>The correlation coefficient at the balance point (Geistler eq. 2.7).</summary>
    public double Correlation { get; private set; }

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

            Span<float> slope = slopes.AsSpan(0, cells), moment = moments.AsSpan(0, cells), residual = difference.AsSpan(1, cells);
            double weight = TensorPrimitives.SumOfSquares<float>(slope);
            TensorPrimitives.Multiply(slope, places.AsSpan(0, cells), moment);
            double centre = TensorPrimitives.Dot<float>(moment, slope) / weight;
            TensorPrimitives.MultiplyAdd(slope, (float)-centre, moment, moment);
            double shift = TensorPrimitives.Dot<float>(residual, slope) / weight;
            double tilt = fitAcceleration ? TensorPrimitives.Dot<float>(residual, moment) / TensorPrimitives.SumOfSquares<float>(moment) : 0;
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

    /// <summary>The transit of some cells of the balanced window.</summary>
    /// <param name="first">The newest of the cells.</param>
    /// <param name="count">Their number.</param>
    /// <param name="usualMismatch">One less the correlation, as it has been over a longer way.</param>
    public Transit Measure(int first, int count, double usualMismatch)
    {
        Span<float> slope = slopes.AsSpan(first, count), residual = difference.AsSpan(first + 1, count), moment = moments.AsSpan(0, count);
        double weight = Math.Max(TensorPrimitives.SumOfSquares<float>(slope), float.Epsilon);
        double shift = Math.Clamp(TensorPrimitives.Dot<float>(residual, slope) / weight, -MaxStepMetres, MaxStepMetres);
        TensorPrimitives.Multiply(slope, places.AsSpan(first, count), moment);
        double centre = Math.Clamp(TensorPrimitives.Dot<float>(moment, slope) / weight, places[first], places[first + count - 1]);

        // A short piece shows too little of its own noise, so the worst of three views stands.
        double usual = 2 * usualMismatch * signalPower;
        double here = TensorPrimitives.SumOfSquares<float>(residual) / count;
        double nearby = TensorPrimitives.SumOfSquares<float>(difference.AsSpan(1, cells)) / cells;
        double shiftVariance = Math.Max(usual, Math.Max(here, nearby)) / (weight * RailWindow.CellMetres * IndependentPerMetre);

        // A tone in one coil may keep step with a sleeper harmonic and never average out. Power well above the usual is taken as one.
        double wavenumber2 = TensorPrimitives.SumOfSquares<float>(slopes.AsSpan(0, cells)) / cells / signalPower;
        double toneShift = Math.Sqrt(Math.Max(0, nearby - (3 * usual)) / signalPower / wavenumber2);

        double spacing = eddy.SpacingMetres;
        double arrival = filled.TimeBack(centre), departure = filled.TimeBack(centre + spacing + shift);
        double speed = spacing / (arrival - departure);
        double lag = HighpassDelaySeconds(speed);
        double newer = places[first] - (RailWindow.CellMetres / 2) + (spacing / 2), older = newer + (count * RailWindow.CellMetres);
        double smear = Math.Pow(spacing, 2) + Math.Pow(older - newer, 2) + Math.Pow(RailWindow.MarginMetres, 2);
        return new Transit(
            filled.TimeBack(older) - lag,
            filled.TimeBack(newer) - lag,
            ((arrival + departure) / 2) - lag,
            smear / (12 * speed * speed),
            Math.CopySign(speed, filled.SpeedMps),
            shiftVariance * speed * speed / (spacing * spacing),
            (speed * ((eddy.SpacingTolerancePercent / 100) + (toneShift / spacing))) + (Math.Abs(filled.AccelerationMps2) * lag));
    }

    /// <summary>The group delay of a fourth-order Butterworth high-pass at the centre of the band: the coils show the speed of that long ago.</summary>
    private double HighpassDelaySeconds(double speedMps)
    {
        double x2 = Math.Pow(CentreWavesPerMetre * speedMps / eddy.HighpassHz, 2);
        return (2.613 + (x2 * (1.082 + (x2 * (1.082 + (x2 * 2.613)))))) / (1 + Math.Pow(x2, 4)) / (2 * Math.PI * eddy.HighpassHz);
    }

    /// <summary>A transit longer than the model's by a shift means a speed lower by the same share of the spacing.</summary>
    private Motion Corrected(Motion motion, double centreMetres, double shiftMetres, double shiftPerMetre)
    {
        double seconds = motion.TimeBack(centreMetres + (eddy.SpacingMetres / 2));
        double scale = eddy.SpacingMetres / (eddy.SpacingMetres + shiftMetres);
        double speed = motion.SpeedAt(seconds) * scale;
        double acceleration = (motion.AccelerationMps2 * scale) + (speed * Math.Abs(speed) * shiftPerMetre / eddy.SpacingMetres);
        return new Motion(seconds, speed, vehicle.AccelerationRange.Clamp(acceleration)).At(motion.AtSeconds);
    }

    private bool Compare(Motion motion, int count)
    {
        Correlation = 0;
        if (!window.FillAligned(motion, count + 2, eddy.SpacingMetres))
        {
            return false;
        }

        ReadOnlySpan<float> leading = motion.SpeedMps > 0 ? window.Front : window.Rear, trailing = motion.SpeedMps > 0 ? window.Rear : window.Front;
        float leadingNorm = TensorPrimitives.Norm(leading), trailingNorm = TensorPrimitives.Norm(trailing);
        if (!float.IsNormal(leadingNorm) || !float.IsNormal(trailingNorm))
        {
            return false;
        }

        Span<float> delta = difference.AsSpan(0, count + 2), middle = mean.AsSpan(0, count + 2), slope = slopes.AsSpan(0, count);
        TensorPrimitives.Divide(trailing, trailingNorm, middle);
        TensorPrimitives.MultiplyAdd(leading, -1 / leadingNorm, middle, delta);
        TensorPrimitives.MultiplyAdd(delta, -0.5f, middle, middle);
        TensorPrimitives.Subtract(middle[2..], middle[..count], slope);
        TensorPrimitives.Multiply(slope, (float)(0.5 / RailWindow.CellMetres), slope);
        (filled, cells, signalPower) = (motion, count, 1.0 / (count + 2));
        Correlation = Math.Clamp(1 - (TensorPrimitives.SumOfSquares<float>(delta) / 2), 0, 1);
        return true;
    }
}
