using Odometry.ChannelB.Magnetic.Ambiguity;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Decides when a candidate becomes a lock. The best of many trials matches a short profile by chance, so a candidate
/// must go on matching field that the search never saw, and better than any other lag does. The distances are
/// empirical margins against false locks.
/// </summary>
internal sealed class CandidateProof(FieldMatcher matcher, RivalLags rivals, ToneWatch tones)
{
    // The basic proof is a quarter of a second of travel, within these distances.
    private const double ProofSeconds = 0.25;
    private const double LeastProofMetres = 0.6;
    private const double MaxProofMetres = 3;

    /// <summary>Below this speed the coils see nothing, so no other channel would catch a false lock.</summary>
    private const double CoilsBlindMps = 0.8;
    private const double CoilsBlindProofMetres = 0.9;

    /// <summary>A match that is worse than this needs a proof that is longer by a factor.</summary>
    private const double PoorMismatch = 1.5 * 0.1;
    private const double PoorMatchFactor = 3;

    /// <summary>Above this speed the profile is long enough for the basic proof alone.</summary>
    private const double LongProfileMps = 5;

    /// <summary>A match over this distance needs no further evidence at any speed.</summary>
    private const double LongProofMetres = 2.5;

    /// <summary>
    /// A mix of the track's field and a train's can match this closely for a cycle, but not for a proof.
    /// </summary>
    private const double CloseMismatch = 0.05;

    /// <summary>
    /// The coils' estimate lags a start and lacks the pitch, but is seldom low by more than this factor.
    /// </summary>
    private const double MaxOverCoilEstimate = 1.75;

    /// <summary>
    /// A clean field gives a lock within this distance. A search that has failed for longer is on a disturbed one, and
    /// has had many chances of a false match.
    /// </summary>
    private const double CleanSearchMetres = 5;

    /// <summary>One acceleration describes the motion for about this long, so rivals are judged on no more.</summary>
    private const double JudgedSeconds = 1;

    /// <summary>A candidate that is still ambiguous after this distance makes way for a new search.</summary>
    private const double MaxAmbiguousMetres = 10;

    /// <summary>The distance that the coils have shown during the search.</summary>
    private double searchedMetres;

    /// <summary>The value of <see cref="MatchedMetres"/> when the match was last not close.</summary>
    private double closeFromMetres;

    /// <summary>The fresh field that has matched since the search.</summary>
    public double MatchedMetres { get; private set; }

    /// <summary>How the candidate last stood against other lags.</summary>
    public Standing Standing { get; private set; }

    public void CountSearchDistance(bool hasLock, LowSpeedBound? slow)
    {
        bool slowWithoutFasteners = slow is { LikelyMps: null };
        if (hasLock || slowWithoutFasteners)
        {
            searchedMetres = 0;
        }
        else if (slow?.LikelyMps is double coilMps)
        {
            searchedMetres += coilMps * CycleSamples.CycleSeconds;
        }
    }

    public void Begin(Standing standing)
    {
        Standing = standing;
        MatchedMetres = 0;
        closeFromMetres = 0;
    }

    /// <summary>Takes in a cycle that has matched, with the fresh distance that it adds.</summary>
    public void Extend(double metres)
    {
        MatchedMetres += metres;
        if (matcher.Mismatch >= CloseMismatch)
        {
            closeFromMetres = MatchedMetres;
        }
    }

    /// <summary>What a candidate that has matched in this cycle becomes.</summary>
    public LockState Judge(Trajectory candidate, double spanMetres, LowSpeedBound? slow)
    {
        bool matchedEnough = HasMatchedEnough(candidate, spanMetres, slow);
        double judgedMetres = Math.Min(spanMetres + (MatchedMetres / 2), JudgedSeconds * candidate.AbsSpeedMps);
        Standing = rivals.Judge(candidate, Math.Max(spanMetres, judgedMetres));
        bool commonRuledOut = tones.HasChosen || !rivals.MayBeCommon;
        return Standing switch
        {
            Standing.Unique => matchedEnough && commonRuledOut ? LockState.Locked : LockState.Candidate,
            Standing.Ambiguous when MatchedMetres < MaxAmbiguousMetres => LockState.Candidate,
            _ => LockState.Searching,
        };
    }

    private bool HasMatchedEnough(Trajectory candidate, double spanMetres, LowSpeedBound? slow)
    {
        double basicMetres = BasicProofMetres(candidate.AbsSpeedMps) * (tones.HasNotch ? Notch.LengthFactor : 1);
        double neededMetres = matcher.Mismatch < PoorMismatch ? basicMetres : PoorMatchFactor * basicMetres;
        if (MatchedMetres < neededMetres)
        {
            return false;
        }

        // A fast match on a vehicle that looks slow gets no credit: a turnout's smooth field, stretched, matches
        // itself.
        bool plainlyFast = candidate.AbsSpeedMps > LongProfileMps && slow is null;
        if (plainlyFast || MatchedMetres > LongProofMetres)
        {
            return true;
        }

        // What is left is a short proof on a short profile. It must be free of every sign of a false match.
        bool searchedLong = searchedMetres > CleanSearchMetres;
        bool outrunsCoils = slow?.LikelyMps is double coilMps && candidate.AbsSpeedMps > MaxOverCoilEstimate * coilMps;
        bool closeThroughout = MatchedMetres - closeFromMetres >= basicMetres;
        return !searchedLong
            && !outrunsCoils
            && closeThroughout
            && matcher.LongWavesAgree(candidate, spanMetres + (MatchedMetres / 2));
    }

    private static double BasicProofMetres(double absSpeedMps) =>
        absSpeedMps < CoilsBlindMps
            ? CoilsBlindProofMetres
            : Math.Clamp(ProofSeconds * absSpeedMps, LeastProofMetres, MaxProofMetres);
}
