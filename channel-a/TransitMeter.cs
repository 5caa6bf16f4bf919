using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Turns a piece of the aligned window into a speed with its errors. docs/core/noise.md derives them.
/// </summary>
internal sealed class TransitMeter(CoilComparison comparison, NoiseMemory noise, EddySettings eddy)
{
    /// <summary>A piece with this many times the usual power is no plain fastener. An empirical limit.</summary>
    private const double LoudFactor = 3.5;

    /// <summary>Where the whitened signal has its weight, in waves a metre: the second sleeper harmonic.</summary>
    private const double CentreWavesPerMetre = 3.3;

    /// <summary>Noise alone may give a shift of most of the spacing. The limit only keeps the direction.</summary>
    private const double LargestNoisyShare = 0.9;

    /// <summary>Measures a piece of a short window.</summary>
    /// <param name="first">The newest cell of the piece.</param>
    /// <param name="count">The number of its cells.</param>
    public Transit Measure(int first, int count)
    {
        PieceFit fit = comparison.FitSharedPiece(first, count);
        double shift = Math.Clamp(fit.ShiftMetres, -CoilComparison.LinearShiftMetres, CoilComparison.LinearShiftMetres);

        double foreignShift = ForeignShiftMetres(comparison.Slopes.Slice(first, count));
        return ToTransit(first, count, fit with { ShiftMetres = shift }, ShortWindowNoise(count), foreignShift);
    }

    /// <summary>Measures a piece of a long window.</summary>
    public Transit Measure(int first, int count, LongMatch match)
    {
        PieceFit fit = noise.IsCluttered
            ? comparison.FitPieceEvenly(first, count)
            : comparison.FitSharedPiece(first, count);
        double mismatch = match.MismatchAt(first, count);
        double share =
            noise.IsCluttered && match.Cleaning == Cleaning.DampAndFilterClutter ? noise.ClutterShareInDelay : 1;

        // An even fit credits each piece with the window's signal. One with less shows only that share of its shift.
        share /= noise.IsCluttered ? Math.Pow(match.SignalShareAt(first, count), 2) : 1;
        double foreignShift = ShiftLeaving(match.ToneShare * mismatch);
        Transit atModel = ToTransit(first, count, fit with { ShiftMetres = 0 }, share * mismatch, foreignShift);

        // The speed goes with one over the shifted spacing. That curve would turn large noise into a bias upwards, so
        // its tangent at the model is taken.
        double slower = fit.ShiftMetres / eddy.SpacingMetres;
        return atModel with
        {
            SpeedMps = atModel.SpeedMps * (1 - Math.Clamp(slower, -LargestNoisyShare, LargestNoisyShare)),
            IsCluttered = noise.IsCluttered,
        };
    }

    private Transit ToTransit(int first, int count, PieceFit fit, double noiseMismatch, double foreignShift)
    {
        (double shift, double weight, double centre) = fit;

        // The centre of the piece left the leading coil at one time, and arrived at the trailing coil at another.
        Motion motion = comparison.Motion;
        double spacing = eddy.SpacingMetres;
        double arrival = motion.TimeBack(centre);
        double departure = motion.TimeBack(centre + spacing + shift);
        double speed = spacing / (arrival - departure);
        double lag = HighpassDelaySeconds(speed);

        double noiseVariance = noiseMismatch * comparison.VarianceScale / weight;
        double shiftVariance = noiseVariance + (foreignShift * foreignShift);
        double biasShare = (eddy.SpacingTolerancePercent / 100) + (foreignShift / spacing);

        // Scaled by its own speed, a transit that errs low would weigh more in every mean, and pull it down.
        double windowMps = motion.SpeedAt((arrival + departure) / 2);

        // The speed is a mean over the spacing, the piece and the whitening filter. A length l has a variance of l²/12.
        double newer = comparison.Places[first] - (RailWindow.CellMetres / 2) + (spacing / 2);
        double older = newer + (count * RailWindow.CellMetres);
        double squaredLengths =
            Math.Pow(spacing, 2) + Math.Pow(older - newer, 2) + Math.Pow(RailWindow.MarginMetres, 2);
        return new Transit(
            FromSeconds: motion.TimeBack(older) - lag,
            ToSeconds: motion.TimeBack(newer) - lag,
            AtSeconds: ((arrival + departure) / 2) - lag,
            SpreadSeconds2: squaredLengths / (12 * speed * speed),
            SpeedMps: Math.CopySign(speed, motion.SpeedMps),
            Variance: shiftVariance * windowMps * windowMps / (spacing * spacing),
            BiasMps: (speed * biasShare) + (Math.Abs(motion.AccelerationMps2) * lag)
        );
    }

    /// <summary>
    /// A short piece shows too little of its own noise. So the worst of three stands: the scatter of the window's
    /// pieces, the mismatch of the last metres, and the mismatch of the window. Recent clutter sets a floor.
    /// </summary>
    private double ShortWindowNoise(int count)
    {
        double fromMismatch = noise.ShareInDelay * Math.Max(noise.Mismatch, comparison.Mismatch);
        return Math.Max(
            Math.Max(comparison.Scatter(count), fromMismatch) * comparison.Crowding(),
            noise.ClutterMismatch
        );
    }

    /// <summary>The shift that a foreign signal may have caused. It has one sign, so it does not average out.</summary>
    private double ForeignShiftMetres(ReadOnlySpan<float> slope)
    {
        double piecePower =
            TensorPrimitives.SumOfSquares(slope)
            * comparison.Power
            / (slope.Length * SquaredWavenumber() * comparison.UnitPower);

        // The coils see a frog or a check rail from slightly different sides, so there all the mismatch may be shift.
        // Elsewhere, mismatch well above the usual is taken for a tone that keeps step with a sleeper harmonic.
        bool atFrog = piecePower > LoudFactor * noise.FastenerPower;
        double foreignMismatch = atFrog
            ? Math.Max(noise.Mismatch, comparison.Mismatch)
            : Math.Max(0, comparison.Mismatch - noise.ToneMismatch);
        return ShiftLeaving(foreignMismatch);
    }

    /// <summary>A shift d of a wave with the wavenumber k leaves a mismatch of (k d)² / 2.</summary>
    private double ShiftLeaving(double mismatch) => Math.Sqrt(2 * mismatch / SquaredWavenumber());

    private double SquaredWavenumber() =>
        TensorPrimitives.SumOfSquares(comparison.Slopes) / comparison.Cells / comparison.UnitPower;

    /// <summary>
    /// The group delay of a fourth-order Butterworth high-pass at the centre of the band: the coils show the speed of
    /// that long ago. The coefficients are 1 / sin(22.5°) and 1 / sin(67.5°).
    /// </summary>
    private double HighpassDelaySeconds(double speedMps)
    {
        double x2 = Math.Pow(CentreWavesPerMetre * speedMps / eddy.HighpassHz, 2);
        return (2.613 + (x2 * (1.082 + (x2 * (1.082 + (x2 * 2.613))))))
            / (1 + Math.Pow(x2, 4))
            / (2 * Math.PI * eddy.HighpassHz);
    }
}
