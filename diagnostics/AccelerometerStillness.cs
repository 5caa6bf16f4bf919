namespace Odometry.Diagnostics;

/// <summary>
/// An accelerometer that stays still while the other one shows the moving vehicle shake. It compares the means of
/// whole cycles, so the two may differ in bandwidth.
/// </summary>
internal sealed class AccelerometerStillness
{
    /// <summary>Noise of 0.05 m/s² a sample moves the mean of 100 samples by less than this.</summary>
    private const double StillMps2 = 0.025;

    /// <summary>A signal that is held at 5 Hz has had five values in this time.</summary>
    private const int LeastStillCycles = 20;

    /// <summary>One step or spike in the other may be its own fault, so it must move in this many cycles.</summary>
    private const int LeastShakenCycles = 10;

    /// <summary>The other must span more than a step of a coarse converter: 0.15 m/s² with 8 bits for ±2 g.</summary>
    private const double LeastPartnerSpanMps2 = 0.2;

    private double levelMps2;
    private long stillCycles;
    private long shakenCycles;
    private double? lastPartnerMps2;
    private double partnerLeastMps2 = double.PositiveInfinity;
    private double partnerMostMps2 = double.NegativeInfinity;

    /// <summary>Whether its mean has left its level within the last second.</summary>
    public bool Responds => stillCycles < LeastStillCycles;

    /// <summary>True while it is still and should not be.</summary>
    /// <param name="meanMps2">Its mean in this cycle.</param>
    /// <param name="partnerMps2">The other's; null unless that is usable.</param>
    /// <param name="moving">Whether the vehicle is known to move. At rest the still one is the healthy one.</param>
    public bool Step(double meanMps2, double? partnerMps2, bool moving)
    {
        stillCycles++;
        if (Math.Abs(meanMps2 - levelMps2) > StillMps2)
        {
            levelMps2 = meanMps2;
            stillCycles = 0;
            shakenCycles = 0;
            partnerLeastMps2 = double.PositiveInfinity;
            partnerMostMps2 = double.NegativeInfinity;
        }
        else if (moving && partnerMps2 is double now && lastPartnerMps2 is double before)
        {
            shakenCycles += Math.Abs(now - before) > StillMps2 ? 1 : 0;
            partnerLeastMps2 = Math.Min(partnerLeastMps2, now);
            partnerMostMps2 = Math.Max(partnerMostMps2, now);
        }

        lastPartnerMps2 = partnerMps2;
        bool partnerShakes = shakenCycles >= LeastShakenCycles;
        bool partnerMovesFar = partnerMostMps2 - partnerLeastMps2 > LeastPartnerSpanMps2;
        return !Responds && partnerShakes && partnerMovesFar;
    }
}
