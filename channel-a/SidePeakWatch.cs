namespace Odometry.ChannelA;

/// <summary>
/// Repeats the side-peak check on a lock, and keeps a doubt apart from evidence. A doubt ends the lock at once. Only
/// evidence is reported, and at a low speed that takes longer, so the checks can outlast the lock.
/// </summary>
internal sealed class SidePeakWatch(SidePeakCheck check)
{
    /// <summary>The check runs this often, and two failures in a row end the lock: 0.5 s at worst.</summary>
    private const int CheckEveryCycles = 5;

    private const int FailedChecksToEndLock = 2;

    /// <summary>The check looks at four fasteners or more, twice the least that shows the main peak.</summary>
    private const double ShortestCheckMetres = 2 * PeakSearch.TwoFastenersMetres;

    /// <summary>An estimate older than this may have left the peak, and proves nothing. An empirical limit.</summary>
    private const double OutlastsLockSeconds = 1.5;

    private int failedChecks;

    /// <summary>Since when a rival has stood out in every check. Null if none did in the latest.</summary>
    private double? rivalSinceSeconds;

    /// <summary>Whether the check has failed so often that the lock must end.</summary>
    public bool IsInDoubt => failedChecks >= FailedChecksToEndLock;

    /// <summary>
    /// Whether a rival has stood out until the window held only new rail. Over a few fasteners it can do so by chance,
    /// and checks that see the same fasteners repeat that chance.
    /// </summary>
    public bool IsOnSidePeak { get; private set; }

    /// <summary>Whether a lock that has ended leaves a failed check that is neither cleared nor proven.</summary>
    public bool AwaitsEvidence(double secondsSinceMatch) =>
        failedChecks > 0 && !IsOnSidePeak && secondsSinceMatch <= OutlastsLockSeconds;

    public void Restart()
    {
        failedChecks = 0;
        rivalSinceSeconds = null;
        IsOnSidePeak = false;
    }

    /// <summary>Makes a check if one is due.</summary>
    /// <param name="motion">The lock's motion, at the newest time of the window.</param>
    /// <param name="sequence">The number of the cycle.</param>
    /// <param name="longMetres">
    /// The window of a <see cref="LongMatch"/>, if that made the match. Clutter then hides what makes one fastener
    /// differ from the next, so a doubt says nothing, and only a rival that stands out counts: in that window, or
    /// clearly in the newest rail.
    /// </param>
    public void Step(Motion motion, long sequence, double? longMetres = null)
    {
        if (sequence % CheckEveryCycles != 0)
        {
            return;
        }

        double windowMetres = PeakSearch.WindowMetres(motion.SpeedMps, ShortestCheckMetres);
        PeakVerdict verdict = longMetres switch
        {
            null => check.CheckLock(motion, windowMetres),
            _ when check.HasClearRival(motion, windowMetres) => PeakVerdict.Side,
            double metres => check.CheckLock(motion, metres),
        };
        failedChecks = verdict switch
        {
            PeakVerdict.Main => 0,
            PeakVerdict.Side => failedChecks + 1,
            PeakVerdict.Doubtful when longMetres is null => failedChecks + 1,
            _ => failedChecks,
        };
        rivalSinceSeconds = verdict == PeakVerdict.Side ? rivalSinceSeconds ?? motion.AtSeconds : null;
        IsOnSidePeak = rivalSinceSeconds is double since && motion.MetresBack(since) >= windowMetres;
    }
}
