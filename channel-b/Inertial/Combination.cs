using System.Runtime.CompilerServices;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>
/// A weighted sum of observations, each carried to the present. If the weights cancel a constant offset, all that is
/// left of its error is in these sums. "With an accelerometer" in docs/bounds.md derives them.
/// </summary>
internal struct Combination
{
    private double observedMps;
    private double gainMps;
    private double otherGainMps;
    private double gradientMps;
    private double variance;
    private double sharedSigmaMps;
    private double sharedMps;

    // A systematic error has one sign for a while, so the positive weights or the negative ones meet it, not both.
    private double positiveSystematicMps;
    private double negativeSystematicMps;

    public readonly double Value => observedMps + gainMps;

    /// <summary>The value if channel A's accelerometer had been used.</summary>
    public readonly double OtherValue => observedMps + otherGainMps;

    public readonly double GainMps => gainMps;

    public readonly double GradientMps => Math.Abs(gradientMps);

    public readonly double SigmaMps => Math.Sqrt(variance + (sharedSigmaMps * sharedSigmaMps));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, in Observation observation)
    {
        Add(weight, observation.Since);
        observedMps += weight * (observation.SpeedMps - observation.BlurGainMps);
        variance += weight * weight * observation.Variance;
        sharedMps += weight * observation.SharedMps;
        sharedSigmaMps += weight * observation.SharedSigmaMps;
        positiveSystematicMps += double.MaxNative(0, weight) * observation.SystematicMps;
        negativeSystematicMps += double.MaxNative(0, -weight) * observation.SystematicMps;
    }

    public void Add(double weight, in Elapsed elapsed)
    {
        gainMps += weight * elapsed.GainMps;
        otherGainMps += weight * elapsed.OtherGainMps;
        gradientMps += weight * elapsed.GradientMps;
    }

    /// <summary>What a systematic error that stays as it is takes off the worst case of a difference.</summary>
    public readonly double SharedSystematicMps => Math.Min(positiveSystematicMps, negativeSystematicMps);

    /// <summary>The worst case of everything but the noise.</summary>
    /// <param name="magnetic">Gives the tolerance of the spacing.</param>
    /// <param name="inertial">Gives that of the scale, and the sway.</param>
    /// <param name="sways">At how many single moments the sway counts in full.</param>
    public readonly double WorstCaseMps(MagneticSettings magnetic, InertialSettings inertial, int sways)
    {
        double scale = inertial.ScaleTolerancePercent / 100;
        double spacingMps = magnetic.SpacingTolerancePercent / 100 * Math.Abs(observedMps);
        double inertialMps = (scale * Math.Abs(gainMps)) + GradientMps + (sways * inertial.MaxSwayMps);
        return spacingMps
            + Math.Abs(sharedMps)
            + Math.Max(positiveSystematicMps, negativeSystematicMps)
            + (inertialMps / (1 - scale));
    }
}
