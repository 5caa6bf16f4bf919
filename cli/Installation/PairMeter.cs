using System.Numerics;
using MathNet.Numerics;
using Odometry.Cli.Commissioning;

namespace Odometry.Cli.Installation;

/// <summary>How alike a pair's signals were in one window.</summary>
/// <param name="Mps">The signed speed.</param>
/// <param name="Correlation">Their correlation, once the transit is taken out.</param>
/// <param name="TiltDegrees">The angle by which the trailing sensor's waves lag, whatever their length.</param>
internal readonly record struct PairWindow(double Mps, double Correlation, double TiltDegrees);

/// <summary>
/// Compares a pair's signals with code of its own, so that it still has figures where a channel does not lock. A
/// transit turns each wave in proportion to its frequency and a tilt turns all alike, so the phases of the
/// cross-spectrum lie on a line whose height at zero is the tilt.
/// </summary>
internal sealed class PairMeter(SensorPair pair, SignalWindow window)
{
    private const int KeptWindows = 4096;

    /// <summary>A window in which the speed changes by more than this share is a start or a stop.</summary>
    private const double MostSpeedChange = 0.6;

    // The transit is searched within this share of the expected one, in steps of a degree or two of phase.
    private const double SearchedShare = 0.25;
    private const int SearchSteps = 50;

    /// <summary>How well the sensors agree on a bin is judged from this many neighbours on either side.</summary>
    private const int Neighbours = 4;

    /// <summary>Half the main lobe of a tone, and the error of its place.</summary>
    private const double ToneBins = 2.2;

    /// <summary>So few bins can agree almost wholly by chance, and must not take all the weight.</summary>
    private const double MostCoherence = 0.995;

    private const int LeastBins = 8;

    /// <summary>The waves that the channels work with: the sleepers' harmonics, and 0.25 to 2 m of the field.</summary>
    private readonly (double Least, double Most) wavesPerMetre = pair.IsCoils ? (1, 8) : (0.5, 4);
    private readonly EvenSample<PairWindow> windows = new(KeptWindows);
    private readonly Complex[] leading = new Complex[window.Length / 2];
    private readonly Complex[] trailing = new Complex[window.Length / 2];
    private double alignedMps;

    public SensorPair Pair => pair;

    public IReadOnlyList<PairWindow> Windows => windows.Items;

    /// <summary>
    /// Transforms both inputs so that they hold the same rail. False where the speed does not allow it.
    /// </summary>
    /// <param name="mps">The speed, with the sign that this pair sees.</param>
    public bool TryAlign(double mps)
    {
        double speed = Math.Abs(mps);
        if (speed < SpeedRatio.LeastMps || window.SpeedMps is not { } range || range.Width > MostSpeedChange * speed)
        {
            return false;
        }

        WeightedLine speeds = window.SpeedLine();
        double Transit(double seconds) =>
            pair.SpacingMetres / Math.Abs(speeds.At(seconds - (pair.SpacingMetres / speed / 2)));

        alignedMps = mps;
        return window.TryTransform(pair.FrontRow + (mps > 0 ? 0 : 1), leading, Transit)
            && window.TryTransform(pair.FrontRow + (mps > 0 ? 1 : 0), trailing);
    }

    /// <summary>
    /// The power of the aligned inputs' difference. The rail cancels in it, and a foreign field does not.
    /// </summary>
    public double[] Unshared() => [.. leading.Zip(trailing, (a, b) => (a - b).MagnitudeSquared())];

    /// <summary>Compares the aligned inputs, without some tones.</summary>
    public void Measure(IReadOnlyList<double> foreignHz)
    {
        double speed = Math.Abs(alignedMps);
        int[] bins =
        [
            .. Enumerable
                .Range(0, Math.Min(leading.Length, (int)(wavesPerMetre.Most * speed / window.BinHz)))
                .Where(bin => bin >= ToneBins && bin * window.BinHz >= wavesPerMetre.Least * speed)
                .Where(bin => !foreignHz.Any(hz => Math.Abs((hz / window.BinHz) - bin) < ToneBins)),
        ];
        if (
            bins.Length >= LeastBins
            && Compare(bins, pair.SpacingMetres / speed) is (double correlation, double radians)
        )
        {
            windows.Add(new PairWindow(alignedMps, correlation, double.RadiansToDegrees(radians)));
        }
    }

    private (double Correlation, double TiltRadians)? Compare(int[] bins, double transitSeconds)
    {
        double norm = Math.Sqrt(
            bins.Sum(bin => leading[bin].MagnitudeSquared()) * bins.Sum(bin => trailing[bin].MagnitudeSquared())
        );
        if (norm == 0)
        {
            return null;
        }

        Complex Cross(int bin, double radiansPerBin) =>
            leading[bin] * Complex.Conjugate(trailing[bin]) * Complex.FromPolarCoordinates(1, -radiansPerBin * bin);

        double step = 2 * Math.PI * window.BinHz * transitSeconds * SearchedShare / SearchSteps;
        double turn =
            step
            * Enumerable
                .Range(-SearchSteps, (2 * SearchSteps) + 1)
                .MaxBy(i => bins.Sum(bin => Cross(bin, i * step).Real));
        Complex[] cross = [.. bins.Select(bin => Cross(bin, turn))];
        return (cross.Sum(value => value.Real) / norm, Tilt(bins, cross));
    }

    /// <summary>
    /// The variance of a bin's phase is what the sensors do not share there over what they do, and it is weighted by
    /// the inverse. Otherwise the few longest waves would decide, which give no line.
    /// </summary>
    private double Tilt(int[] bins, Complex[] cross)
    {
        double Weight(int index)
        {
            Range near = Math.Max(0, index - Neighbours)..Math.Min(bins.Length, index + Neighbours + 1);
            double level = Math.Sqrt(
                bins[near].Sum(bin => leading[bin].MagnitudeSquared())
                    * bins[near].Sum(bin => trailing[bin].MagnitudeSquared())
            );
            double shared = Math.Max(0, cross[near].Sum(value => value.Real));
            return (shared / level * cross[index].Magnitude / (level - (MostCoherence * shared))) + double.Epsilon;
        }

        return WeightedLine
            .Through([.. bins.Select((bin, index) => ((double)bin, cross[index].Phase, Weight(index)))])
            .At(0);
    }
}
