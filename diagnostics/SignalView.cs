using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// What the monitors look at in one sensor: its level, its spread and its noise. All are compared with each other, so
/// none needs a unit.
/// </summary>
internal sealed class SignalView(int capacity)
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

    private readonly float[] joined = new float[capacity + Lead];
    private readonly float[] second = new float[capacity + Lead];
    private readonly float[] fourth = new float[capacity + Lead];
    private readonly double[] means = new double[SpreadCycles];
    private readonly double[] variances = new double[SpreadCycles];
    private int count;
    private long cycles;

    public double Mean { get; private set; }

    /// <summary>The standard deviation over the last 0.2 s.</summary>
    public double Spread { get; private set; }

    /// <summary>The standard deviation that white noise would need to give this cycle's fourth difference.</summary>
    public double Noise { get; private set; }

    /// <summary>
    /// Whether <see cref="Noise"/> really is noise: the second difference gives the same figure, so no signal reaches
    /// into it.
    /// </summary>
    public bool NoiseIsWhite { get; private set; }

    /// <summary>Nothing but noise.</summary>
    public bool Silent => Spread < SilentFactor * Noise;

    /// <summary>
    /// The fourth difference. It ends with this cycle's samples, and begins with some of the cycle before.
    /// </summary>
    public ReadOnlySpan<float> Roughness => fourth.AsSpan(0, count + Lead - 4);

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
        NoiseIsWhite = Noise > WhiteShare * Math.Sqrt(secondSquares / (SecondDifferenceGain * count));

        Mean = TensorPrimitives.Average(samples);
        means[cycles % SpreadCycles] = Mean;
        variances[cycles % SpreadCycles] = Math.Pow(TensorPrimitives.StdDev(samples), 2);
        int held = (int)Math.Min(cycles + 1, SpreadCycles);
        Spread = Math.Sqrt(
            TensorPrimitives.Average<double>(variances.AsSpan(0, held))
                + Math.Pow(TensorPrimitives.StdDev<double>(means.AsSpan(0, held)), 2)
        );
    }

    private static void Difference(ReadOnlySpan<float> values, Span<float> into)
    {
        into = into[..(values.Length - 2)];
        TensorPrimitives.Add(values[2..], values[..^2], into);
        TensorPrimitives.MultiplyAdd(values[1..^1], -2, into, into);
    }
}
