using Odometry.Contracts;

namespace Odometry.ChannelA.Inertial;

/// <summary>
/// Holds the accelerometer against the coils. A contradiction may be the fault of either, or of the sample clock. The
/// accelerometer is blamed only where the other channel's does not bear it out.
/// </summary>
internal sealed class AccelerometerCheck(CarriedFit fit, InertialSettings settings)
{
    /// <summary>The logarithm of the odds at which the accelerometer is blamed: 400 to 1.</summary>
    private const double BlameEvidence = 6;

    /// <summary>A healthy residual's standard deviation is about this share of the most that it may be.</summary>
    private const double UsualShareOfAllowed = 0.2;

    /// <summary>Residuals this far apart in time share few transits, and count as separate evidence.</summary>
    private const double EvidenceSeconds = 1;

    /// <summary>With no second accelerometer to ask, a whole second of contradiction counts against this one.</summary>
    private const int UnaidedCycles = CycleSamples.CyclesPerSecond;

    /// <summary>The newest transits of these times are tested. A jump shows first, and a new offset last.</summary>
    private static readonly double[] TestedSeconds = [0.12, 0.3, 0.7, 1.3, 2];

    private double evidence;
    private int unaidedCycles;

    /// <summary>
    /// The largest residual as a share of what is allowed, with its sign; null if nothing was tested.
    /// </summary>
    public double? WorstShare { get; private set; }

    public bool Contradicted => WorstShare is > 1 or < -1;

    /// <summary>The number of newest transits that a contradiction puts in doubt.</summary>
    public int DisputedCount { get; private set; }

    public bool Blamed { get; private set; }

    public void Step(ReadOnlySpan<CarriedTransit> transits, CarriedSpeed? speed, Agreement agreement)
    {
        WorstShare = null;
        Residual? longest = null;
        foreach (double seconds in TestedSeconds)
        {
            DisputedCount = CountWithin(transits, seconds);
            bool hasNews = DisputedCount > 0 && transits[0].AgeSeconds < TestedSeconds[^1];
            if (hasNews && fit.Compare(transits[..DisputedCount], transits[DisputedCount..]) is { } residual)
            {
                WorstShare = Math.MaxMagnitude(WorstShare ?? 0, residual.OwnMps / residual.AllowedMps);
                longest = residual;
            }
        }

        evidence = agreement == Agreement.Disagree ? Math.Max(0, evidence + EvidenceOf(longest)) : evidence;
        unaidedCycles = agreement == Agreement.Unknown && Contradicted ? unaidedCycles + 1 : 0;
        bool offsetImpossible =
            !Contradicted && speed is { } s && !s.OffsetMps2.Overlaps(Interval.Around(0, settings.MaxOffsetMps2));
        Blamed |= evidence > BlameEvidence || unaidedCycles > UnaidedCycles || offsetImpossible;
    }

    /// <summary>How much better the other accelerometer explains the transits, as a logarithm of odds.</summary>
    private static double EvidenceOf(Residual? residual)
    {
        if (residual is not { } r)
        {
            return 0;
        }

        double variance = Math.Pow(UsualShareOfAllowed * r.AllowedMps, 2);
        double logOdds = ((r.OwnMps * r.OwnMps) - (r.OtherMps * r.OtherMps)) / (2 * variance);
        return logOdds * CycleSamples.CycleSeconds / EvidenceSeconds;
    }

    /// <summary>The number of transits that lie within a time of the newest one.</summary>
    private static int CountWithin(ReadOnlySpan<CarriedTransit> transits, double seconds)
    {
        int count = 0;
        while (count < transits.Length && transits[count].AgeSeconds - transits[0].AgeSeconds < seconds)
        {
            count++;
        }

        return count;
    }
}
