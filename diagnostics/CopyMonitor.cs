using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// One input of a pair that carries the other's signal. Raised within 0.3 s at any speed if the noise is copied too,
/// else about as soon once the track gives a signal.
/// </summary>
/// <param name="seesHum">Whether both sensors may stand in one field that is not the track's.</param>
internal sealed class CopyMonitor(bool seesHum = false)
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

    /// <summary>A hum of 16.7 Hz moves the mean of a cycle over a range of 0.54 times its spread.</summary>
    private const double HumMeanShare = 0.6;

    /// <summary>
    /// A shock rings down faster than by this factor a cycle, and leaves less than this share in the high-pass.
    /// Empirical values.
    /// </summary>
    private const double ShockDecay = 0.8;
    private const double AfterShockShare = 0.2;

    private readonly Persistence persistence = new(RaiseCycles);

    /// <summary>The greatest spread of a recent cycle, decaying.</summary>
    private double recentPeak;

    /// <summary>The least and the greatest mean since the two began to agree; null while they differ.</summary>
    private (double Least, double Most)? agreedLevels;

    public bool Step(ReadOnlySpan<float> front, ReadOnlySpan<float> rear, SignalView frontView, SignalView rearView)
    {
        recentPeak = Math.Max(ShockDecay * recentPeak, frontView.CycleSpread);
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
            agreedLevels = null;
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

        if (!same)
        {
            agreedLevels = null;
            return persistence.Step(Finding.Good);
        }

        if (!seesHum)
        {
            // A rail joint shakes both coils alike, and then dies away. Only a copy agrees on a signal that goes on.
            bool goesOn = frontView.CycleSpread > Math.Max(noise, AfterShockShare * recentPeak);
            return persistence.Step(goesOn ? Finding.Bad : Finding.Unknown);
        }

        // Two sensors in one hum agree, if by chance their levels do. Only a copy goes on agreeing as the level moves.
        (double least, double most) = agreedLevels ?? (frontView.Mean, frontView.Mean);
        agreedLevels = (Math.Min(least, frontView.Mean), Math.Max(most, frontView.Mean));
        bool levelHasMoved = agreedLevels.Value.Most - agreedLevels.Value.Least > HumMeanShare * frontView.Spread;
        return persistence.Step(levelHasMoved ? Finding.Bad : Finding.Unknown);
    }

    private static double NoiseCorrelation(SignalView front, SignalView rear) =>
        Math.Abs(TensorPrimitives.CosineSimilarity(front.Roughness, rear.Roughness));
}
