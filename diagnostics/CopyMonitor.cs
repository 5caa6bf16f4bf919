using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>One input of a pair that carries the other's signal. Raised within 0.3 s: at any speed if the noise is copied too, else once there is a signal.</summary>
internal sealed class CopyMonitor
{
    public const int RaiseCycles = 5;

    /// <summary>Two sensors share no noise. Chance gives a correlation of 0.16 in a cycle of 100 samples.</summary>
    public const double SharedNoise = 0.8;

    private readonly Persistence persistence = new(RaiseCycles);

    public bool Step(ReadOnlySpan<float> front, ReadOnlySpan<float> rear, SignalView frontView, SignalView rearView)
    {
        double noise = double.Hypot(frontView.Noise, rearView.Noise);
        bool white = frontView.NoiseIsWhite && rearView.NoiseIsWhite;
        bool sameNoise =
            white && Math.Abs(TensorPrimitives.CosineSimilarity(frontView.Roughness, rearView.Roughness)) > SharedNoise;

        // Two places on the rail never agree down to the noise while there is a signal.
        bool signal = frontView.Spread > 2 * noise;
        double apart = TensorPrimitives.Distance(front, rear) / Math.Sqrt(front.Length);
        bool sameSignal =
            signal
            && apart < (white ? 1.2 * noise : 0.1 * frontView.Spread)
            && Math.Abs(frontView.Mean - rearView.Mean) < 4 * noise / Math.Sqrt(front.Length);
        return persistence.Step(
            sameNoise || sameSignal ? Finding.Bad
            : signal ? Finding.Good
            : Finding.Unknown
        );
    }
}
