using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>What one coil has shown over the last 0.4 s.</summary>
internal enum CoilSignal
{
    /// <summary>The window is not yet full of trusted samples.</summary>
    Unknown,

    /// <summary>Frequencies above those of a fade: passing fasteners, or a tone.</summary>
    Fast,

    /// <summary>Only low frequencies, but too strong for a fade: the high-pass rings after a frog.</summary>
    Ringing,

    /// <summary>Only low frequencies, and as weak as slow fasteners are.</summary>
    Faded,

    /// <summary>Nothing but noise.</summary>
    Silent,
}

/// <summary>
/// Tells whether one coil looks as it does below the correlator's range. It splits the signal into half cycles: their
/// means hold the slow part, and the variance within them the fast part. It compares powers, so it needs no unit.
/// </summary>
internal sealed class FadeDetector(double sampleRateHz, double highpassHz)
{
    /// <summary>How old the news of a faded signal is: the detector's window and the delay of the high-pass.</summary>
    public const double DelaySeconds = 0.4;

    /// <summary>0.4 s, which holds about two waves at the limit frequency.</summary>
    private const int WindowCycles = 8;

    /// <summary>
    /// In an emergency stop, silence comes more than 0.7 s after strong fasteners. An empirical limit.
    /// </summary>
    private const int CutOffCycles = 14;

    /// <summary>A faded signal's mean frequency stays below this multiple of the corner. An empirical limit.</summary>
    private const double LimitOverCorner = 1.6;

    /// <summary>Half-cycle means come at 40 Hz, so this leaves five of them to a wave.</summary>
    private const double HighestLimitHz = 8;

    /// <summary>
    /// Noise alone gives a fast power of 1 times its own. The rest is an empirical margin for chance.
    /// </summary>
    private const double FastNoiseFactor = 1.5;

    /// <summary>
    /// A slow wave also varies within a half cycle: by 0.14 of its means' power at 8 Hz, plus a margin.
    /// </summary>
    private const double SlowLeakShare = 0.25;

    /// <summary>Noise alone gives a slow power of 1 times that of its means. The rest is an empirical margin.</summary>
    private const double SilentNoiseFactor = 5;

    /// <summary>Above this multiple of the fasteners' power, something else is there too. An empirical limit.</summary>
    private const double LoudFactor = 1.5;

    /// <summary>Fasteners count as passing while they have this share of their usual power.</summary>
    private const double PassingShare = 0.5;

    /// <summary>
    /// The first signal may be a frog's, so fasteners are first taken to be at most 33 dB above the noise.
    /// </summary>
    private const double FirstPowerOverNoise = 2000;

    /// <summary>The fasteners' power may rise by 1 % a cycle, so that a turnout hardly moves it.</summary>
    private const double GreatestRise = 1.01;

    /// <summary>
    /// It may fall by 3 %. Too low a value is the safe side, since fewer signals then count as faded.
    /// </summary>
    private const double GreatestFall = 0.97;

    private readonly CoilNoise coilNoise = new(sampleRateHz, highpassHz);
    private readonly double[] means = new double[2 * WindowCycles];
    private readonly double[] variances = new double[2 * WindowCycles];
    private int trustedCycles;
    private long? cyclesSinceFasteners;
    private double? fastenerPower;

    public CoilSignal Signal { get; private set; }

    /// <summary>The power of the whole signal.</summary>
    public double Power { get; private set; }

    public bool Silent => Signal == CoilSignal.Silent;

    /// <summary>Silence is the end of a fade, so it counts as one.</summary>
    public bool Faded => Signal is CoilSignal.Faded or CoilSignal.Silent;

    /// <summary>The signal has nothing but low frequencies, however strong.</summary>
    public bool Low => Faded || Signal == CoilSignal.Ringing;

    /// <summary>It has fallen silent sooner after passing fasteners than an emergency stop can.</summary>
    public bool CutOff => Silent && cyclesSinceFasteners is <= CutOffCycles;

    /// <summary>It is well above what fasteners give.</summary>
    public bool Loud => fastenerPower is { } usual && Power > LoudFactor * usual;

    /// <summary>The mean frequency of a faded signal stays below this.</summary>
    public static double LimitHz(double highpassHz) => Math.Min(LimitOverCorner * highpassHz, HighestLimitHz);

    public void Append(ReadOnlySpan<float> samples, bool trusted)
    {
        int half = samples.Length / 2;
        Push(means, TensorPrimitives.Average(samples[..half]), TensorPrimitives.Average(samples[half..]));
        Push(variances, Variance(samples[..half]), Variance(samples[half..]));
        coilNoise.Append(samples, trusted);
        trustedCycles = trusted ? Math.Min(trustedCycles + 1, WindowCycles) : 0;

        double noise = coilNoise.Power;
        double slowPower = Math.Pow(TensorPrimitives.StdDev<double>(means), 2);
        double fastPower = TensorPrimitives.Average<double>(variances);
        Power = slowPower + fastPower;
        Signal = Classify(slowPower, fastPower, noise, noiseOfMean: coilNoise.DensityPower / half);

        bool fastenersPass = Signal == CoilSignal.Fast && fastenerPower is { } usual && Power > PassingShare * usual;
        cyclesSinceFasteners = fastenersPass ? 0 : cyclesSinceFasteners + 1;
        if (Signal == CoilSignal.Fast)
        {
            LearnFastenerPower(noise);
        }
    }

    private static double Variance(ReadOnlySpan<float> samples) => Math.Pow(TensorPrimitives.StdDev(samples), 2);

    private static void Push(double[] values, params ReadOnlySpan<double> newest)
    {
        values.AsSpan(newest.Length).CopyTo(values);
        newest.CopyTo(values.AsSpan(^newest.Length));
    }

    private CoilSignal Classify(double slowPower, double fastPower, double noise, double noiseOfMean)
    {
        if (trustedCycles < WindowCycles)
        {
            return CoilSignal.Unknown;
        }

        bool nothingFast = fastPower < (FastNoiseFactor * noise) + (SlowLeakShare * slowPower);
        if (nothingFast && slowPower < SilentNoiseFactor * noiseOfMean)
        {
            return CoilSignal.Silent;
        }

        if (!nothingFast || !IsBelowLimitFrequency(slowPower, noiseOfMean))
        {
            return CoilSignal.Fast;
        }

        // The high-pass makes slow fasteners weaker than passing ones.
        bool weak = slowPower < (fastenerPower ?? FirstPowerOverNoise * noise);
        return weak ? CoilSignal.Faded : CoilSignal.Ringing;
    }

    /// <summary>A wave of frequency f changes between two means, dt apart, by 2 sin(pi f dt) of its size.</summary>
    private bool IsBelowLimitFrequency(double slowPower, double noiseOfMean)
    {
        double squaredSteps = Math.Pow(TensorPrimitives.Distance<double>(means.AsSpan(1), means.AsSpan(..^1)), 2);
        double stepPower = (squaredSteps / (means.Length - 1)) - (2 * noiseOfMean);
        double stepAtLimit = 2 * Math.Sin(Math.PI * LimitHz(highpassHz) * CycleSamples.CycleSeconds / 2);
        return stepPower < slowPower * Math.Pow(stepAtLimit, 2);
    }

    private void LearnFastenerPower(double noise)
    {
        double learnt = fastenerPower is { } usual
            ? Math.Clamp(Power, GreatestFall * usual, GreatestRise * usual)
            : Math.Min(Power, FirstPowerOverNoise * noise);

        // Samples so large that their power overflows must not stay in the memory.
        fastenerPower = double.IsFinite(learnt) ? learnt : null;
    }
}
