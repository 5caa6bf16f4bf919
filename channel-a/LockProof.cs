using Odometry.Contracts;

namespace Odometry.ChannelA;

internal enum ProofState
{
    /// <summary>The latest peak continues no earlier one, or there has been none.</summary>
    Unconfirmed,

    /// <summary>The search has found the same speed again, but not yet over enough rail.</summary>
    Repeated,

    /// <summary>The same speed has held over the whole length of the proof.</summary>
    Proven,
}

/// <summary>
/// A chance match does not last. So the search must give the same answer over further rail before a lock.
/// </summary>
/// <param name="mainPeakIsNearest">See <see cref="SidePeakCheck.MainPeakIsNearest"/>.</param>
internal sealed class LockProof(bool mainPeakIsNearest)
{
    /// <summary>One more fastener.</summary>
    private const double UsualMetres = 0.6;

    /// <summary>Coils near half a pitch apart have a side peak at the same speed in the other direction.</summary>
    private const double WideCoilsMetres = 4 * UsualMetres;

    /// <summary>Ten fasteners, for a speed that is more likely a side peak or a tone than the rail.</summary>
    private const double SuspectMetres = 6;

    /// <summary>Two peaks may lie two cycles apart, since an idle search skips every other cycle.</summary>
    private const double LongestPauseSeconds = 2.5 * CycleSamples.CycleSeconds;

    /// <summary>
    /// Speeds within this share are the same peak. At 1.2 m/s, two cycles at 2.5 m/s² change it as much.
    /// </summary>
    private const double SameSpeedShare = 0.2;

    /// <summary>
    /// A side peak has a longer lag, so it shows a lower or a reversed speed. Below this share of the last lock's speed
    /// a peak is suspect. An empirical limit.
    /// </summary>
    private const double SuspectSpeedShare = 0.65;

    /// <summary>
    /// A peak this share of the last lock's speed outside the bounds is still near them. An empirical margin.
    /// </summary>
    private const double NearBoundsShare = 0.2;

    private Sighting? latest;
    private double? lastLockMps;

    public ProofState State { get; private set; }

    /// <summary>Notes the speed of a running lock. If that has run down to zero, any speed may follow.</summary>
    public void RememberLock(double speedMps) => lastLockMps = speedMps == 0 ? null : speedMps;

    public void ForgetLock() => lastLockMps = null;

    public bool HasPeakWithin(double seconds, double now) => latest is { } peak && now - peak.Seconds <= seconds;

    /// <summary>Takes in a good peak of the search, and makes every change of <see cref="State"/>.</summary>
    public void Advance(double speedMps, double now, Interval boundsMps)
    {
        if (latest is not { } previous || !Continues(previous, speedMps, now))
        {
            latest = new Sighting(now, speedMps, ProvenMetres: 0);
            State = ProofState.Unconfirmed;
            return;
        }

        double metres = previous.ProvenMetres + (Math.Abs(speedMps) * CycleSamples.CycleSeconds);
        latest = new Sighting(now, speedMps, metres);
        State = metres >= RequiredMetres(speedMps, boundsMps) ? ProofState.Proven : ProofState.Repeated;
    }

    private static bool Continues(Sighting previous, double speedMps, double now) =>
        now - previous.Seconds < LongestPauseSeconds && Math.Abs((speedMps / previous.SpeedMps) - 1) < SameSpeedShare;

    private double RequiredMetres(double speedMps, Interval boundsMps)
    {
        if (IsSuspect(speedMps, boundsMps))
        {
            return SuspectMetres;
        }

        return mainPeakIsNearest ? UsualMetres : WideCoilsMetres;
    }

    /// <summary>
    /// A peak far outside the bounds needs no long proof: they refuse it, and the channel reports that.
    /// </summary>
    private bool IsSuspect(double speedMps, Interval boundsMps)
    {
        if (lastLockMps is not { } lockMps)
        {
            return false;
        }

        bool muchSlowerOrReversed = speedMps / lockMps < SuspectSpeedShare;
        bool boundsMayAdmitIt = boundsMps.Widened(NearBoundsShare * Math.Abs(lockMps)).Contains(speedMps);
        return muchSlowerOrReversed && boundsMayAdmitIt;
    }

    private readonly record struct Sighting(double Seconds, double SpeedMps, double ProvenMetres);
}
