using Odometry.Contracts;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Follows the magnetic match from cycle to cycle. A course from the search is only a candidate, since the best of many trials matches a
/// short profile by chance. It becomes a lock once it has gone on matching field that the search never saw.
/// </summary>
internal sealed class FieldLock(FieldProfile profile, MagneticSettings settings, VehicleLimits vehicle)
{
    /// <summary>A longer profile may match worse, as it does where the field is weak, and still not be chance.</summary>
    private const double MismatchPerMetre = 0.125,
        WorstMismatch = 0.35,
        RenewedMismatch = 0.1;

    /// <summary>A passage is at least about half a wave long, so that it always holds a slope.</summary>
    private const double PassageMetres = 0.2;

    /// <summary>Below this pace each cycle fits the acceleration afresh.</summary>
    private const double FreePace = 2.5;

    /// <summary>What two sensors differ by with no foreign field: an eighth of the amplitude in each.</summary>
    private const double CleanMismatch = 0.015;

    /// <summary>A mix of the track's field and a train's can come this close to a match for a cycle, and not for a whole proof.</summary>
    private const double CloseMismatch = 0.05;

    private const double LeapMps = 0.25;

    /// <summary>The coils' guess lags a start and rests on an unknown pitch, but is seldom low by more than this factor.</summary>
    private const double StretchedFactor = 1.75;

    /// <summary>Clean field gives a lock within this way. A search that has failed for longer is on a disturbed one, and has had many chances of a false match.</summary>
    private const double VainMetres = 5;

    private readonly FieldMatcher matcher = new(profile, settings, vehicle);
    private readonly List<Passage> pending = new(64);
    private readonly TiltLearner tilt = new(profile, settings);
    private FieldSearch? search;
    private Course course;
    private double edgeSeconds,
        matchedSeconds,
        provenMetres,
        soughtMetres,
        looseMetres,
        typicalMismatch,
        redundancy = FieldMatcher.PlainRedundancy;
    private bool following,
        handedOver;

    public bool Locked { get; private set; }

    /// <summary>Whether the profiles coincided in this cycle, on a lock or on a candidate.</summary>
    public bool Matched { get; private set; }

    public Course Course => course;

    /// <summary>How far back the course is known to hold.</summary>
    public double KnownMetres =>
        FieldSearch.SpanMetres(course.Pace)
        + settings.SpacingMetres
        + (2 * FieldProfile.PlaceMetres(course.Pace, 0))
        + Math.Min(provenMetres, 1);

    public double Quality => Matched ? 1 - matcher.Mismatch : 0;

    /// <summary>The passages that this cycle has added to a lock, oldest first.</summary>
    public ReadOnlySpan<Passage> Passages =>
        Locked && Matched ? System.Runtime.InteropServices.CollectionsMarshal.AsSpan(pending) : default;

    public void Drop()
    {
        (following, Locked, Matched) = (false, false, false);
        pending.Clear();
    }

    /// <summary>Carries a candidate or a lock over one cycle.</summary>
    /// <param name="nowSeconds">The end of the cycle.</param>
    /// <param name="filtered">The course that all passages together suggest, for a lock.</param>
    /// <param name="coilPace">The pace that the coils suggest where they show a slow vehicle, 0 if they are silent; else infinite.</param>
    public void Follow(double nowSeconds, Course filtered, double coilPace)
    {
        if (handedOver)
        {
            pending.Clear();
        }

        // After a miss the course is stale, and where the field has gone a poor match of it is chance. So is a sudden, far worse one.
        double allowed = Matched
            ? Math.Max(1.8 * RenewedMismatch, 6 * typicalMismatch)
            : Math.Clamp(3 * typicalMismatch, RenewedMismatch, 2 * RenewedMismatch);
        Matched = handedOver = false;
        soughtMetres =
            Locked || coilPace == 0
                ? 0
                : soughtMetres + (double.IsFinite(coilPace) ? coilPace * CycleSamples.CycleSeconds : 0);
        if (!following)
        {
            return;
        }

        // At a crawl the profile is seconds long, so its own fit is a better model of it than the latest passages are.
        bool slow = course.Pace < FreePace;
        Course next = (Locked && !slow ? filtered : course).From(nowSeconds);
        double span = Math.Clamp(
            Math.Max(0.15 * next.Pace, next.Behind(edgeSeconds) - (0.05 * next.Pace)),
            slow ? 0.8 : 1.6,
            20
        );

        // Just after a start the profile is no longer than the one that was found plus the way since.
        span = slow || !Locked ? Math.Min(span, FieldSearch.SpanMetres(course.Pace) + (provenMetres / 2)) : span;

        // A free fit has a second, false optimum with the other sign of the acceleration. No vehicle's pace leaps as that one's does.
        double expected = next.Pace;
        if (
            next.Pace > 0.7 * FieldSearch.SlowestPace
            && matcher.Align(ref next, span, freeGain: slow)
            && !(Locked && slow && Math.Abs(next.From(nowSeconds).Pace - expected) > LeapMps)
            && matcher.Mismatch < Math.Min(MismatchPerMetre * Math.Max(span, 0.8), Math.Min(allowed, WorstMismatch))
            && matcher.LooksLikeTrack
        )
        {
            Advance(next, span, nowSeconds, coilPace);
        }
        else if (!Locked || nowSeconds - matchedSeconds > 0.3)
        {
            Drop();
        }
    }

    /// <summary>Looks for a candidate, unless there is one or a lock.</summary>
    public void Seek(double nowSeconds, double leastPace, double greatestPace)
    {
        search ??= new FieldSearch(profile, matcher, settings, vehicle);
        if (following || search.Find(leastPace, greatestPace) is not Course found)
        {
            return;
        }

        double span = FieldSearch.SpanMetres(found.Pace);
        if (matcher.Align(ref found, span, freeGain: true))
        {
            (course, following, Matched, matchedSeconds, provenMetres) = (found, true, true, nowSeconds, 0);
            (edgeSeconds, typicalMismatch, looseMetres) = (
                matcher.EdgeSeconds,
                Math.Max(2 * matcher.Mismatch, 0.03),
                0
            );
            pending.Add(matcher.Read(span / 2, span, typicalMismatch, redundancy, tilt.Radians));
            pending.Add(matcher.Read(0, span / 2, typicalMismatch, redundancy, tilt.Radians));
        }
    }

    /// <summary>
    /// The fresh field that a candidate must match. Where the coils see nothing, no other channel would catch a false lock, and there is
    /// time to ask for more.
    /// </summary>
    private static double ProofMetres(double pace) => pace < 0.8 ? 0.9 : Math.Clamp(0.25 * pace, 0.6, 3);

    private void Advance(Course next, double span, double nowSeconds, double coilPace)
    {
        (course, Matched, matchedSeconds) = (next, true, nowSeconds);
        double metres = matcher.MetresSince(edgeSeconds);
        if (metres >= PassageMetres)
        {
            typicalMismatch += Math.Min(0.2, metres / 3) * (matcher.Mismatch - typicalMismatch);
            double present = matcher.Redundancy();
            redundancy += Math.Min(0.2, metres / 15) * (present - redundancy);
            Passage passage = matcher.Read(
                0,
                metres,
                typicalMismatch,
                Math.Max(redundancy, double.Lerp(redundancy, present, Math.Min(1, metres / 4))),
                tilt.Radians
            );

            // A free fit can bend its course to take up a foreign field. Whatever share of the amplitude stays unmatched may be in the pace as well.
            double foreignShare =
                next.Pace < FreePace
                    ? Math.Sqrt(2 * Math.Max(0, matcher.Mismatch - Math.Max(2 * typicalMismatch, CleanMismatch)))
                    : 0;
            pending.Add(passage with { SystematicMps = passage.SystematicMps + (foreignShare * next.Pace) });
            (edgeSeconds, provenMetres) = (matcher.EdgeSeconds, provenMetres + metres);
        }

        // Below 5 m/s the profile is short and its course is fitted afresh each cycle, so it needs a longer proof, or a close match throughout and a second opinion.
        // So does a faster course on a vehicle that looks slow: the smooth field of a turnout, stretched, matches itself.
        looseMetres = matcher.Mismatch < CloseMismatch ? looseMetres : provenMetres;
        if (!Locked && provenMetres >= ProofMetres(next.Pace) * (matcher.Mismatch < 1.5 * RenewedMismatch ? 1 : 3))
        {
            bool suspect = soughtMetres > VainMetres || (coilPace > 0 && next.Pace > StretchedFactor * coilPace);
            bool close = provenMetres - looseMetres >= ProofMetres(next.Pace);
            Locked =
                (next.Pace > 5 && double.IsInfinity(coilPace))
                || provenMetres > 2.5
                || (!suspect && close && matcher.LongWavesAgree(next, span + (provenMetres / 2)));
        }

        handedOver = Locked;
        if (Locked)
        {
            tilt.Step(next);
        }
    }
}
