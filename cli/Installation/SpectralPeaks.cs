using System.Numerics;
using MathNet.Numerics;

namespace Odometry.Cli.Installation;

/// <summary>A line in one window's spectra of a pair of inputs.</summary>
/// <param name="Hz">Its frequency.</param>
/// <param name="Mps">The speed at the time, without a sign; null if it was unknown.</param>
/// <param name="Front">Its RMS value in the first input.</param>
/// <param name="Rear">The same in the second.</param>
/// <param name="InStep">The cosine of the phase between the two.</param>
internal sealed record SpectralPeak(double Hz, double? Mps, double Front, double Rear, double InStep);

/// <summary>Finds the lines in one window.</summary>
internal static class SpectralPeaks
{
    /// <summary>Below this a window has too few bins to tell a line from the slope of the rail's own field.</summary>
    private const double LowestHz = 2;

    /// <summary>
    /// The floor is the lower quartile of this many bins on either side, so close lines do not raise it.
    /// </summary>
    private const int Neighbours = 12;

    /// <summary>Noise passes this many times that floor in about one bin of a thousand.</summary>
    private const double OverFloor = 40;

    /// <summary>Half the main lobe of the Hann window.</summary>
    private const int LobeBins = 2;

    private const int MostPeaks = 20;

    /// <summary>The strongest lines.</summary>
    /// <param name="front">The first input's spectrum.</param>
    /// <param name="rear">The second's.</param>
    /// <param name="unshared">
    /// The power that is left when the rail is taken out, which shows weaker lines; or null.
    /// </param>
    /// <param name="binHz">The width of a bin.</param>
    /// <param name="mps">The speed.</param>
    public static SpectralPeak[] In(Complex[] front, Complex[] rear, double[]? unshared, double binHz, double? mps)
    {
        double[] power = [.. front.Zip(rear, (a, b) => a.MagnitudeSquared() + b.MagnitudeSquared())];
        List<SpectralPeak> peaks = [];
        for (int bin = Math.Max(2 * LobeBins, (int)(LowestHz / binHz)); bin < power.Length - LobeBins; bin++)
        {
            if ((Place(unshared, bin) ?? Place(power, bin)) is double place)
            {
                double inStep = Math.Cos(rear[bin].Phase - front[bin].Phase);
                peaks.Add(new SpectralPeak(place * binHz, mps, Rms(front, bin), Rms(rear, bin), inStep));
                bin += LobeBins;
            }
        }

        return [.. peaks.OrderByDescending(peak => peak.Front + peak.Rear).Take(MostPeaks)];
    }

    /// <summary>Where between the bins a line lies; null unless this bin is the top of one.</summary>
    private static double? Place(double[]? power, int bin)
    {
        if (power is null || power[bin] <= Math.Max(power[bin - 1], power[bin + 1]))
        {
            return null;
        }

        int reach = Math.Min(Neighbours, bin);
        Span<double> near = stackalloc double[Math.Min(power.Length, bin + reach + 1) - (bin - reach)];
        power.AsSpan(bin - reach, near.Length).CopyTo(near);
        near.Sort();
        if (power[bin] <= OverFloor * near[near.Length / 4])
        {
            return null;
        }

        // Under a Hann window, the sizes of the two neighbours give the offset.
        double before = Math.Sqrt(power[bin - 1]);
        double after = Math.Sqrt(power[bin + 1]);
        return bin + (2 * (after - before) / (before + (2 * Math.Sqrt(power[bin])) + after));
    }

    private static double Rms(Complex[] spectrum, int bin) =>
        Math.Sqrt(
            spectrum[(bin - LobeBins)..(bin + LobeBins + 1)].Sum(value => value.MagnitudeSquared())
                / SignalWindow.NoiseBins
        );
}
