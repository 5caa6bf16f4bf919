using System.Numerics;
using FftFlat;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Measures the tilt between the magnetometers from the field alone. A delay turns each wave in proportion to its
/// wavenumber, and a tilt turns all by the same angle, so the tilt is where a line through the phases of the
/// cross-spectrum meets wavenumber zero.
/// </summary>
internal sealed class TiltLearner(FieldProfile profile, MagneticSettings settings)
{
    private const int Cells = 128;
    private const double CellMetres = 0.08;
    private const double WindowMetres = Cells * CellMetres;

    /// <summary>The bins from 0.3 to 3.7 waves a metre.</summary>
    private const int FirstBin = 3;
    private const int LastBin = 38;

    /// <summary>The noise of a bin is estimated from this many neighbours on either side.</summary>
    private const int Neighbours = 4;

    /// <summary>Below this speed a window is over 2 s long, and one acceleration no longer describes it.</summary>
    private const double SlowestMps = 5;

    /// <summary>
    /// Where the sensors differ by more than this share of the power, hum or another train has a say in the phase.
    /// </summary>
    private const double WorstResidual = 0.06;

    /// <summary>What such a disturbance can leave below that limit, in radians.</summary>
    private const double Floor = 0.004;

    /// <summary>
    /// An error of the tilt adds up over the whole distance and never averages out, so it gets more standard deviations
    /// than the speed does.
    /// </summary>
    private const double Confidence = 5;

    /// <summary>The Hann window and its overlap make neighbouring values alike; this many count as one.</summary>
    private const double Redundancy = 3;

    /// <summary>The weight of old windows halves in about 3 km, so that a sensor that settles is followed.</summary>
    private const double Keep = 0.9988;

    /// <summary>
    /// With the gain and the phase fitted to them, the neighbours show about this share of their noise.
    /// </summary>
    private const double VisibleNoiseShare = 0.75;

    /// <summary>
    /// No bin is taken to be cleaner than this, so that none outweighs all others by luck. Empirical.
    /// </summary>
    private const double LeastResidual = 0.002;

    /// <summary>A phase of 40 degrees is no tilt, but a disturbance. Empirical.</summary>
    private const double MaxPhaseRadians = 0.7;

    /// <summary>Bins whose wavenumbers have less relative variance than this give no line to extend to zero.</summary>
    private const double LeastSpread = 1e-3;

    private static readonly double[] Hann = Kernels.HannWindow(Cells);

    private readonly RealFourierTransform transform = new(Cells);
    private readonly double[] leading = new double[Cells + 2];
    private readonly double[] trailing = new double[Cells + 2];
    private readonly double limit = settings.MaxTiltDegrees * Math.PI / 180;
    private double weight;
    private double sum;
    private double metres;

    /// <summary>
    /// The angle by which the trailing sensor's waves lag the leading one's, in radians. A reversal swaps the sensors
    /// and mirrors the waves, so it stays the same.
    /// </summary>
    public Interval Radians { get; private set; } = Interval.Around(0, settings.MaxTiltDegrees * Math.PI / 180);

    /// <summary>Takes in one cycle of a locked trajectory.</summary>
    public void Step(Trajectory trajectory)
    {
        metres += trajectory.AbsSpeedMps * CycleSamples.CycleSeconds;
        bool halfWindowIsNew = metres >= WindowMetres / 2;
        if (!halfWindowIsNew || trajectory.AbsSpeedMps < SlowestMps)
        {
            return;
        }

        Trajectory latest = trajectory.At(profile.LatestSeconds(trajectory.AbsSpeedMps));
        if (!profile.DrawBroad(latest, Cells, CellMetres, settings.SpacingMetres))
        {
            return;
        }

        metres = 0;
        if (Fit(Spectrum(profile.Leading, leading), Spectrum(profile.Trailing, trailing)) is not Intercept intercept)
        {
            return;
        }

        weight = (Keep * weight) + intercept.Weight;
        sum = (Keep * sum) + (intercept.Weight * intercept.Radians);
        Radians = Reconcile(Interval.Around(sum / weight, Floor + (Confidence / Math.Sqrt(weight))), limit);
    }

    /// <summary>
    /// Joins a measured tilt with the configured limit. A tilt beyond the limit is believed once the measurement is the
    /// better evidence: it is the narrower of the two, or rules the configured range out.
    /// </summary>
    public static Interval Reconcile(Interval measured, double limitRadians)
    {
        Interval allowed = Interval.Around(0, limitRadians);
        if (allowed.Contains(measured.Middle))
        {
            return measured.Within(allowed);
        }

        return measured.Width < allowed.Width || !measured.Overlaps(allowed) ? measured : allowed;
    }

    /// <summary>A weighted line through the phases of the clean bins; null if too few are clean.</summary>
    private static Intercept? Fit(ReadOnlySpan<Complex> ahead, ReadOnlySpan<Complex> behind)
    {
        // The sums of least squares: w is the weight, k the bin and p the phase.
        double w = 0;
        double wk = 0;
        double wkk = 0;
        double wp = 0;
        double wkp = 0;
        for (int bin = FirstBin; bin <= LastBin; bin++)
        {
            if (InverseNoise(ahead, behind, bin) is double inverseNoise)
            {
                Complex cross = behind[bin] * Complex.Conjugate(ahead[bin]);
                double binWeight = inverseNoise * cross.Magnitude;
                double weightedPhase = binWeight * cross.Phase;
                w += binWeight;
                wk += binWeight * bin;
                wkk += binWeight * bin * bin;
                wp += weightedPhase;
                wkp += weightedPhase * bin;
            }
        }

        double determinant = (w * wkk) - (wk * wk);
        return determinant > LeastSpread * w * wkk
            ? new Intercept(((wkk * wp) - (wk * wkp)) / determinant, determinant / wkk)
            : null;
    }

    /// <summary>One over the noise power around a bin, from the coherence there; null if it is disturbed.</summary>
    private static double? InverseNoise(ReadOnlySpan<Complex> ahead, ReadOnlySpan<Complex> behind, int bin)
    {
        Complex cross = 0;
        double aheadPower = 0;
        double behindPower = 0;
        int count = 0;
        for (int near = Math.Max(FirstBin - 1, bin - Neighbours); near <= bin + Neighbours; near++)
        {
            cross += behind[near] * Complex.Conjugate(ahead[near]);
            aheadPower += Power(ahead[near]);
            behindPower += Power(behind[near]);
            count++;
        }

        double residual = Math.Max(1 - (Power(cross) / (aheadPower * behindPower)), LeastResidual) / VisibleNoiseShare;
        bool clean = residual < WorstResidual && Math.Abs(cross.Phase) < MaxPhaseRadians;
        return clean ? 2 * count / (Redundancy * residual * Math.Sqrt(aheadPower * behindPower)) : null;
    }

    private static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private Span<Complex> Spectrum(ReadOnlySpan<double> cells, double[] buffer)
    {
        for (int i = 0; i < Cells; i++)
        {
            buffer[i] = cells[i] * Hann[i];
        }

        return transform.Forward(buffer);
    }

    /// <summary>The phase at wavenumber zero in one window, and one over its variance.</summary>
    private readonly record struct Intercept(double Radians, double Weight);
}
