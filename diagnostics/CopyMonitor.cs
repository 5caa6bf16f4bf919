using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// One input of a pair that carries the other's signal. Raised within 0.3 s: at any speed if the noise is copied too,
/// else once there is a signal.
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

    public bool Step(ReadOnlySpan<float> front, ReadOnlySpan<float> rear, SignalView frontView, SignalView rearView)
    {
        double noise = double.Hypot(frontView.Noise, rearView.Noise);
        bool white = frontView.NoiseIsWhite && rearView.NoiseIsWhite;
        if (white && NoiseCorrelation(frontView, rearView) > SharedNoiseCorrelation)
        {
            return persistence.Step(Finding.Bad);
        }

        bool hasSignal = frontView.Spread > SignalFactor * noise;
        if (!hasSignal)
        {
            return persistence.Step(Finding.Unknown);
        }

        // Two places on the rail never agree down to the noise while there is a signal.
        double rmsDifference = TensorPrimitives.Distance(front, rear) / Math.Sqrt(front.Length);
        bool sameShape = rmsDifference < (white ? NoiseMargin * noise : SignalShare * frontView.Spread);
        bool sameMean = Math.Abs(frontView.Mean - rearView.Mean) < MeanSigmas * noise / Math.Sqrt(front.Length);
        return persistence.Step(sameShape && sameMean);
    }

    private static double NoiseCorrelation(SignalView front, SignalView rear) =>
        Math.Abs(TensorPrimitives.CosineSimilarity(front.Roughness, rear.Roughness));
}
