using System.Numerics;
using FftFlat;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// A wrong sample clock scales both channels alike, so they agree and are wrong. The mains hum in the magnetometers is a second clock:
/// its lines must lie at their frequencies. Where two lines stand out of the field it suspects within 2 s and raises within 3 s; elsewhere it is silent.
/// </summary>
internal sealed class ClockMonitor
{
    /// <summary>The railway mains keep their frequency within 1 % (EN 50163); the rest is this monitor's own error.</summary>
    public const double Tolerance = 0.013;

    /// <summary>Clock errors are looked for up to this factor, in steps of this share.</summary>
    private const double Range = 1.3,
        Grid = 0.001;

    /// <summary>Noise puts a bin this far above its surroundings about once in 10,000 looks.</summary>
    private const double LineFactor = 12;

    private const int Points = 1024,
        Padded = 2048,
        LookCycles = 5,
        OddHarmonics = 5;

    /// <summary>The first and the last of so many looks share no sample, so chance would have to strike twice.</summary>
    private const int ProvingLooks = 6;

    /// <summary>The surroundings of a bin start beyond the main lobe of the window, and reach this far.</summary>
    private const int Lobe = 5,
        Surroundings = 16;

    private readonly double[] window =
    [
        .. Enumerable.Range(0, Points).Select(i => Math.Pow(Math.Sin(Math.PI * i / Points), 2)),
    ];

    private readonly RealFourierTransform transform = new(Padded);
    private readonly double[] sums = new double[Points],
        differences = new double[Points],
        buffer = new double[Padded + 2];
    private readonly double[] common = new double[Padded / 2],
        differing = new double[Padded / 2],
        prominence = new double[Padded / 2],
        running = new double[(Padded / 2) + 1];
    private readonly double[] lineBins;
    private readonly int decimation;
    private int filling,
        cycles,
        agreeingLooks;
    private long points;
    private double sum,
        difference,
        lastRatio;

    public ClockMonitor(double sampleRateHz, MagneticSettings settings)
    {
        decimation = Math.Max(1, (int)Math.Round(sampleRateHz / 800));
        double binHz = sampleRateHz / decimation / Padded;
        double baseHz = settings.TractionHz > 0 ? settings.TractionHz : settings.SupplyHz;
        lineBins =
        [
            .. Enumerable
                .Range(0, OddHarmonics)
                .Select(i => ((2 * i) + 1) * baseHz / binHz)
                .Where(bin =>
                    bin / Range > Lobe + Surroundings && bin * Range < (Padded / 2) - Lobe - Surroundings - 1
                ),
        ];
    }

    /// <summary>The bins of the hum's lines, as far as the whole range of the search keeps them and their surroundings inside the spectrum.</summary>
    public ReadOnlySpan<double> Lines => lineBins;

    /// <summary>The share by which the clock has been found off; 0 until then. It is held.</summary>
    public double Error { get; private set; }

    /// <summary>The share that the last two looks agree on. It widens the bounds while the proof is awaited.</summary>
    public double Suspected { get; private set; }

    /// <summary>Takes in a cycle of both magnetometers.</summary>
    public void Step(ReadOnlySpan<float> front, ReadOnlySpan<float> rear, bool usable)
    {
        for (int i = 0; i < front.Length; i++)
        {
            (sum, difference) = (sum + front[i] + rear[i], difference + front[i] - rear[i]);
            if (++filling == decimation)
            {
                (sums[points % Points], differences[points % Points]) = (sum, difference);
                (sum, difference, filling) = (0, 0, 0);
                points++;
            }
        }

        points = usable ? points : 0;
        if (points >= Points && ++cycles >= LookCycles)
        {
            cycles = 0;
            Look();
        }
    }

    private void Look()
    {
        Spectrum(sums, common);
        Spectrum(differences, differing);
        for (int bin = 0; bin < common.Length; bin++)
        {
            running[bin + 1] = running[bin] + common[bin];
        }

        for (int bin = Lobe + Surroundings; bin < common.Length - Lobe - Surroundings; bin++)
        {
            // Hum is in step in both sensors; a line of the track, such as its sleepers, is not.
            double around =
                Math.Max(
                    running[bin - Lobe] - running[bin - Lobe - Surroundings],
                    running[bin + Lobe + Surroundings + 1] - running[bin + Lobe + 1]
                ) / Surroundings;
            prominence[bin] = common[bin] > 5 * differing[bin] ? common[bin] / around : 0;
        }

        (double best, double bestScore, double nominalScore) = (1, 0, 0);
        for (double ratio = 1 / Range; ratio < Range; ratio *= 1 + Grid)
        {
            (double score, int lines) = Score(ratio);
            nominalScore = Math.Abs(ratio - 1) <= Tolerance ? Math.Max(nominalScore, score) : nominalScore;
            (best, bestScore) = lines >= 2 && score > bestScore ? (ratio, score) : (best, bestScore);
        }

        bool off = bestScore > 1.5 * nominalScore;
        agreeingLooks =
            !off ? 0
            : Math.Abs(best - lastRatio) < Tolerance / 2 ? agreeingLooks + 1
            : 1;
        (lastRatio, Suspected) = (best, agreeingLooks >= 2 ? Math.Max(best, 1 / best) - 1 : 0);
        Error = agreeingLooks >= ProvingLooks ? Math.Max(Error, Suspected) : Error;
    }

    private (double Score, int Lines) Score(double ratio)
    {
        (double score, int lines) = (0, 0);
        foreach (double bin in lineBins)
        {
            int at = (int)((bin * ratio) + 0.5),
                twice = (int)((2 * bin * ratio) + 0.5),
                thrice = (int)((3 * bin * ratio) + 0.5);

            // Sleepers are in step too where their pitch is the sensors' spacing. Their second harmonic beats their third; the hum's does not.
            if (
                prominence[at] > LineFactor
                && !(thrice < common.Length && prominence[twice] > LineFactor && common[twice] > common[thrice])
            )
            {
                (score, lines) = (score + Math.Log(prominence[at]), lines + 1);
            }
        }

        return (score, lines);
    }

    /// <summary>The power of the change from point to point, which flattens the field's steep spectrum.</summary>
    private void Spectrum(double[] ring, double[] power)
    {
        Array.Clear(buffer);
        for (int i = 1; i < Points; i++)
        {
            buffer[i] = (ring[(points + i) % Points] - ring[(points + i - 1) % Points]) * window[i];
        }

        Span<Complex> bins = transform.Forward(buffer);
        for (int bin = 0; bin < power.Length; bin++)
        {
            power[bin] = (bins[bin].Real * bins[bin].Real) + (bins[bin].Imaginary * bins[bin].Imaginary);
        }
    }
}
