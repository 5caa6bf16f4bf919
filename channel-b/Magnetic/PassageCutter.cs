using System.Runtime.InteropServices;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// Cuts the matched profile into passages that do not overlap. A short passage shows little of its own noise, so the
/// noise of the last metres is kept as well. The averaging distances are empirical.
/// </summary>
internal sealed class PassageCutter(FieldMatcher matcher, TiltLearner tilt)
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

    private readonly List<Passage> passages = new(64);
    private double typicalRedundancy = FieldMatcher.PlainRedundancy;

    /// <summary>The passages since the last <see cref="Clear"/>, oldest first.</summary>
    public ReadOnlySpan<Passage> Passages => CollectionsMarshal.AsSpan(passages);

    /// <summary>When the trailing sensor passed the end of the newest passage.</summary>
    public double EdgeSeconds { get; private set; }

    public double TypicalMismatch { get; private set; }

    public void Clear() => passages.Clear();

    /// <summary>Cuts the profile of a new candidate in two, so that it gives an acceleration as well.</summary>
    public void Begin(double spanMetres)
    {
        EdgeSeconds = matcher.EdgeSeconds;
        TypicalMismatch = Math.Max(FirstMismatchFactor * matcher.Mismatch, LeastFirstMismatch);
        passages.Add(matcher.Read(spanMetres / 2, spanMetres, TypicalMismatch, typicalRedundancy, tilt.Radians));
        passages.Add(matcher.Read(0, spanMetres / 2, TypicalMismatch, typicalRedundancy, tilt.Radians));
    }

    /// <summary>Cuts off the profile that is new, once it is long enough. Returns the length that was cut.</summary>
    public double CutNext(double absSpeedMps)
    {
        double metres = matcher.MetresSince(EdgeSeconds);
        if (metres < LeastPassageMetres)
        {
            return 0;
        }

        TypicalMismatch += Math.Min(MaxWeight, metres / MismatchMemoryMetres) * (matcher.Mismatch - TypicalMismatch);
        double present = matcher.Redundancy();
        typicalRedundancy += Math.Min(MaxWeight, metres / RedundancyMemoryMetres) * (present - typicalRedundancy);
        double own = double.Lerp(typicalRedundancy, present, Math.Min(1, metres / OwnRedundancyMetres));
        Passage passage = matcher.Read(0, metres, TypicalMismatch, Math.Max(typicalRedundancy, own), tilt.Radians);
        passages.Add(passage with { SystematicMps = passage.SystematicMps + ForeignErrorMps(absSpeedMps) });
        EdgeSeconds = matcher.EdgeSeconds;
        return metres;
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
