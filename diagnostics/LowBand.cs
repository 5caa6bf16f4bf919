using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// One sensor's spectrum up to 600 Hz over the last 0.2 s, in bins of 20 Hz. Every sensor passes 300 Hz, so its noise
/// shows here even where the sample rate is far higher and neighbouring samples hardly differ. A fast train's signal
/// raises both figures, and the partner's alike.
/// </summary>
internal sealed class LowBand
{
    private const int WindowCycles = 4;
    private const int LastBin = 30;

    /// <summary>From 140 to 280 Hz: above the strong lines of the hum, and within every sensor's band.</summary>
    private const int FirstQuietBin = 7;
    private const int LastQuietBin = 14;

    /// <summary>A bin of noise seldom passes this multiple of the lowest quiet bin, or of their mean.</summary>
    private const double OverLowest = 5;
    private const double OverMean = 3;

    /// <summary>Over 0.8 s, noise leaves less than this share of its density in bin 1 once in 200,000 times.</summary>
    private const double EmptyShare = 0.25;
    private const int LowestBinCycles = 16;

    /// <summary>A tone between two bins has up to this multiple of the power that the stronger one shows.</summary>
    private const double BetweenBinsFactor = 1.4;

    private readonly double[] lowestBin = new double[LowestBinCycles];
    private readonly int length;
    private readonly float[] taper;
    private readonly float[] tapered;
    private readonly float[][] waves;
    private readonly double[][] history;
    private readonly double[] spectrum;

    /// <param name="length">The samples in the shortest cycle.</param>
    public LowBand(int length)
    {
        this.length = length;

        // At so low a rate that the quiet bins do not fit, every sensor's noise is white.
        int bins = length > 2 * LastQuietBin ? Math.Min(LastBin, (length - 1) / 2) : 0;

        // A Hann window, scaled so that each bin of white noise has that noise's variance.
        taper = Table(i => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / length), 2) / Math.Sqrt(0.375 * length));
        tapered = new float[length];
        waves =
        [
            .. Enumerable
                .Range(2, 2 * bins)
                .Select(row => Table(i => Math.Cos((Math.Tau * (row / 2) * i / length) + (row % 2 * Math.PI / 2)))),
        ];

        // The last place holds the variance above the bins.
        history = [.. Enumerable.Range(0, WindowCycles).Select(_ => new double[bins + 1])];
        spectrum = new double[bins + 1];
    }

    /// <summary>
    /// The standard deviation of a white noise that is as dense as the quiet bins; 0 if there are none.
    /// </summary>
    public double Density { get; private set; }

    /// <summary>The standard deviation of the signal without what stands out above that density.</summary>
    public double Noise { get; private set; }

    /// <summary>
    /// Whether the lowest bin is far below the density. Noise fills it, and the rail in a fast coil does not.
    /// </summary>
    public bool IsHump { get; private set; }

    /// <summary>Whether the density may be no more than what the window spreads from the strongest line.</summary>
    public bool MayBeLeakage { get; private set; }

    /// <summary>Takes in a cycle, which is so many after the last break.</summary>
    public void Update(ReadOnlySpan<float> samples, long cycles)
    {
        if (waves.Length == 0 || samples.Length < length)
        {
            return;
        }

        Transform(samples[..length], history[cycles % WindowCycles]);
        int held = (int)Math.Min(cycles + 1, WindowCycles);
        Array.Clear(spectrum);
        for (int cycle = 0; cycle < held; cycle++)
        {
            TensorPrimitives.MultiplyAdd<double>(history[cycle], 1.0 / held, spectrum, spectrum);
        }

        ReadOnlySpan<double> quiet = spectrum.AsSpan((FirstQuietBin - 1)..LastQuietBin);
        double density = SumBelow(quiet, OverLowest * TensorPrimitives.Min(quiet)) / quiet.Length;
        double inBins = 2 * SumBelow(spectrum.AsSpan(..^1), OverMean * density) / length;
        Density = Math.Sqrt(density);
        Noise = Math.Sqrt(inBins + Math.Clamp(spectrum[^1], 0, density));
        MayBeLeakage = density < OverLowest * LeakageIntoFurthestQuietBin();

        lowestBin[cycles % LowestBinCycles] = history[cycles % WindowCycles][0];
        IsHump = cycles + 1 >= LowestBinCycles && TensorPrimitives.Average<double>(lowestBin) < EmptyShare * density;
    }

    /// <summary>
    /// At d bins from a tone, a Hann window shows up to 1 / (π d (d² − 1)) of its amplitude, and its mirror image as
    /// much again.
    /// </summary>
    private double LeakageIntoFurthestQuietBin()
    {
        int line = TensorPrimitives.IndexOfMax<double>(spectrum.AsSpan(..^1)) + 1;
        double bins = Math.Max(LastQuietBin - line, line - FirstQuietBin) - 0.5;
        return BetweenBinsFactor * spectrum[line - 1] * Math.Pow(2 / (Math.PI * bins * ((bins * bins) - 1)), 2);
    }

    private static double SumBelow(ReadOnlySpan<double> bins, double ceiling)
    {
        double sum = 0;
        foreach (double bin in bins)
        {
            sum += Math.Min(bin, ceiling);
        }

        return sum;
    }

    private float[] Table(Func<int, double> value) => [.. Enumerable.Range(0, length).Select(i => (float)value(i))];

    private void Transform(ReadOnlySpan<float> samples, double[] powers)
    {
        TensorPrimitives.Subtract(samples, TensorPrimitives.Average(samples), tapered);
        TensorPrimitives.Multiply<float>(tapered, taper, tapered);
        double above = TensorPrimitives.SumOfSquares<float>(tapered);
        above -= Math.Pow(TensorPrimitives.Sum<float>(tapered), 2) / length;
        for (int bin = 0; bin < powers.Length - 1; bin++)
        {
            double real = TensorPrimitives.Dot<float>(tapered, waves[2 * bin]);
            double imaginary = TensorPrimitives.Dot<float>(tapered, waves[(2 * bin) + 1]);
            powers[bin] = (real * real) + (imaginary * imaginary);
            above -= 2 * powers[bin] / length;
        }

        powers[^1] = above;
    }
}
