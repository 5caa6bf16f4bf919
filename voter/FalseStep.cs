using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// Weighs the evidence for a step of the speed that the pairs show and two agreeing accelerometers do not. No vehicle
/// makes such a step. If the other pair measures and does not show it, the first is faulty, which is the cross-check's
/// to find. If the other shows it too, or has no lock, it is taken for a step of the sample clock.
/// </summary>
internal static class FalseStep
{
    /// <summary>The evidence that proves a wrong clock.</summary>
    public const double Proof = 2;

    /// <summary>The most that one cycle can give, so that a proof takes four.</summary>
    private const double MaxEvidence = Proof / 4;

    /// <summary>
    /// Two channels have separate noise, so together they need less than each one's whole allowance. A single channel
    /// needs all of it.
    /// </summary>
    private const double JointShare = 0.75;

    /// <summary>A channel whose step stays below this share of its allowance bears the accelerometers out.</summary>
    private const double LeastShare = 0.5;

    /// <summary>Slower than this, even the largest error of the clock makes no step that shows.</summary>
    private const double SlowestMps = 2.5;

    /// <summary>The evidence of one cycle; 0 if there is none.</summary>
    public static double Evidence(ChannelReading a, ChannelReading b)
    {
        double excess = (StepOf(a), StepOf(b)) switch
        {
            ({ } inA, { } inB) when ShowSameStep(inA, inB) => Math.Abs(inA + inB) - (2 * JointShare),
            ({ } inA, null) => 2 * (Math.Abs(inA) - 1),
            (null, { } inB) => 2 * (Math.Abs(inB) - 1),
            _ => 0,
        };
        return Math.Clamp(excess, 0, MaxEvidence);
    }

    private static bool ShowSameStep(double inA, double inB) =>
        Math.Min(inA, inB) > LeastShare || Math.Max(inA, inB) < -LeastShare;

    private static double? StepOf(ChannelReading reading) =>
        reading.IsLocked() && Math.Abs(reading.Speed.EstimateMps) > SlowestMps ? reading.Inertial.StepShare : null;
}
