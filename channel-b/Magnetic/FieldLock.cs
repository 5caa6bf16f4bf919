using Odometry.ChannelB.Magnetic.Ambiguity;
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
    private readonly FieldProfile profile;
    private readonly ToneWatch tones;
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
        this.profile = profile;
        tones = new ToneWatch(profile, settings.SpacingMetres);
        var rivals = new RivalLags(profile, settings.SpacingMetres);
        search = new FieldSearch(profile, matcher, rivals, settings, vehicle);
        proof = new CandidateProof(matcher, rivals, tones);
        var tilt = new TiltLearner(settings);
        cutter = new PassageCutter(
            matcher,
            tones,
            tilt,
            new PassageRefiner(profile.Front, profile.Rear, settings, tilt)
        );
    }

    public LockState State { get; private set; }

    public bool HasLock => State is LockState.Locked or LockState.Coasting;

    /// <summary>An ambiguous candidate may be on a common tone, so the search goes on behind the notches.</summary>
    public bool NeedsSearch =>
        State == LockState.Searching || (State == LockState.Candidate && proof.Standing != Standing.Unique);

    /// <summary>Whether the profiles coincided in this cycle.</summary>
    public bool Matched => State is LockState.Candidate or LockState.Locked;

    /// <summary>The trajectory of the latest match.</summary>
    public Trajectory Trajectory { get; private set; }

    /// <summary>How far back that trajectory is known to hold.</summary>
    public double KnownMetres =>
        search.SpanMetres(Trajectory.AbsSpeedMps)
        + settings.SpacingMetres
        + (2 * profile.PlaceMetres(Trajectory.AbsSpeedMps, 0))
        + Math.Min(proof.MatchedMetres, MaxCreditedMetres);

    public double Quality
    {
        get => Matched ? field : 0;
        private set;
    }

    /// <summary>The passages of this cycle, oldest first. A new lock brings those of its time as a candidate.</summary>
    public ReadOnlySpan<Passage> Passages => State == LockState.Locked ? cutter.Passages : [];

    public void Drop()
    {
        State = LockState.Searching;
        cutter.Clear();
    }

    /// <summary>Looks for a candidate within a range of absolute speeds, while <see cref="NeedsSearch"/>.</summary>
    public void Search(double nowSeconds, double slowestMps, double fastestMps)
    {
        Notch present = profile.Notch;
        FoundMatch? best = State == LockState.Searching ? search.Find(slowestMps, fastestMps, Notch.None) : null;
        if (best?.Standing != Standing.Unique)
        {
            best = search.Find(slowestMps, fastestMps, tones.NextToTry()) ?? best;
        }

        profile.Notch = best?.Notch ?? present;
        if (best is not { Trajectory: var found } match)
        {
            return;
        }

        Drop();
        double span = search.SpanMetres(found.AbsSpeedMps);
        if (matcher.Align(ref found, span, fitAcceleration: true))
        {
            State = LockState.Candidate;
            Trajectory = found;
            matchedSeconds = nowSeconds;
            Quality = 1 - matcher.Mismatch;
            proof.Begin(match.Standing);
            tones.Begin();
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
        ChooseNotch(expected, span);
        bool matches = TryMatch(ref next, span, crawling);
        Quality = 1 - matcher.Mismatch;
        if (matches)
        {
            Trajectory = next;
            matchedSeconds = nowSeconds;

            // Behind a notch the matcher is coarse, and the refiner does better on what all passages suggest.
            proof.Extend(cutter.CutNext(HasLock && tones.HasNotch && !crawling ? expected : next, HasLock));
            State = HasLock ? LockState.Locked : proof.Judge(next, span, slow);
            if (State == LockState.Searching)
            {
                Drop();
            }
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

    /// <summary>
    /// A candidate that turns out to need a notch was measured with the tone in it, and starts again.
    /// </summary>
    private void ChooseNotch(Trajectory expected, double spanMetres)
    {
        bool hadNotch = tones.HasNotch;
        tones.Step(expected, spanMetres, expected.AbsSpeedMps * CycleSamples.CycleSeconds, HasLock);
        if (!HasLock && tones.HasNotch && !hadNotch)
        {
            cutter.Clear();
            proof.Begin(proof.Standing);
        }
    }

    private double SpanMetres(Trajectory next, bool crawling)
    {
        double sinceLastPassage = next.MetresSince(cutter.EdgeSeconds) - (NewestSeconds * next.AbsSpeedMps);
        double span = Math.Clamp(
            Math.Max(SpanSeconds * next.AbsSpeedMps, sinceLastPassage),
            crawling && !tones.HasNotch ? LeastCrawlSpanMetres : LeastSpanMetres,
            MaxSpanMetres
        );
        if (HasLock && !crawling)
        {
            return span;
        }

        // Just after a start there is no more profile than the one that was found, and part of the distance since.
        return Math.Min(span, search.SpanMetres(Trajectory.AbsSpeedMps) + (proof.MatchedMetres / 2));
    }

    private bool TryMatch(ref Trajectory next, double span, bool crawling)
    {
        double nowSeconds = next.Seconds;
        double expectedMps = next.AbsSpeedMps;
        if (expectedMps <= SlowestMps || !matcher.Align(ref next, span, fitAcceleration: crawling))
        {
            return false;
        }

        double changeMps = Math.Abs(next.AbsSpeedAt(nowSeconds) - expectedMps);
        bool leapt = HasLock && crawling && changeMps > LeapMps;

        // On another scale the notch misses its tone, and the match may have slid onto that very tone.
        bool detuned = tones.HasNotch && !crawling && changeMps > expectedMps * Notch.Tolerance;
        return !leapt
            && !detuned
            && matcher.Mismatch < MismatchLimit(span)
            && matcher.LooksLikeTrack
            && tones.RestsOnTrack;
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
