using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// How far the scale of a channel may be off while the other cannot check it: the discrepancy that the two last had,
/// and the configured drift for the time since.
/// </summary>
internal sealed class DriftMargin(VoterLimits limits)
{
    /// <summary>No mounting changes by a quarter of its spacing unnoticed (condition of use CU6).</summary>
    private const double MaxDrift = 0.25;

    /// <summary>The weight of one cycle, which averages the discrepancy over a second.</summary>
    private const double Smoothing = 0.05;

    /// <summary>Slower than this the estimates are too rough to show a scale. It is an empirical margin.</summary>
    private const double MinComparedMps = 2;

    /// <summary>The share by which channel A has read more than channel B.</summary>
    private double discrepancy;
    private double uncomparedCycles;

    /// <summary>The share by which the bounds of a channel that is alone must be widened.</summary>
    public double Share
    {
        get
        {
            double sinceCompared = uncomparedCycles * CycleSamples.CycleSeconds * limits.MaxDriftPercentPerSecond / 100;
            double drift = Math.Min(Math.Abs(discrepancy) + sinceCompared, MaxDrift);

            // A reading that is low by a share m is corrected by the larger share m / (1 - m).
            return drift / (1 - drift);
        }
    }

    public void Update(ChannelReading a, ChannelReading b)
    {
        bool showsScale = Readings.LockedInSameDirection(a, b) && Math.Abs(b.Speed.EstimateMps) > MinComparedMps;
        if (!showsScale)
        {
            uncomparedCycles++;
            return;
        }

        // The time without a comparison is forgotten no faster than the discrepancy is learnt.
        double latest = Math.Clamp((a.Speed.EstimateMps / b.Speed.EstimateMps) - 1, -MaxDrift, MaxDrift);
        discrepancy += Smoothing * (latest - discrepancy);
        uncomparedCycles *= 1 - Smoothing;
    }
}
