using FftFlat;

namespace Odometry.ChannelB;

/// <summary>
/// Learns the noise of a sensor whose band ends below half the sample rate, which the differences of neighbouring
/// samples miss. Every sensor passes 300 Hz, so the density is read below that, between the lines of hum and tones. A
/// moving train fills that band too, so it is learnt only while the spectrum is flat. Until then both figures are
/// zero, which is the safe side: nothing is taken for noise that is not. docs/core/noise.md has the method.
/// </summary>
internal sealed class BandNoise
{
    /// <summary>
    /// Samples are averaged in blocks that come at least this often, which keeps the transform short.
    /// </summary>
    private const double LeastBlockRateHz = 1000;

    /// <summary>The window is the next power of two. Its bins then fit between the harmonics of 16.7 Hz.</summary>
    private const double LeastWindowSeconds = 0.35;

    /// <summary>The band lies above a crawl's signal, and where a sensor of 300 Hz has nearly its full gain.</summary>
    private const double LowHz = 40;
    private const double MiddleHz = 130;
    private const double HighHz = 220;

    /// <summary>
    /// Noise also fills the ends of a sensor's band: from the highest high-pass on, and up to 300 Hz.
    /// </summary>
    private const double LowEndFromHz = 8;
    private const double LowEndToHz = 25;
    private const double HighEndFromHz = 250;
    private const double HighEndToHz = 300;

    /// <summary>A sensor of 300 Hz passes at least this share of the power at the high end.</summary>
    private const double HighEndGain = 0.5;

    /// <summary>
    /// A bin beyond this multiple of the noise is left out. The other bins have this share of its power.
    /// </summary>
    private const double LineFactor = 3;
    private const double ShareBelowLines = 0.843;

    /// <summary>The lowest quarter of the bins of noise lies below this share of their mean, ln(4/3).</summary>
    private const double QuartileShare = 0.288;

    /// <summary>Chance seldom puts two readings of one noise further apart than this factor.</summary>
    private const double ChanceFactor = 3;

    /// <summary>
    /// Noise has 1 % of its power beyond this multiple of its mean. With a fifth there, it has lines.
    /// </summary>
    private const double PeakFactor = 5;
    private const double LineFreeShare = 0.8;

    /// <summary>Windows overlap, so one in every few cycles tells all there is. The figures average 5 s.</summary>
    private const int CyclesBetweenReadings = 3;
    private const int MemoryReadings = 32;

    private readonly bool hasHum;
    private readonly int blockSize;
    private readonly double binHz;
    private readonly double[] blocks;
    private readonly double[] withinBlocks;
    private readonly double[] taper;
    private readonly double[] buffer;
    private readonly double[] powers;
    private readonly double[] sorted;
    private readonly RealFourierTransform transform;
    private double sum;
    private double squares;
    private int summed;
    private long blockCount;
    private int cyclesToReading;
    private int readings;

    /// <param name="sampleRateHz">The sample rate.</param>
    /// <param name="hasHum">Whether a standing sensor shows lines. In a coil they are fasteners that pass.</param>
    public BandNoise(double sampleRateHz, bool hasHum)
    {
        this.hasHum = hasHum;
        blockSize = Math.Max(1, (int)(sampleRateHz / LeastBlockRateHz));
        double blockRateHz = sampleRateHz / blockSize;
        int length = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(LeastWindowSeconds * blockRateHz));
        binHz = blockRateHz / length;
        blocks = new double[length];
        withinBlocks = new double[length];
        buffer = new double[length + 2];
        powers = new double[length / 2];
        sorted = new double[length / 2];
        transform = new RealFourierTransform(length);

        // The square of a Hann window keeps a hum that is 60 dB above the noise within a few bins.
        double[] window = [.. Kernels.HannWindow(length).Select(value => value * value)];
        double scale = Math.Sqrt(blockSize / Kernels.Dot(window, window));
        taper = [.. window.Select(value => value * scale)];
    }

    /// <summary>The variance of a white noise that is as dense. A mean of n samples has 1/n of it.</summary>
    public double Density { get; private set; }

    /// <summary>The variance of the noise over its whole band. Lines count towards it in a sensor with hum.</summary>
    public double Variance { get; private set; }

    public void Append(ReadOnlySpan<float> samples, bool usable)
    {
        // At so low a rate that the band does not fit, every sensor's noise is white.
        bool bandFits = Bin(HighHz) < powers.Length;
        if (!usable || !bandFits)
        {
            // The sensor may come back repaired, with another noise, which the next readings soon outweigh.
            blockCount = 0;
            readings = Math.Min(readings, 1);
            return;
        }

        AddBlocks(samples);
        if (blockCount >= blocks.Length && --cyclesToReading <= 0)
        {
            cyclesToReading = CyclesBetweenReadings;
            Transform();
            Learn();
        }
    }

    private int Bin(double hertz) => (int)(hertz / binHz);

    private void AddBlocks(ReadOnlySpan<float> samples)
    {
        foreach (double sample in samples)
        {
            sum += sample;
            squares += sample * sample;
            if (++summed == blockSize)
            {
                long at = blockCount++ & (blocks.Length - 1);
                blocks[at] = sum / blockSize;
                withinBlocks[at] = (squares / blockSize) - (blocks[at] * blocks[at]);
                (sum, squares, summed) = (0, 0, 0);
            }
        }
    }

    private void Transform()
    {
        for (int i = 0; i < blocks.Length; i++)
        {
            buffer[i] = (blocks[(blockCount + i) & (blocks.Length - 1)] - blocks[0]) * taper[i];
        }

        transform.Forward(buffer);
        for (int bin = 0; bin < powers.Length; bin++)
        {
            powers[bin] = (buffer[2 * bin] * buffer[2 * bin]) + (buffer[(2 * bin) + 1] * buffer[(2 * bin) + 1]);
        }
    }

    private void Learn()
    {
        double seen = BetweenLines(LowHz, HighHz);
        bool flat = BetweenLines(LowHz, MiddleHz) < ChanceFactor * BetweenLines(MiddleHz, HighHz);
        ReadOnlySpan<double> watched = powers.AsSpan(Bin(LowHz));
        bool lineFree = SumBelow(watched, PeakFactor * seen) > LineFreeShare * SumBelow(watched, double.MaxValue);
        if (Density > ChanceFactor * seen)
        {
            // What was learnt held more than noise, and would hide a signal.
            Variance *= ChanceFactor * seen / Density;
            Density = ChanceFactor * seen;
        }

        if (flat && (hasHum || (lineFree && FillsBothEnds(seen))))
        {
            double between = SumBelow(powers, PeakFactor * seen) / (powers.Length * blockSize);
            double within = Math.Min(SumBelow(withinBlocks, double.MaxValue) / withinBlocks.Length, seen);
            readings = Math.Min(readings + 1, MemoryReadings);
            Density = Follow(Density, seen);
            Variance = Follow(Variance, between + within);
        }
    }

    /// <summary>The clutter of a fast coil has no lines either. But it is a hump, which leaves an end empty.</summary>
    private bool FillsBothEnds(double seen) =>
        ChanceFactor * MeanOf(LowEndFromHz, LowEndToHz) > seen
        && (Bin(HighEndToHz) > powers.Length || ChanceFactor * MeanOf(HighEndFromHz, HighEndToHz) > HighEndGain * seen);

    private double MeanOf(double fromHz, double toHz) =>
        SumBelow(powers.AsSpan(Bin(fromHz)..Bin(toHz)), double.MaxValue) / (Bin(toHz) - Bin(fromHz));

    /// <summary>A step or a shock is flat too, so one reading counts only up to what chance explains.</summary>
    private double Follow(double learnt, double seen) =>
        learnt > 0 ? learnt + ((Math.Min(seen, ChanceFactor * learnt) - learnt) / readings) : seen;

    /// <summary>The mean of a band without its lines: a first guess from the lowest bins, refined once.</summary>
    private double BetweenLines(double fromHz, double toHz)
    {
        Span<double> band = sorted.AsSpan(Bin(fromHz)..Bin(toHz));
        powers.AsSpan(Bin(fromHz)..Bin(toHz)).CopyTo(band);
        band.Sort();
        double limit = LineFactor * band[band.Length / 4] / QuartileShare;
        int count = band.Length;
        while (count > 1 && band[count - 1] > limit)
        {
            count--;
        }

        return SumBelow(band[..count], limit) / (count * ShareBelowLines);
    }

    private static double SumBelow(ReadOnlySpan<double> values, double ceiling)
    {
        double total = 0;
        foreach (double value in values)
        {
            total += Math.Min(value, ceiling);
        }

        return total;
    }
}
