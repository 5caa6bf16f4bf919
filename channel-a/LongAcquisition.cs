using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Finds a lock where the correlation is too low for <see cref="Acquisition"/>, as in a curve. When it succeeds,
/// <see cref="LongMatch"/> is aligned on the peak. It takes only speeds inside the bounds, and reports no others: so
/// weak a match is no evidence of a fault.
/// </summary>
internal sealed class LongAcquisition(
    PeakSearch search,
    LongMatch match,
    SidePeakCheck sidePeaks,
    SpeedThresholds speeds,
    EddySettings eddy,
    Interval pitchMetres
)
{
    private readonly LockProof proof = new(sidePeaks.MainPeakIsNearest);

    /// <summary>
    /// The nearest side peak is that of the second harmonic, half a pitch away. Its speed differs by this factor.
    /// </summary>
    private readonly double sidePeakFactor = 1 + (pitchMetres.Min / 2 / eddy.SpacingMetres);

    /// <summary>Takes a lost lock up again, while the bounds are too narrow to hold a side peak as well.</summary>
    public bool TryResume(Motion estimate, Interval boundsMps)
    {
        double slowestMps = Math.Min(Math.Abs(boundsMps.Min), Math.Abs(boundsMps.Max));
        bool holdOnePeak = !boundsMps.Contains(0) && boundsMps.Magnitude < sidePeakFactor * slowestMps;
        return holdOnePeak
            && match.TryAlign(estimate, LongMatch.TrackingSignificance)
            && boundsMps.Contains(match.Motion.SpeedMps);
    }

    /// <summary>Runs one cycle's search. True once the same main peak has been far beyond chance repeatedly.</summary>
    public bool TrySearch(double now, Interval boundsMps)
    {
        var range = new Interval(speeds.FadedMps, Math.Max(speeds.FadedMps, boundsMps.Magnitude));
        if (
            search.Find(range, LongMatch.ShortestMetres, Cleaning.DampLoudCells) is not { } peak
            || !match.TryAlign(peak.Motion, LongMatch.NewLockSignificance)
            || !boundsMps.Contains(match.Motion.SpeedMps)
            || !sidePeaks.IsMainPeak(match.Motion, match.WindowMetres, Cleaning.DampLoudCells)
        )
        {
            return false;
        }

        proof.Advance(match.Motion.SpeedMps, now, boundsMps);
        return proof.State == ProofState.Proven;
    }
}
