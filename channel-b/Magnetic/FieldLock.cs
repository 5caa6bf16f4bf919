using Odometry.ChannelB.Magnetic.Whitening;
using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>How far the match between the two magnetometers can be relied on.</summary>
internal enum LockState
{
    /// <summary>There is no match.</summary>
    Searching,

    /// <summary>The search has found a match, which may still be chance. It gives an estimate and no bounds.</summary>
    Candidate,

    /// <summary>The match is proven, and has held in this cycle.</summary>
    Locked,

    /// <summary>A lock has missed this cycle. It measures nothing, but may match again without a new proof.</summary>
    Coasting,
}

/// <summary>Follows the match between the two magnetometers from cycle to cycle.</summary>
internal sealed class FieldLock
{
    /// <summary>A lock is kept for this long without a match. An empirical margin for a short disturbance.</summary>
    private const double CoastingSeconds = 0.3;

    /// <summary>A match is followed down to this speed, a little below the slowest that the search finds.</summary>
    private const double SlowestMps = 0.7 * FieldSearch.SlowestMps;

    /// <summary>
    /// A free fit has a second, false optimum with the other sign of the acceleration. It shows as a leap of the speed
    /// by more than this, which in one cycle would be 5 m/s².
    /// </summary>
    private const double LeapMps = 0.25;

    // The length of profile to match, all empirical. It is 0.15 s of travel, or reaches back to the last passage apart
    // from the newest 0.05 s. Its least length is shorter at a crawl, and its greatest fits the profile's capacity.
    private const double SpanSeconds = 0.15;
    private const double NewestSeconds = 0.05;
    private const double LeastCrawlSpanMetres = 0.8;
    private const double LeastSpanMetres = 1.6;
    private const double MaxSpanMetres = 20;

    // The mismatch that still counts as a match, all empirical margins against a match by chance. A longer profile may
    // match worse, as it does where the field is weak, and still not be chance.
    private const double MismatchPerMetre = 0.125;
    private const double WorstMismatch = 0.35;

    // A running match may worsen to a multiple of its typical mismatch. A sudden, far worse one is chance.
    private const double RunningFactor = 6;
    private const double LeastRunningLimit = 1.8 * LeastRenewalLimit;

    // After a miss the trajectory is stale and the field may have gone, so the limit is about half as high.
    private const double RenewalFactor = 3;
    private const double LeastRenewalLimit = 0.1;
    private const double MaxRenewalLimit = 2 * LeastRenewalLimit;

    /// <summary>At most this much of the distance matched since the search is credited to one trajectory.</summary>
    private const double MaxCreditedMetres = 1;

    private readonly MagneticSettings settings;
    private readonly FieldMatcher matcher;
    private readonly FieldSearch search;
    private readonly CandidateProof proof;
    private readonly PassageCutter cutter;
    private double matchedSeconds;

    /// <summary>Whether the last <see cref="Follow"/> handed out the passages that had been collected.</summary>
    private bool passagesHandedOut;

    public FieldLock(FieldProfile profile, MagneticSettings settings, PresentLimits vehicle)
    {
        this.settings = settings;
        matcher = new FieldMatcher(profile, settings, vehicle);
        search = new FieldSearch(profile, matcher, settings, vehicle);
        proof = new CandidateProof(matcher);
        var tilt = new TiltLearner(settings);
        cutter = new PassageCutter(matcher, tilt, new PassageRefiner(profile.Front, profile.Rear, settings, tilt));
    }

    public LockState State { get; private set; }

    public bool HasLock => State is LockState.Locked or LockState.Coasting;

    /// <summary>Whether the profiles coincided in this cycle.</summary>
    public bool Matched => State is LockState.Candidate or LockState.Locked;

    /// <summary>The trajectory of the latest match.</summary>
    public Trajectory Trajectory { get; private set; }

    /// <summary>How far back that trajectory is known to hold.</summary>
    public double KnownMetres =>
        FieldSearch.SpanMetres(Trajectory.AbsSpeedMps)
        + settings.SpacingMetres
        + (2 * FieldProfile.PlaceMetres(Trajectory.AbsSpeedMps, 0))
        + Math.Min(proof.MatchedMetres, MaxCreditedMetres);

    public double Quality => Matched ? 1 - matcher.Mismatch : 0;

    /// <summary>The passages of this cycle, oldest first. A new lock brings those of its time as a candidate.</summary>
    public ReadOnlySpan<Passage> Passages => State == LockState.Locked ? cutter.Passages : [];

    public void Drop()
    {
        State = LockState.Searching;
        cutter.Clear();
    }

    /// <summary>
    /// Looks for a candidate within a range of absolute speeds, while <see cref="LockState.Searching"/>.
    /// </summary>
    public void Search(double nowSeconds, double slowestMps, double fastestMps)
    {
        if (search.Find(slowestMps, fastestMps) is not Trajectory found)
        {
            return;
        }

        double span = FieldSearch.SpanMetres(found.AbsSpeedMps);
        if (matcher.Align(ref found, span, fitAcceleration: true))
        {
            State = LockState.Candidate;
            Trajectory = found;
            matchedSeconds = nowSeconds;
            proof.Begin();
            cutter.Begin(span);
        }
    }

    /// <summary>Carries a candidate or a lock over one cycle.</summary>
    /// <param name="nowSeconds">The end of the cycle.</param>
    /// <param name="filtered">The trajectory that all passages together suggest.</param>
    /// <param name="slow">The low-speed bound, if there is one.</param>
    public void Follow(double nowSeconds, Trajectory filtered, LowSpeedBound? slow)
    {
        if (passagesHandedOut)
        {
            cutter.Clear();
        }

        proof.CountSearchDistance(HasLock, slow);
        if (State != LockState.Searching)
        {
            FollowMatch(nowSeconds, filtered, slow);
        }

        passagesHandedOut = State == LockState.Locked;
    }

    private void FollowMatch(double nowSeconds, Trajectory filtered, LowSpeedBound? slow)
    {
        // At a crawl the profile is seconds long, so its own fit is a better model of it than the latest passages are.
        bool crawling = Trajectory.AbsSpeedMps < FieldMatcher.FreeFitMps;
        Trajectory next = (HasLock && !crawling ? filtered : Trajectory).At(nowSeconds);
        Trajectory expected = next;
        double span = SpanMetres(next, crawling);
        if (TryMatch(ref next, span, crawling))
        {
            Trajectory = next;
            matchedSeconds = nowSeconds;
            proof.Extend(cutter.CutNext(next, HasLock));
            State = HasLock || proof.IsComplete(next, span, slow) ? LockState.Locked : LockState.Candidate;
        }
        else if (HasLock && !crawling && cutter.TryCutWeakField(expected))
        {
            Trajectory = expected;
            matchedSeconds = nowSeconds;
            State = LockState.Locked;
        }
        else if (HasLock && nowSeconds - matchedSeconds <= CoastingSeconds)
        {
            State = LockState.Coasting;
        }
        else
        {
            Drop();
        }
    }

    private double SpanMetres(Trajectory next, bool crawling)
    {
        double sinceLastPassage = next.MetresSince(cutter.EdgeSeconds) - (NewestSeconds * next.AbsSpeedMps);
        double span = Math.Clamp(
            Math.Max(SpanSeconds * next.AbsSpeedMps, sinceLastPassage),
            crawling ? LeastCrawlSpanMetres : LeastSpanMetres,
            MaxSpanMetres
        );
        if (HasLock && !crawling)
        {
            return span;
        }

        // Just after a start there is no more profile than the one that was found, and part of the distance since.
        return Math.Min(span, FieldSearch.SpanMetres(Trajectory.AbsSpeedMps) + (proof.MatchedMetres / 2));
    }

    private bool TryMatch(ref Trajectory next, double span, bool crawling)
    {
        double nowSeconds = next.Seconds;
        double expectedMps = next.AbsSpeedMps;
        if (expectedMps <= SlowestMps || !matcher.Align(ref next, span, fitAcceleration: crawling))
        {
            return false;
        }

        bool leapt = HasLock && crawling && Math.Abs(next.AbsSpeedAt(nowSeconds) - expectedMps) > LeapMps;
        return !leapt && matcher.Mismatch < MismatchLimit(span) && matcher.LooksLikeTrack;
    }

    private double MismatchLimit(double span)
    {
        double byLength = MismatchPerMetre * Math.Max(span, LeastCrawlSpanMetres);
        double byHistory =
            State == LockState.Coasting
                ? Math.Clamp(RenewalFactor * cutter.TypicalMismatch, LeastRenewalLimit, MaxRenewalLimit)
                : Math.Max(LeastRunningLimit, RunningFactor * cutter.TypicalMismatch);
        return Math.Min(byLength, Math.Min(byHistory, WorstMismatch));
    }
}
