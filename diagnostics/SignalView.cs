using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// What the monitors look at in one sensor: its level, its spread and its noise. All are compared with each other, so
/// none needs a unit.
/// </summary>
internal sealed class SignalView(int cycleSamples)
{
    /// <summary>How many cycles <see cref="Spread"/> covers: a slow coil signal needs 0.2 s to show.</summary>
    private const int SpreadCycles = 4;

    /// <summary>
    /// The samples of the cycle before that are kept, so that a jump at the seam shows and has a past to stand out
    /// from.
    /// </summary>
    private const int Lead = 20;

    /// <summary>
    /// What the fourth difference does to the power of white noise: the sum of the squares of 1, 4, 6, 4, 1.
    /// </summary>
    public const double FourthDifferenceGain = 70;

    /// <summary>The same for the second difference, 1, 2, 1.</summary>
    private const double SecondDifferenceGain = 6;

    /// <summary>
    /// White noise gives both differences the same figure. The tenth is an empirical margin for their scatter.
    /// </summary>
    private const double WhiteShare = 0.9;

    /// <summary>
    /// A signal as strong as the noise raises the spread to about this many times the noise, the root of 2.
    /// </summary>
    private const double SilentFactor = 1.4;

    /// <summary>
    /// Two figures for one white noise differ by less than this. An empirical margin for their scatter.
    /// </summary>
    private const double SameNoiseFactor = 1.25;

    /// <summary>
    /// The roughness of white noise has forgotten itself after four values, and that of a tone never does. Of the next
    /// four lags, a tone correlates by 0.7 or more at one, and a cycle of 100 samples of noise by about 0.16.
    /// </summary>
    private const int FirstToneLag = 5;
    private const int ToneLags = 4;
    private const double ToneCorrelation = 0.55;

    /// <summary>A cycle may be a sample longer than the shortest, and one more allows for rounding.</summary>
    private const int Spare = Lead + 2;

    private readonly LowBand band = new(cycleSamples);
    private readonly float[] joined = new float[cycleSamples + Spare];
    private readonly float[] second = new float[cycleSamples + Spare];
    private readonly float[] fourth = new float[cycleSamples + Spare];
    private readonly double[] means = new double[SpreadCycles];
    private readonly double[] variances = new double[SpreadCycles];
    private int count;
    private long cycles;

    public double Mean { get; private set; }

    /// <summary>The standard deviation within this cycle.</summary>
    public double CycleSpread { get; private set; }

    /// <summary>The standard deviation over the last 0.2 s.</summary>
    public double Spread { get; private set; }

    /// <summary>The standard deviation that white noise would need to give this cycle's fourth difference.</summary>
    public double Noise { get; private set; }

    /// <summary>
    /// Whether <see cref="Noise"/> really is noise: the second difference gives the same figure, so no signal reaches
    /// into it, and it is no tone.
    /// </summary>
    public bool NoiseIsWhite { get; private set; }

    /// <summary>
    /// The noise over the sensor's whole band, which is more than <see cref="Noise"/> unless it is white.
    /// </summary>
    public double BandNoise => band.Noise;

    /// <summary>The standard deviation of a white noise that is as dense below 300 Hz.</summary>
    public double Density => band.Density;

    /// <summary>A strong tone may account for all of <see cref="Density"/>.</summary>
    public bool DensityMayBeTone => band.MayBeLeakage;

    /// <summary>Nothing but noise, of any bandwidth.</summary>
    public bool Silent => !band.IsHump && (SilentAndWhite || (!NoiseFillsBand && Spread < SilentFactor * BandNoise));

    public bool SilentAndWhite => Spread < SilentFactor * Noise;

    /// <summary>
    /// The samples behind <see cref="Roughness"/>, whose value at an index is made of the five from there.
    /// </summary>
    public ReadOnlySpan<float> Samples => joined.AsSpan(0, count + Lead);

    /// <summary>
    /// The fourth difference. It ends with this cycle's samples, and begins with some of the cycle before.
    /// </summary>
    public ReadOnlySpan<float> Roughness => fourth.AsSpan(0, count + Lead - 4);

    /// <summary>The two figures agree, and the one from neighbouring samples is the more exact.</summary>
    private bool NoiseFillsBand => BandNoise < SameNoiseFactor * Noise;

    /// <summary>Takes in the next cycle.</summary>
    /// <param name="samples">Its samples.</param>
    /// <param name="continues">Whether they follow on from the last cycle's.</param>
    public void Update(ReadOnlySpan<float> samples, bool continues)
    {
        joined.AsSpan(count, Lead).CopyTo(joined);
        count = samples.Length;
        samples.CopyTo(joined.AsSpan(Lead));
        cycles = continues ? cycles + 1 : 0;
        if (!continues)
        {
            // Mirrored through the first sample, the signal runs on with the same value and slope.
            for (int i = 1; i <= Lead; i++)
            {
                joined[Lead - i] = (2 * samples[0]) - samples[Math.Min(i, count - 1)];
            }
        }

        Difference(joined.AsSpan(0, count + Lead), second);
        Difference(second.AsSpan(0, count + Lead - 2), fourth);
        Noise = Math.Sqrt(TensorPrimitives.SumOfSquares(Roughness[^count..]) / (FourthDifferenceGain * count));
        float secondSquares = TensorPrimitives.SumOfSquares<float>(second.AsSpan(Lead - 2, count));
        NoiseIsWhite =
            Noise > WhiteShare * Math.Sqrt(secondSquares / (SecondDifferenceGain * count)) && !IsTone(Roughness);
        band.Update(samples, cycles);

        Mean = TensorPrimitives.Average(samples);
        means[cycles % SpreadCycles] = Mean;
        CycleSpread = TensorPrimitives.StdDev(samples);
        variances[cycles % SpreadCycles] = CycleSpread * CycleSpread;
        int held = (int)Math.Min(cycles + 1, SpreadCycles);
        Spread = Math.Sqrt(
            TensorPrimitives.Average<double>(variances.AsSpan(0, held))
                + Math.Pow(TensorPrimitives.StdDev<double>(means.AsSpan(0, held)), 2)
        );
    }

    private static bool IsTone(ReadOnlySpan<float> roughness)
    {
        float limit = (float)ToneCorrelation * TensorPrimitives.SumOfSquares(roughness) / roughness.Length;
        bool tone = false;
        for (int lag = FirstToneLag; lag < FirstToneLag + ToneLags; lag++)
        {
            tone |=
                Math.Abs(TensorPrimitives.Dot(roughness[lag..], roughness[..^lag])) > limit * (roughness.Length - lag);
        }

        return tone;
    }

    private static void Difference(ReadOnlySpan<float> values, Span<float> into)
    {
        into = into[..(values.Length - 2)];
        TensorPrimitives.Add(values[2..], values[..^2], into);
        TensorPrimitives.MultiplyAdd(values[1..^1], -2, into, into);
    }
}
