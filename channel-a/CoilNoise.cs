using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// The noise of one coil, at any bandwidth from 300 Hz up and any sample rate. Neighbouring samples show white noise at
/// once, but miss most of a noise whose band ends below half the sample rate. That is learnt from the spectrum of the
/// last 0.4 s, whenever it has no line. The rail of a fast vehicle can look like either, but unlike noise it leaves the
/// lowest frequencies empty. docs/core/noise.md explains all three.
/// </summary>
internal sealed class CoilNoise
{
    private const int WindowCycles = 8;

    /// <summary>One cycle gives bins 20 Hz apart. A fading signal leaks into those below 80 Hz.</summary>
    private const int FirstQuietBin = 4;

    /// <summary>Up to 220 Hz, the noise of a sensor of 300 Hz has nearly its full density.</summary>
    private const int LastQuietBin = 11;

    /// <summary>Lines are sought up to 600 Hz, twice the sleeper frequency of the fastest train.</summary>
    private const int LastBin = 30;

    /// <summary>Over the window, a bin of noise passes this multiple of its mean once in 20,000 times.</summary>
    private const double BinScatter = 3;

    /// <summary>The spectrum has no line while this share of its power is within that scatter.</summary>
    private const double LineFreeShare = 0.8;

    /// <summary>From 260 to 300 Hz, every sensor's noise has half its density or more.</summary>
    private const int FirstEdgeBin = 13;
    private const int LastEdgeBin = 15;

    /// <summary>
    /// The shares of its density that noise shows in 49 of 50 windows or more: in bin 0, in bin 1 and at the edge.
    /// The rail's signal is a hump that is too narrow to reach all three.
    /// </summary>
    private const double LeastShareInBin0 = 0.15;
    private const double LeastShareInBin1 = 0.35;
    private const double LeastShareAtEdge = 0.25;

    /// <summary>Noise leaves bins 0 and 1 below this share of its density about once in a million windows.</summary>
    private const double EmptyShare = 0.15;

    /// <summary>Bin 0 is real and bin 1 complex, so over the window they hold 7 and 16 independent values.</summary>
    private const double WeightOfBin0 = 7.0 / 23;

    /// <summary>Taking out a cycle's mean leaves this share of noise in bin 1.</summary>
    private const double GainOfBin1 = 5.0 / 6;

    /// <summary>Bin 0 reaches this far, of which the high-pass takes the part below its corner.</summary>
    private const double WidthOfBin0Hz = 15;

    /// <summary>The learnt density averages over about ten cycles, and rises by at most 2 % in each.</summary>
    private const double LearningWeight = 0.1;
    private const double GreatestExcess = 1.2;

    /// <summary>Too high a noise would hide a signal, so it falls at once to this multiple of a window's.</summary>
    private const double StaleFactor = 1.6;

    private readonly int length;
    private readonly float[] scratch;
    private readonly float[] taper;
    private readonly float[][] cosines;
    private readonly float[][] sines;
    private readonly double gainOfBin0;
    private readonly double[] levels = new double[WindowCycles];
    private readonly double[] whitePowers = new double[WindowCycles];
    private readonly double[] powersAboveBins = new double[WindowCycles];
    private readonly double[][] binPowers;
    private readonly double[] spectrum;
    private long trustedCycles;
    private double? density;

    public CoilNoise(double sampleRateHz, double highpassHz)
    {
        gainOfBin0 = 1 - (highpassHz / WidthOfBin0Hz);
        length = (int)(sampleRateHz * CycleSamples.CycleSeconds);
        scratch = new float[length + 2];

        // A Hann window, scaled so that each bin of white noise has that noise's power.
        taper = Table(i => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / length), 2) / Math.Sqrt(0.375 * length));

        // At so low a rate that the quiet bins do not fit, every sensor's noise is white.
        int lastBin = Math.Min(LastBin, (length - 1) / 2);
        IEnumerable<int> bins = Enumerable.Range(1, lastBin >= LastQuietBin ? lastBin : 0);
        cosines = [.. bins.Select(bin => Table(i => Math.Cos(2 * Math.PI * bin * i / length)))];
        sines = [.. bins.Select(bin => Table(i => Math.Sin(2 * Math.PI * bin * i / length)))];
        binPowers = [.. bins.Select(_ => new double[WindowCycles])];
        spectrum = new double[binPowers.Length];
    }

    /// <summary>The power of the noise over its whole band.</summary>
    public double Power { get; private set; }

    /// <summary>
    /// The power of a white noise that is as dense at low frequencies. A mean of n samples has 1/n of it.
    /// </summary>
    public double DensityPower { get; private set; }

    /// <summary>The density that bin 0 shows: the scatter of the cycles' tapered means, whatever the offset.</summary>
    private double DensityInBin0 =>
        Math.Pow(TensorPrimitives.StdDev<double>(levels), 2) * WindowCycles / (WindowCycles - 1) / gainOfBin0;

    private double DensityInBin1 => spectrum[0] / GainOfBin1;

    public void Append(ReadOnlySpan<float> samples, bool trusted)
    {
        if (!trusted)
        {
            // The coil may come back repaired, with another noise.
            trustedCycles = 0;
            density = null;
            return;
        }

        int slot = (int)(trustedCycles++ % WindowCycles);
        whitePowers[slot] = WhitePower(samples);
        Transform(samples[..length], slot);
        double white = TensorPrimitives.Average<double>(whitePowers);
        if (trustedCycles >= WindowCycles && spectrum.Length > 0)
        {
            LearnDensity();

            // A signal only adds to the noise, so a figure far above the lowest frequencies is not the noise's.
            double lowest = (WeightOfBin0 * DensityInBin0) + ((1 - WeightOfBin0) * DensityInBin1);
            white = lowest < EmptyShare * white ? lowest : white;
            density = lowest < EmptyShare * density ? null : density;
        }

        DensityPower = Math.Max(white, density ?? 0);
        Power = Math.Max(white, density is { } learnt ? PowerUnder(learnt) : 0);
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

    private void Transform(ReadOnlySpan<float> samples, int slot)
    {
        levels[slot] = TensorPrimitives.Dot(samples, taper);
        Span<float> tapered = scratch.AsSpan(0, length);
        TensorPrimitives.Subtract(samples, TensorPrimitives.Average(samples), tapered);
        TensorPrimitives.Multiply(tapered, taper, tapered);
        double aboveBins = TensorPrimitives.SumOfSquares<float>(tapered);
        aboveBins -= Math.Pow(TensorPrimitives.Sum<float>(tapered), 2) / length;
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            double real = TensorPrimitives.Dot<float>(tapered, cosines[bin]);
            double imaginary = TensorPrimitives.Dot<float>(tapered, sines[bin]);
            binPowers[bin][slot] = (real * real) + (imaginary * imaginary);
            spectrum[bin] = TensorPrimitives.Average<double>(binPowers[bin]);
            aboveBins -= 2 * binPowers[bin][slot] / length;
        }

        powersAboveBins[slot] = aboveBins;
    }

    private void LearnDensity()
    {
        ReadOnlySpan<double> quiet = spectrum.AsSpan((FirstQuietBin - 1)..LastQuietBin);
        double ceiling = BinScatter * TensorPrimitives.Min(quiet);
        double seen = SumBelow(quiet, ceiling) / quiet.Length;

        // Fasteners raise the whole spectrum a little, so nothing is learnt while their lines show.
        ReadOnlySpan<double> watched = spectrum.AsSpan(FirstQuietBin - 2);
        if (SumBelow(watched, ceiling) > LineFreeShare * TensorPrimitives.Sum(watched) && FillsBand(seen))
        {
            density = density is { } old ? old + (LearningWeight * (Math.Min(seen, GreatestExcess * old) - old)) : seen;
        }

        // From zero the density could never rise again.
        density = density is { } learnt && seen > 0 ? Math.Min(learnt, StaleFactor * seen) : null;
    }

    /// <summary>Whether the spectrum is about this dense at both ends of the band that every sensor passes.</summary>
    private bool FillsBand(double seen)
    {
        bool reachesEdge =
            spectrum.Length < LastEdgeBin
            || TensorPrimitives.Average<double>(spectrum.AsSpan((FirstEdgeBin - 1)..LastEdgeBin))
                > LeastShareAtEdge * seen;
        return reachesEdge && DensityInBin0 > LeastShareInBin0 * seen && DensityInBin1 > LeastShareInBin1 * seen;
    }

    /// <summary>The power of the spectrum, without whatever stands out above a noise of this density.</summary>
    private double PowerUnder(double learnt)
    {
        double inBins = 0;
        foreach (double bin in spectrum)
        {
            inBins += 2 * (bin > BinScatter * learnt ? learnt : bin) / length;
        }

        return inBins + Math.Clamp(TensorPrimitives.Average<double>(powersAboveBins), 0, learnt);
    }

    /// <summary>A second difference multiplies the power of white noise by 6, and removes a slow signal.</summary>
    private double WhitePower(ReadOnlySpan<float> samples)
    {
        Span<float> curve = scratch.AsSpan(0, samples.Length - 2);
        TensorPrimitives.Add(samples[2..], samples[..^2], curve);
        TensorPrimitives.MultiplyAdd(samples[1..^1], -2, curve, curve);
        return TensorPrimitives.SumOfSquares<float>(curve) / (6.0 * curve.Length);
    }
}
