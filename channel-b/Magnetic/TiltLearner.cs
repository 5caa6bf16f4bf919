using Odometry.ChannelB.Magnetic.Whitening;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Measures the tilt between the magnetometers from the field alone. A delay turns each wave in proportion to its
/// wavenumber, and a tilt turns all by the same angle, so the tilt is where a line through the phases of the
/// cross-spectrum meets wavenumber zero.
/// </summary>
internal sealed class TiltLearner(MagneticSettings settings)
{
    /// <summary>
    /// Longer waves than this bin's leak into their mirror images, which the tilt turns the other way.
    /// </summary>
    private const int FirstBin = 3;

    /// <summary>How much of a bin is the track's is judged from this many neighbours on either side.</summary>
    private const int Neighbours = 4;

    /// <summary>
    /// An error of the tilt adds up over the whole distance and never averages out, so it gets more standard deviations
    /// than the speed does.
    /// </summary>
    private const double Confidence = 5;

    /// <summary>
    /// The weights follow from the noise that a window shows of itself. An empirical margin for that.
    /// </summary>
    private const double VarianceMargin = 1.2;

    /// <summary>The weight of old windows halves in about 3 km, so that a sensor that settles is followed.</summary>
    private const double Keep = 0.996;

    /// <summary>
    /// A window is left out if it is misaligned by more than this many radians at its mean wavenumber. Up to there an
    /// angle is its tangent to within a thousandth of a radian.
    /// </summary>
    private const double MaxMisalignment = 0.14;

    /// <summary>Bins whose wavenumbers have less relative variance than this give no line to extend to zero.</summary>
    private const double LeastSpread = 0.02;

    private readonly double[] trust = new double[FieldSpectrum.Bins];
    private readonly double limit = settings.MaxTiltDegrees * Math.PI / 180;
    private double weight;
    private double sum;
    private double pullSum;

    /// <summary>
    /// The angle by which the trailing sensor's waves lag the leading one's, in radians. A reversal swaps the sensors
    /// and mirrors the waves, so it stays the same.
    /// </summary>
    public Interval Radians { get; private set; } = Interval.Around(0, settings.MaxTiltDegrees * Math.PI / 180);

    /// <summary>
    /// The part of that interval's half-width that stands for the random error of the measurement, and the standard
    /// deviation of that error. Both are 0 where the configured limit gives most of the interval.
    /// </summary>
    public (double BoundRadians, double SigmaRadians) RandomError { get; private set; }

    /// <summary>Takes in the spectrum of a window that overlaps no other.</summary>
    /// <param name="spectrum">The aligned and whitened profiles.</param>
    /// <param name="pullRadians">The most by which a common tone can turn it. That does not average out.</param>
    public void Observe(FieldSpectrum spectrum, double pullRadians)
    {
        Weigh(spectrum.Waves);
        if (Fit(spectrum.Waves) is not Intercept intercept)
        {
            return;
        }

        double own = 1 / (VarianceMargin * spectrum.Redundancy * intercept.Variance);
        weight = (Keep * weight) + own;
        sum = (Keep * sum) + (own * intercept.Radians);
        pullSum = (Keep * pullSum) + (own * pullRadians);
        double sigma = 1 / Math.Sqrt(weight);
        Radians = Reconcile(Interval.Around(sum / weight, (pullSum / weight) + (Confidence * sigma)), limit);

        // Where the limit has cut the interval, its middle lies off the measurement, and that error is not random.
        double randomRadians = (Radians.Width / 2) - Math.Abs(Radians.Middle - (sum / weight)) - (pullSum / weight);
        RandomError = randomRadians > Confidence * sigma / 2 ? (randomRadians, sigma) : default;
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

    /// <summary>The residual is about white, so a bin counts by the share of it that is in both sensors.</summary>
    private void Weigh(ReadOnlySpan<Wave> waves)
    {
        for (int bin = FirstBin; bin < waves.Length; bin++)
        {
            double shared = 0;
            double level = double.Epsilon;
            foreach (Wave near in Around(waves, bin))
            {
                shared += near.Shared;
                level += near.Level;
            }

            trust[bin] = waves[bin].CanBeTrack ? Math.Max(0, shared / level) : 0;
        }
    }

    /// <summary>A weighted line through the phases; null if they give none, or the window is misaligned.</summary>
    private Intercept? Fit(ReadOnlySpan<Wave> waves)
    {
        // The sums of least squares: w is the weight, k the wavenumber and p the phase.
        double w = 0;
        double wk = 0;
        double wkk = 0;
        double wp = 0;
        double wkp = 0;
        for (int bin = 0; bin < waves.Length; bin++)
        {
            Wave wave = waves[bin];
            w += trust[bin] * wave.Shared;
            wk += trust[bin] * wave.Shared * wave.Wavenumber;
            wkk += trust[bin] * wave.Shared * wave.Wavenumber * wave.Wavenumber;
            wp += trust[bin] * wave.Turned;
            wkp += trust[bin] * wave.Turned * wave.Wavenumber;
        }

        double determinant = (w * wkk) - (wk * wk);
        if (w <= 0 || determinant <= LeastSpread * w * Math.Abs(wkk) || Math.Abs(wkp / wk) > MaxMisalignment + limit)
        {
            return null;
        }

        double radians = ((wkk * wp) - (wk * wkp)) / determinant;
        double shiftCells = ((w * wkp) - (wk * wp)) / determinant;
        double variance = 0;
        for (int bin = FirstBin; bin < waves.Length; bin++)
        {
            double share = trust[bin] * (wkk - (wk * waves[bin].Wavenumber)) / determinant;
            variance += share * share * waves[bin].Level * Noise(Around(waves, bin), radians, shiftCells) / 2;
        }

        return double.IsNormal(variance) ? new Intercept(radians, variance) : null;
    }

    /// <summary>
    /// The mean residual that the line does not explain. With the tilt left in it, a window whose noise hides the tilt
    /// would look cleaner and weigh more.
    /// </summary>
    private static double Noise(ReadOnlySpan<Wave> waves, double radians, double shiftCells)
    {
        double residual = 0;
        double level = 0;
        foreach (Wave wave in waves)
        {
            double angle = radians + (shiftCells * wave.Wavenumber);
            residual += wave.Residual - (2 * angle * wave.Turned) + (angle * angle * wave.Level);
            level += wave.Level;
        }

        return Math.Max(residual, WhiteningFilter.LevelShare * level) / waves.Length;
    }

    private static ReadOnlySpan<Wave> Around(ReadOnlySpan<Wave> waves, int bin) =>
        waves[Math.Max(0, bin - Neighbours)..Math.Min(waves.Length, bin + Neighbours + 1)];

    /// <summary>The phase at wavenumber zero in one window, and its variance if the bins were independent.</summary>
    private readonly record struct Intercept(double Radians, double Variance);
}
