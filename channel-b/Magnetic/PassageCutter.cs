using System.Runtime.InteropServices;
using Odometry.ChannelB.Magnetic.Ambiguity;
using Odometry.ChannelB.Magnetic.Whitening;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Cuts the matched profile into passages that do not overlap. The refiner measures them where it can, and the matcher
/// elsewhere. A short passage shows little of its own noise, so the noise of the last metres is kept as well. The
/// averaging distances are empirical.
/// </summary>
internal sealed class PassageCutter(FieldMatcher matcher, ToneWatch tones, TiltLearner tilt, PassageRefiner refiner)
{
    /// <summary>A passage is at least about half a wave long, so that it always holds a slope.</summary>
    private const double LeastPassageMetres = 0.2;

    /// <summary>
    /// The search picks the best of many trials, so its mismatch is low. The typical one starts higher.
    /// </summary>
    private const double FirstMismatchFactor = 2;
    private const double LeastFirstMismatch = 0.03;

    // The distances over which the two averages forget, and the most that one passage may weigh in them.
    private const double MismatchMemoryMetres = 3;
    private const double RedundancyMemoryMetres = 15;
    private const double MaxWeight = 0.2;

    /// <summary>A passage of this length shows its own redundancy, and is not helped by a lower average.</summary>
    private const double OwnRedundancyMetres = 4;

    /// <summary>What two sensors differ by with no foreign field: an eighth of the amplitude in each.</summary>
    private const double CleanMismatch = 0.015;

    /// <summary>Mismatch beyond this multiple of the typical one is taken for a foreign field.</summary>
    private const double ForeignMismatchFactor = 2;

    /// <summary>The distance over which the precision of the two ways to measure is compared.</summary>
    private const double PrecisionMemoryMetres = 4;

    // A field too weak for the matcher is still followed if the refiner matches it this well, and the matcher, which
    // known hum cannot deceive, sees at least a likeness.
    private const double WorstWhitenedMismatch = 0.25;
    private const double WorstLikeness = 0.6;

    private readonly List<Passage> passages = new(64);
    private double typicalRedundancy = FieldMatcher.PlainRedundancy;

    /// <summary>When the trailing sensor passed the end of the newest passage.</summary>
    private double cutSeconds;

    /// <summary>The logarithm of the matcher's variance over the refiner's, for the same length of track.</summary>
    private FadingMean refinerGain;

    /// <summary>The passages since the last <see cref="Clear"/>, oldest first.</summary>
    public ReadOnlySpan<Passage> Passages => CollectionsMarshal.AsSpan(passages);

    /// <summary>When the trailing sensor passed the end of the profile that has been counted as matched.</summary>
    public double EdgeSeconds { get; private set; }

    public double TypicalMismatch { get; private set; }

    public void Clear() => passages.Clear();

    /// <summary>Cuts the profile of a new candidate in two, so that it gives an acceleration as well.</summary>
    public void Begin(double spanMetres)
    {
        EdgeSeconds = cutSeconds = matcher.EdgeSeconds;
        refiner.Begin();
        refinerGain = default;
        TypicalMismatch = Math.Max(FirstMismatchFactor * matcher.Mismatch, LeastFirstMismatch);
        Add(matcher.Read(spanMetres / 2, spanMetres, TypicalMismatch, typicalRedundancy, tilt.Radians));
        Add(matcher.Read(0, spanMetres / 2, TypicalMismatch, typicalRedundancy, tilt.Radians));
    }

    /// <summary>Cuts off the profile that is new, once it is long enough. Returns the length newly matched.</summary>
    /// <param name="aligned">The trajectory of the match that the matcher has just aligned.</param>
    /// <param name="proven">Whether the match is a lock. Nothing is learnt from one that may be chance.</param>
    public double CutNext(Trajectory aligned, bool proven)
    {
        double matchedMetres = CountMatched();
        if (proven && Refine(aligned) is (Passage refined, double edge) && RefinerIsBetter(refined))
        {
            Add(refined);
            cutSeconds = edge;
            return matchedMetres;
        }

        // The comb delays the matcher's profile, so after a refined passage it may have nothing new for a while.
        double metres = matcher.MetresSince(cutSeconds);
        if (metres >= LeastPassageMetres)
        {
            double own = double.Lerp(
                typicalRedundancy,
                matcher.Redundancy(),
                Math.Min(1, metres / OwnRedundancyMetres)
            );
            Passage passage = matcher.Read(0, metres, TypicalMismatch, Math.Max(typicalRedundancy, own), tilt.Radians);
            double commonMps = ForeignErrorMps(aligned.AbsSpeedMps) + (tones.PullShare * aligned.AbsSpeedMps);
            Add(passage with { SystematicMps = passage.SystematicMps + commonMps });
            cutSeconds = matcher.EdgeSeconds;
        }

        return matchedMetres;
    }

    /// <summary>
    /// Cuts a passage of a lock that the matcher has just missed, if the refiner can still follow it.
    /// </summary>
    public bool TryCutWeakField(Trajectory expected)
    {
        if (
            matcher.Mismatch >= WorstLikeness
            || Refine(expected) is not (Passage refined, double edge)
            || refiner.Mismatch >= WorstWhitenedMismatch
        )
        {
            return false;
        }

        passages.Add(refined);
        refiner.Follow(refined, amplitudeRatio: null);
        cutSeconds = edge;
        return true;
    }

    /// <summary>
    /// The refiner's bound covers a steady tone, but a motor's or a wheel's sweeps with the speed. Too slow for a full
    /// window, the vehicle can shift that tone by over a third within it, so only the notch can be relied on.
    /// </summary>
    private (Passage Passage, double EdgeSeconds)? Refine(Trajectory trajectory)
    {
        (Passage, double)? refined = refiner.Read(trajectory, cutSeconds);
        return tones.HasNotch && !refiner.HasFullWindow ? null : refined;
    }

    /// <summary>
    /// Slowly, under strong hum or a hard jerk, the refiner has too little to learn from. The choice rests on the
    /// stated noise alone, never on the speeds.
    /// </summary>
    private bool RefinerIsBetter(Passage refined)
    {
        // A common tone makes the matcher look precise, so it has no say where the refiner has all that it needs.
        if (refiner.HasFullWindow)
        {
            refinerGain = default;
            return true;
        }

        double metres = Math.Min(refined.Metres, matcher.SpanMetres);
        Passage plain = matcher.Read(
            0,
            Math.Max(metres, LeastPassageMetres),
            TypicalMismatch,
            typicalRedundancy,
            tilt.Radians
        );
        double ratio = Math.Pow(plain.SigmaInMeanMps / refined.SigmaInMeanMps, 2) * plain.Metres / refined.Metres;
        refinerGain.Add(Math.Log(ratio), metres, PrecisionMemoryMetres);
        return refinerGain.Value > 0;
    }

    /// <summary>Takes the new profile into the averages, once it is long enough, and returns its length.</summary>
    private double CountMatched()
    {
        double metres = matcher.MetresSince(EdgeSeconds);
        if (metres < LeastPassageMetres)
        {
            return 0;
        }

        TypicalMismatch += Math.Min(MaxWeight, metres / MismatchMemoryMetres) * (matcher.Mismatch - TypicalMismatch);
        double present = matcher.Redundancy();
        typicalRedundancy += Math.Min(MaxWeight, metres / RedundancyMemoryMetres) * (present - typicalRedundancy);
        EdgeSeconds = matcher.EdgeSeconds;
        return metres;
    }

    private void Add(Passage passage)
    {
        passages.Add(passage);
        refiner.Follow(passage, matcher.AmplitudeRatio);
    }

    /// <summary>
    /// A free fit can bend its trajectory to take up a foreign field. Whatever share of the amplitude stays unmatched
    /// may be in the speed as well.
    /// </summary>
    private double ForeignErrorMps(double absSpeedMps)
    {
        if (absSpeedMps >= FieldMatcher.FreeFitMps)
        {
            return 0;
        }

        double excess = matcher.Mismatch - Math.Max(ForeignMismatchFactor * TypicalMismatch, CleanMismatch);
        return Math.Sqrt(2 * Math.Max(0, excess)) * absSpeedMps;
    }
}
