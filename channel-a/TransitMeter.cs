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

    /// <param name="first">The newest cell of the piece.</param>
    /// <param name="count">The number of its cells.</param>
    public Transit Measure(int first, int count)
    {
        (double fittedShift, double weight, double centre) = comparison.FitPiece(first, count);
        double shift = Math.Clamp(
            fittedShift / comparison.SharedSlope,
            -CoilComparison.LinearShiftMetres,
            CoilComparison.LinearShiftMetres
        );

        // The centre of the piece left the leading coil at one time, and arrived at the trailing coil at another.
        Motion motion = comparison.Motion;
        double spacing = eddy.SpacingMetres;
        double arrival = motion.TimeBack(centre);
        double departure = motion.TimeBack(centre + spacing + shift);
        double speed = spacing / (arrival - departure);
        double lag = HighpassDelaySeconds(speed);

        double foreignShift = ForeignShiftMetres(comparison.Slopes.Slice(first, count));
        double shiftVariance = NoiseShiftVariance(weight, count) + (foreignShift * foreignShift);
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
    /// pieces, the mismatch of the last metres, and the mismatch of the window.
    /// </summary>
    private double NoiseShiftVariance(double weight, int count)
    {
        double fromMismatch = noise.ShareInDelay * Math.Max(noise.Mismatch, comparison.Mismatch);
        return Math.Max(comparison.Scatter(count), fromMismatch)
            * comparison.VarianceScale
            * comparison.Crowding()
            / (weight * comparison.SharedSlope * comparison.SharedSlope);
    }

    /// <summary>The shift that a foreign signal may have caused. It has one sign, so it does not average out.</summary>
    private double ForeignShiftMetres(ReadOnlySpan<float> slope)
    {
        double wavenumber2 = TensorPrimitives.SumOfSquares(comparison.Slopes) / comparison.Cells / comparison.UnitPower;
        double piecePower =
            TensorPrimitives.SumOfSquares(slope)
            * comparison.Power
            / (slope.Length * wavenumber2 * comparison.UnitPower);

        // The coils see a frog or a check rail from slightly different sides, so there all the mismatch may be shift.
        // Elsewhere, mismatch well above the usual is taken for a tone that keeps step with a sleeper harmonic.
        bool atFrog = piecePower > LoudFactor * noise.FastenerPower;
        double foreignMismatch = atFrog
            ? Math.Max(noise.Mismatch, comparison.Mismatch)
            : Math.Max(0, comparison.Mismatch - noise.ToneMismatch);

        // A shift d of a wave with the wavenumber k leaves a mismatch of (k d)² / 2.
        return Math.Sqrt(2 * foreignMismatch / wavenumber2);
    }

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
