using Odometry.ChannelB.Bounds;
using Odometry.ChannelB.Inertial;
using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Connects the magnetic lock with the speed bounds. The bounds say where to search and which lock to refuse, and an
/// accepted lock narrows them with its passages.
/// </summary>
internal sealed class MagneticMethod(
    FieldProfile profile,
    MagneticSettings settings,
    PresentLimits vehicle,
    SpeedBounds bounds,
    InertialMethod? inertial = null,
    LowSpeedMethod? lowSpeed = null
)
{
    /// <summary>The search goes 30 % beyond the speed bounds, so that a jump of the speed is seen as one.</summary>
    private const double SearchBelowFactor = 0.7;
    private const double SearchAboveFactor = 1.3;

    /// <summary>An empirical margin for a vehicle that has gained speed since its low-speed bound held.</summary>
    private const double SearchAboveLowSpeedFactor = 1.5;

    /// <summary>A search that has found nothing for this long runs in every second cycle only, to save time.</summary>
    private const int FullSearchCycles = 3 * CycleSamples.CyclesPerSecond;

    /// <summary>
    /// A new lock may lie this share outside the speed bounds. An empirical margin for its own error.
    /// </summary>
    private const double NewLockErrorShare = 0.03;

    /// <summary>
    /// A new lock may be this many times as fast as the coils' estimate, which lags a start. Empirical.
    /// </summary>
    private const double MaxOverCoilEstimate = 2.5;

    /// <summary>
    /// A match that the sleepers rule out is on a side peak at about twice the speed or more, so the search is
    /// repeated below this share of it.
    /// </summary>
    private const double BelowSidePeakShare = 0.7;

    private readonly FieldLock tracker = new(profile, settings, vehicle);
    private long fruitlessCycles;
    private double passageUncertainty;

    /// <summary>The vehicle has been slow, and no lock has been accepted since.</summary>
    private bool awaitsFirstLock;

    /// <summary>What becomes of a lock in the cycle in which it is proven.</summary>
    private enum NewLockVerdict
    {
        /// <summary>The vehicle can have its speed.</summary>
        Accepted,

        /// <summary>
        /// The way from the stop does not explain it, so it is on a side peak or on a foreign field. No fault.
        /// </summary>
        Unexplained,

        /// <summary>Nothing explains why it lies outside the speed bounds. The voter is told.</summary>
        Implausible,
    }

    public bool HasLock => tracker.HasLock;

    /// <summary>Whether a lock has matched in this cycle.</summary>
    public bool Measuring => tracker.State == LockState.Locked;

    /// <summary>Whether a lock was refused in this cycle for a speed that the vehicle cannot have.</summary>
    public bool Implausible { get; private set; }

    /// <summary>The error of the latest passage as a share of its speed; null unless <see cref="Measuring"/>.</summary>
    public double? RelativeUncertainty => Measuring ? passageUncertainty : null;

    public double Quality => tracker.Quality;

    public Trajectory Trajectory => tracker.Trajectory;

    public double KnownMetres => tracker.KnownMetres;

    public ReadOnlySpan<Passage> Passages => tracker.Passages;

    /// <summary>
    /// Whether a lock or a candidate has matched in this cycle, below the low-speed bound if there is one.
    /// </summary>
    public bool MatchesBelow(LowSpeedBound? slow) =>
        tracker.Matched && (slow is not LowSpeedBound bound || Trajectory.AbsSpeedMps < bound.MaxMps);

    /// <summary>
    /// Takes the place of <see cref="Step"/> in a cycle whose field cannot show the vehicle's motion.
    /// </summary>
    public void Suspend() => DropLock(implausible: false);

    public void Step(CycleSamples samples, LowSpeedBound? slow)
    {
        double now = samples.EndSeconds;
        Implausible = false;
        bool hadLock = HasLock;
        awaitsFirstLock = !hadLock && (awaitsFirstLock || slow is not null);
        tracker.Follow(now, bounds.Likely, slow);
        double ceilingMps = DropSidePeak() ?? vehicle.MaxSpeedMps;
        fruitlessCycles = tracker.Matched || slow is not null ? 0 : fruitlessCycles + 1;
        if (HasLock && !hadLock)
        {
            switch (CheckNewLock(Trajectory.At(now), slow))
            {
                case NewLockVerdict.Implausible:
                    DropLock(implausible: true);
                    return;
                case NewLockVerdict.Unexplained:
                    tracker.Drop();
                    break;
                case NewLockVerdict.Accepted:
                    break;
            }
        }

        if (tracker.NeedsSearch)
        {
            Search(samples, slow, ceilingMps);
            if (DropSidePeak() is double belowMps)
            {
                Search(samples, slow, belowMps);
                DropSidePeak();
            }
        }

        if (Measuring)
        {
            NarrowBounds(now);
        }
        else if (!HasLock)
        {
            bounds.ForgetPassages();
            EstimateFromCandidate(now, slow);
        }
    }

    /// <summary>
    /// Sleepers can magnetise the rail in their own rhythm, and the short profile of a start then also matches one
    /// pitch away. Drops such a match, and returns the speed below which the true one lies; null if there is none.
    /// </summary>
    private double? DropSidePeak()
    {
        if (!awaitsFirstLock || !tracker.Matched || lowSpeed?.RulesOut(Trajectory) != true)
        {
            return null;
        }

        tracker.Drop();
        return BelowSidePeakShare * Trajectory.AbsSpeedMps;
    }

    private NewLockVerdict CheckNewLock(Trajectory found, LowSpeedBound? slow)
    {
        NewLockVerdict verdict = CheckAgainstLimits(found, slow);
        bool ruledOut = verdict == NewLockVerdict.Accepted && inertial?.AdmitsLock(Passages, found.Seconds) == false;
        return ruledOut ? NewLockVerdict.Unexplained : verdict;
    }

    private NewLockVerdict CheckAgainstLimits(Trajectory found, LowSpeedBound? slow)
    {
        if (slow is not LowSpeedBound bound)
        {
            bool reachable = bounds.Speed.Inflated(NewLockErrorShare).Contains(found.SpeedMps);
            NewLockVerdict refusal = awaitsFirstLock ? NewLockVerdict.Unexplained : NewLockVerdict.Implausible;
            return reachable ? NewLockVerdict.Accepted : refusal;
        }

        double allowedMps = bound.LikelyMps is double likelyMps
            ? Math.Min(bound.MaxMps, MaxOverCoilEstimate * likelyMps)
            : bound.MaxMps;
        bool outrunsBound = found.AbsSpeedAt(found.Seconds - LowSpeedBound.AgeSeconds) > allowedMps;
        bool outsideSpeedBounds = !bounds.Speed.Contains(found.SpeedMps);
        return outrunsBound || outsideSpeedBounds ? NewLockVerdict.Unexplained : NewLockVerdict.Accepted;
    }

    private void Search(CycleSamples samples, LowSpeedBound? slow, double ceilingMps)
    {
        bool skipped = fruitlessCycles >= FullSearchCycles && samples.Sequence % 2 != 0;
        if (skipped)
        {
            return;
        }

        double fastestMps = slow is LowSpeedBound bound
            ? Math.Min(bounds.Speed.Magnitude, SearchAboveLowSpeedFactor * bound.MaxMps)
            : bounds.Speed.Magnitude;
        tracker.Search(
            samples.EndSeconds,
            SearchBelowFactor * bounds.LeastAbsSpeedMps,
            Math.Min(SearchAboveFactor * fastestMps, ceilingMps)
        );
    }

    private void NarrowBounds(double now)
    {
        if (!bounds.TryUpdate(Passages, now))
        {
            DropLock(implausible: !awaitsFirstLock);
            return;
        }

        if (Passages is [.., Passage newest])
        {
            passageUncertainty = (newest.SystematicMps + newest.SigmaMps) / Math.Abs(newest.SpeedMps);
        }
    }

    /// <summary>A candidate narrows nothing, but it is the best estimate there is if it fits all bounds.</summary>
    private void EstimateFromCandidate(double now, LowSpeedBound? slow)
    {
        if (MatchesBelow(slow) && bounds.Speed.Contains(Trajectory.At(now).SpeedMps))
        {
            bounds.Likely = Trajectory.At(now);
        }
    }

    private void DropLock(bool implausible)
    {
        tracker.Drop();
        bounds.ForgetPassages();
        Implausible = implausible;
    }
}
