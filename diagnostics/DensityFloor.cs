namespace Odometry.Diagnostics;

/// <summary>
/// A sensor's usual density in its <see cref="LowBand"/>. Speed raises the density of both sensors of a pair, and a
/// failure moves only one. So the floor is the lowest level that the two have reached together.
/// </summary>
internal sealed class DensityFloor
{
    /// <summary>
    /// It is a mean over half a second at first and on the way down, and over a minute on the way up.
    /// </summary>
    private const int QuickCycles = 10;
    private const int SlowCycles = 1200;

    /// <summary>Within this share of the floor, a lower density is chance.</summary>
    private const double ChanceShare = 0.6;

    /// <summary>Gains within a factor of two, and a margin for the scatter of two estimates.</summary>
    private const double PairFactor = 3.5;

    /// <summary>Two sensors whose ratios differ by more than this have not changed together.</summary>
    private const double TogetherFactor = 2;

    private double level;
    private int learntCycles;

    /// <summary>The present density over the usual one; 1 until that is known.</summary>
    public double Ratio { get; private set; } = 1;

    public void Update(SignalView own, SignalView partner, DensityFloor partnerFloor)
    {
        bool learning = learntCycles < QuickCycles;
        Ratio = learning ? 1 : own.Density / level;
        bool alike = own.Density / partner.Density is > 1 / PairFactor and < PairFactor;
        bool together = Ratio / partnerFloor.Ratio is > 1 / TogetherFactor and < TogetherFactor;
        if (alike && learning)
        {
            level += (own.Density - level) / ++learntCycles;
        }
        else if (alike && together && Ratio < NoiseFloor.FailureFactor)
        {
            level += (own.Density - level) / (Ratio < ChanceShare ? QuickCycles : SlowCycles);
        }
    }
}
