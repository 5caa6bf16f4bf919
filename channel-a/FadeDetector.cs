using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Tells whether one coil looks as it does below the correlator's range: nothing but noise, or only what the high-pass lets through
/// of slow fasteners. It compares the power of the last 0.4 s in bands, so it needs no unit.
/// </summary>
internal sealed class FadeDetector(double sampleRateHz, double highpassHz)
{
    public const double WindowSeconds = Cycles * CycleSamples.CycleSeconds;

    private const int Cycles = 8,
        CutOffCycles = 14;

    /// <summary>Faded fasteners are weaker than passing ones. What is slow and stronger is the high-pass ringing at a frog.</summary>
    private const double StrongestShare = 1;

    /// <summary>The first signal may be a frog's, so fasteners are first taken to stand no more than 33 dB above the noise.</summary>
    private const double FirstPower = 2000;

    private readonly float[] scratch = new float[(int)(sampleRateHz * CycleSamples.CycleSeconds) + 2];
    private readonly double[] means = new double[2 * Cycles];
    private readonly double[] spreads = new double[2 * Cycles];
    private readonly double[] noises = new double[Cycles];
    private int seen;
    private long cyclesSinceFasteners = int.MaxValue;
    private double fastenerPower = double.PositiveInfinity;

    /// <summary>The mean frequency of a faded signal stays below this.</summary>
    public double LimitHz { get; } = Math.Min(1.6 * highpassHz, 8);

    /// <summary>The signal has nothing but low frequencies, however strong.</summary>
    public bool Low { get; private set; }

    /// <summary>It is also as weak as slow fasteners are.</summary>
    public bool Faded { get; private set; }

    /// <summary>Nothing but noise.</summary>
    public bool Silent { get; private set; }

    /// <summary>It has fallen silent sooner after passing fasteners than an emergency stop can.</summary>
    public bool CutOff => Silent && cyclesSinceFasteners <= CutOffCycles;

    /// <summary>The power of the whole signal.</summary>
    public double Power { get; private set; }

    /// <summary>It is well above what fasteners give.</summary>
    public bool Loud => Power > 1.5 * fastenerPower;

    public void Append(ReadOnlySpan<float> samples, bool trusted)
    {
        int half = samples.Length / 2;
        Push(means, TensorPrimitives.Average(samples[..half]), TensorPrimitives.Average(samples[half..]));
        Push(
            spreads,
            Math.Pow(TensorPrimitives.StdDev(samples[..half]), 2),
            Math.Pow(TensorPrimitives.StdDev(samples[half..]), 2)
        );
        Push(noises, NoisePower(samples));
        seen = trusted ? Math.Min(seen + 1, Cycles) : 0;

        double noise = TensorPrimitives.Average<double>(noises),
            noiseOfMean = noise / half;
        double slowPower = Math.Pow(TensorPrimitives.StdDev<double>(means), 2);
        bool nothingFast =
            seen == Cycles && TensorPrimitives.Average<double>(spreads) < (1.5 * noise) + (0.25 * slowPower);
        Silent = nothingFast && slowPower < 5 * noiseOfMean;

        // A wave of frequency f changes between two means by 2 sin(pi f dt) of its size.
        double change =
            (Math.Pow(TensorPrimitives.Distance<double>(means.AsSpan(1), means.AsSpan(..^1)), 2) / (means.Length - 1))
            - (2 * noiseOfMean);
        Low =
            Silent
            || (
                nothingFast
                && change < slowPower * Math.Pow(2 * Math.Sin(Math.PI * LimitHz * CycleSamples.CycleSeconds / 2), 2)
            );
        Power = slowPower + TensorPrimitives.Average<double>(spreads);
        Faded =
            Silent
            || (
                Low
                && slowPower < StrongestShare * (double.IsFinite(fastenerPower) ? fastenerPower : FirstPower * noise)
            );
        cyclesSinceFasteners = seen == Cycles && !Low && Power > fastenerPower / 2 ? 0 : cyclesSinceFasteners + 1;
        if (seen == Cycles && !Low)
        {
            fastenerPower = double.IsFinite(fastenerPower)
                ? Math.Clamp(Power, 0.97 * fastenerPower, 1.01 * fastenerPower)
                : Math.Min(Power, FirstPower * noise);
        }
    }

    private static void Push(double[] values, params ReadOnlySpan<double> newest)
    {
        values.AsSpan(newest.Length).CopyTo(values);
        newest.CopyTo(values.AsSpan(^newest.Length));
    }

    /// <summary>A second difference multiplies the power of white noise by 6, and removes a slow signal.</summary>
    private double NoisePower(ReadOnlySpan<float> samples)
    {
        Span<float> curve = scratch.AsSpan(0, samples.Length - 2);
        TensorPrimitives.Add(samples[2..], samples[..^2], curve);
        TensorPrimitives.MultiplyAdd(samples[1..^1], -2, curve, curve);
        return TensorPrimitives.SumOfSquares<float>(curve) / (6.0 * curve.Length);
    }
}
