using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>A peak that is good enough to count towards a lock.</summary>
/// <param name="Peak">The peak, with its motion as the tracker has left it.</param>
/// <param name="WindowMetres">The length of rail behind it.</param>
/// <param name="ReadyToLock">It has passed every check, and the tracker is aligned on it.</param>
internal readonly record struct Candidate(Peak Peak, double WindowMetres, bool ReadyToLock);

/// <summary>Decides when to search for a lock, and which of the search's peaks may become one.</summary>
internal sealed class Acquisition(
    CoilPair coils,
    PeakSearch search,
    DelayTracker tracker,
    LockProof proof,
    FadeAcceptance fade,
    NoiseMemory noise,
    SpeedThresholds speeds
)
{
    /// <summary>
    /// A search that has found nothing for this long runs in every other cycle, which halves its load.
    /// </summary>
    private const double IdleAfterSeconds = 3;

    /// <summary>The flank of one fastener, which gives a first speed when the vehicle moves off.</summary>
    private const double FlankMetres = 0.2;

    /// <summary>A flank is sought down to this share of the lowest speed of a lock. An empirical limit.</summary>
    private const double FlankLowestShare = 0.4;

    /// <summary>
    /// One flank fits many speeds, so it is sought only while the bounds are within this multiple of a fade's speed,
    /// as they are just after a start. An empirical limit.
    /// </summary>
    private const double FlankBoundsFactor = 4;

    /// <summary>
    /// Whether this cycle's search is that of <see cref="LongAcquisition"/>. It takes every other cycle after a lock
    /// in clutter, and those that an idle search leaves out. So no cycle has both.
    /// </summary>
    public bool YieldsToLongSearch(long sequence, double now, double secondsSinceMatch) =>
        sequence % 2 == 0
        && coils.CanCorrelate
        && !coils.EitherFaded
        && (noise.IsCluttered || !IsDue(sequence, now, secondsSinceMatch));

    public bool IsDue(long sequence, double now, double secondsSinceMatch)
    {
        if (!coils.CanCorrelate)
        {
            return false;
        }

        bool matchedLately = secondsSinceMatch <= IdleAfterSeconds;
        bool proofUnderWay = proof.HasPeakWithin(RailLock.HoldSeconds, now);
        bool searchIsShort = fade.ShowsSlow;
        return matchedLately || proofUnderWay || searchIsShort || sequence % 2 != 0;
    }

    /// <summary>Runs one cycle's search, and adds its peak to the proof. Null if there is no good peak.</summary>
    public Candidate? Search(double now, Interval boundsMps)
    {
        Interval range = fade.ShowsSlow ? speeds.SlowSearchMps : speeds.FullSearchMps;
        if (search.Find(range, PeakSearch.TwoFastenersMetres) is not { } peak || !IsGood(peak))
        {
            return null;
        }

        Motion motion = peak.Motion;
        double windowMetres = PeakSearch.WindowMetres(motion.SpeedMps, PeakSearch.TwoFastenersMetres);
        proof.Advance(motion.SpeedMps, now, boundsMps);
        if (proof.State != ProofState.Proven || MayBeTone(peak))
        {
            return new Candidate(peak, windowMetres, ReadyToLock: false);
        }

        // The search has left the tracker on the last peak that it tried, so align it on this one again.
        bool aligned = tracker.TryAlign(ref motion, windowMetres, fitAcceleration: true);
        return new Candidate(peak with { Motion = motion }, windowMetres, ReadyToLock: aligned);
    }

    /// <summary>
    /// A speed for the estimate of a vehicle that is moving off: this cycle's candidate if it has been seen before, or
    /// else the flank of a single fastener. It never narrows a bound.
    /// </summary>
    public Peak? FindProvisional(Candidate? candidate, Interval boundsMps)
    {
        bool seenBefore = proof.State != ProofState.Unconfirmed;
        if (candidate is { Peak: var peak } && seenBefore && boundsMps.Contains(peak.Motion.SpeedMps))
        {
            return peak;
        }

        if (boundsMps.Magnitude >= FlankBoundsFactor * speeds.FadedMps)
        {
            return null;
        }

        Peak? flank = search.Find(new Interval(FlankLowestShare * speeds.LowestMps, speeds.FadedMps), FlankMetres);
        return flank is { Correlation: >= CorrelationLimits.NewLock } ? flank : null;
    }

    /// <summary>The best usable main peak at any speed, without a proof.</summary>
    public Peak? FindUnproven()
    {
        Peak? peak = coils.CanCorrelate ? search.Find(speeds.FullSearchMps, PeakSearch.TwoFastenersMetres) : null;
        return peak is { Correlation: >= CorrelationLimits.Usable } ? peak : null;
    }

    private bool IsGood(Peak peak)
    {
        double least = coils.Balance.OneIsLouder ? CorrelationLimits.BesideTone : CorrelationLimits.NewLock;
        return peak.Correlation >= least && Math.Abs(peak.Motion.SpeedMps) >= speeds.LowestMps;
    }

    /// <summary>A tone fits many speeds. A track circuit is one, and a faded signal is close to one.</summary>
    private bool MayBeTone(Peak peak)
    {
        bool onlyLowFrequencies = coils.Front.Low || coils.Rear.Low;
        bool windowPartlyFaded = fade.FadedLately && peak.Correlation < CorrelationLimits.BesideTone;
        return noise.IsDrownedByTone(peak.Correlation) || onlyLowFrequencies || windowPartlyFaded;
    }
}
