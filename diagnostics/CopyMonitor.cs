using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// One input of a pair that carries the other's signal. Raised within 0.3 s: at any speed if the noise is copied too,
/// else once the track gives a signal.
/// </summary>
internal sealed class CopyMonitor
{
    private const int RaiseCycles = 5;

    /// <summary>Two sensors share no noise. Chance gives a correlation of 0.16 in a cycle of 100 samples.</summary>
    private const double SharedNoiseCorrelation = 0.8;

    /// <summary>
    /// A spread of this many times the pair's noise is a signal: an empirical margin against noise alone.
    /// </summary>
    private const double SignalFactor = 2;

    /// <summary>
    /// Copies differ by their two noises alone. The extra fifth is for the scatter of one cycle's estimate.
    /// </summary>
    private const double NoiseMargin = 1.2;

    /// <summary>Where the signal hides the noise, copies agree to this share of it. The value is empirical.</summary>
    private const double SignalShare = 0.1;

    /// <summary>
    /// The means of copies agree within this many standard errors; two sensors have offsets of their own.
    /// </summary>
    private const double MeanSigmas = 4;

    private readonly Persistence persistence = new(RaiseCycles);

    /// <summary>Checks one cycle.</summary>
    /// <param name="front">The front sensor's samples.</param>
    /// <param name="rear">The rear sensor's.</param>
    /// <param name="frontView">The front sensor's figures.</param>
    /// <param name="rearView">The rear sensor's.</param>
    /// <param name="mayBeCommon">Whether the signal may be a field that reaches both at once, such as hum.</param>
    public bool Step(
        ReadOnlySpan<float> front,
        ReadOnlySpan<float> rear,
        SignalView frontView,
        SignalView rearView,
        bool mayBeCommon = false
    )
    {
        double noise = double.Hypot(frontView.Noise, rearView.Noise);
        bool white = frontView.NoiseIsWhite && rearView.NoiseIsWhite;
        bool digitForDigit = frontView.Noise > 0 && front.SequenceEqual(rear);
        if (digitForDigit || (white && NoiseCorrelation(frontView, rearView) > SharedNoiseCorrelation))
        {
            return persistence.Step(Finding.Bad);
        }

        bool hasSignal = frontView.Spread > SignalFactor * noise && !frontView.Silent;
        if (!hasSignal)
        {
            return persistence.Step(Finding.Unknown);
        }

        // Two places on the rail never agree down to the noise while there is a signal.
        double rmsDifference = TensorPrimitives.Distance(front, rear) / Math.Sqrt(front.Length);
        double bandNoise = double.Hypot(frontView.BandNoise, rearView.BandNoise);
        bool withinWhiteNoise = white && rmsDifference < NoiseMargin * noise;
        bool withinBandNoise = !white || (bandNoise > SignalFactor * noise && rmsDifference < NoiseMargin * bandNoise);
        bool sameShape = withinWhiteNoise || (withinBandNoise && rmsDifference < SignalShare * frontView.Spread);

        double density = double.Hypot(frontView.Density, rearView.Density);
        double noiseOfMean = (density > SignalFactor * noise ? density : noise) / Math.Sqrt(front.Length);
        bool same = sameShape && Math.Abs(frontView.Mean - rearView.Mean) < MeanSigmas * noiseOfMean;

        // Two sensors that stand in one hum agree, if by chance their levels do.
        Finding ifSame = mayBeCommon ? Finding.Unknown : Finding.Bad;
        return persistence.Step(same ? ifSame : Finding.Good);
    }

    private static double NoiseCorrelation(SignalView front, SignalView rear) =>
        Math.Abs(TensorPrimitives.CosineSimilarity(front.Roughness, rear.Roughness));
}
