using Odometry.ChannelB.Magnetic.Whitening;

namespace Odometry.ChannelB.Magnetic.Ambiguity;

/// <summary>
/// Chooses the notch for a running match. What both sensors see at once drops out of their difference at lag zero, so
/// that difference is the track's alone. Each notch is judged by the share of it that the match leaves unexplained. A
/// match on a common tone explains none of it, however closely its profiles coincide.
/// </summary>
internal sealed class ToneWatch(FieldProfile profile, double spacingMetres)
{
    /// <summary>No mismatch counts as less than this: about what the resampling and one acceleration leave.</summary>
    public const double LeastMismatch = 0.005;

    /// <summary>
    /// Profiles with less mismatch than this at lag zero may be mostly what both sensors see at once.
    /// </summary>
    public const double CommonMismatch = 0.3;

    /// <summary>About ten independent values. The effort, and a tone with it, changes within a few metres.</summary>
    private const double MemoryMetres = 2;

    /// <summary>One wave of fresh field, before the notch that the search chose is questioned.</summary>
    private const double LeastWatchedMetres = 0.6;

    /// <summary>The profile that is judged is no longer than this, to save time.</summary>
    private const double MaxSpanMetres = 4;

    /// <summary>
    /// Halfway between a match on the track, which leaves nothing, and one on a tone, which leaves all.
    /// </summary>
    private const double MaxUnexplainedShare = 0.5;

    // A notch delays the profile, and the best of many gains a little by chance. So it must beat the plain profile by
    // the first factor, and any change must gain the second. Both are empirical.
    private const double NotchGain = 2.5;
    private const double ChangeGain = 1.3;

    /// <summary>
    /// A profile that is mostly common may still be used if no notch leaves this many times its difference. The
    /// sleepers look common too, where their pitch is close to the sensors' spacing.
    /// </summary>
    private const double CommonFactor = 2;

    /// <summary>Neighbouring notches overlap, so the search finds a tone sooner if it skips through the bank.</summary>
    private const int SearchStride = 3;

    private readonly double[] leading = new double[FieldProfile.Capacity];
    private readonly double[] trailing = new double[FieldProfile.Capacity];
    private readonly double[] atLagZero = new double[Notch.Bank.Count];

    // For each notch of the bank: the mismatch at lag zero, the logarithm of the share of it that is unexplained, and
    // the shift that it asks for in metres.
    private readonly FadingMean[] differences = new FadingMean[Notch.Bank.Count];
    private readonly FadingMean[] logShares = new FadingMean[Notch.Bank.Count];
    private readonly FadingMean[] shifts = new FadingMean[Notch.Bank.Count];
    private double watchedMetres;
    private int chosen;

    /// <summary>The notch of the last lock that had one. A vehicle's motors keep their wavelength.</summary>
    private int proven;
    private bool triesProven;
    private int searchPlace;

    /// <summary>
    /// Whether the match has lately explained the sensors' difference, as far as it has been watched.
    /// </summary>
    public bool RestsOnTrack => !HasChosen || logShares[chosen].Value < Math.Log(MaxUnexplainedShare);

    public bool HasNotch => profile.Notch != Notch.None;

    /// <summary>Whether it has watched this match for long enough to choose its notch.</summary>
    public bool HasChosen => watchedMetres >= LeastWatchedMetres;

    /// <summary>
    /// The share by which the notch that explains most would change the speed. A tone too weak to earn its notch pulls
    /// by this much.
    /// </summary>
    public double PullShare { get; private set; }

    /// <summary>The notch for the next search: each of the bank in turn, and between them the last lock's.</summary>
    public Notch NextToTry()
    {
        int notches = Notch.Bank.Count - 1;
        triesProven = !triesProven;
        if (proven != 0 && triesProven)
        {
            return Notch.Bank[proven];
        }

        searchPlace = (searchPlace + SearchStride) % notches;
        return Notch.Bank[1 + searchPlace];
    }

    /// <summary>Starts on a new candidate, with the notch that it was found with.</summary>
    public void Begin()
    {
        Array.Clear(logShares);
        Array.Clear(differences);
        Array.Clear(shifts);
        watchedMetres = 0;
        PullShare = 0;
        chosen = 0;
        while (Notch.Bank[chosen] != profile.Notch)
        {
            chosen++;
        }
    }

    /// <summary>Judges every notch on the trajectory expected in this cycle, and gives the profile the best.</summary>
    public void Step(Trajectory expected, double spanMetres, double travelledMetres, bool hasLock)
    {
        if (TryJudge(expected, Math.Min(spanMetres, MaxSpanMetres), travelledMetres))
        {
            watchedMetres += travelledMetres;
        }

        if (HasChosen)
        {
            Choose();
        }

        profile.Notch = Notch.Bank[chosen];
        if (hasLock && chosen != 0)
        {
            proven = chosen;
        }
    }

    /// <summary>
    /// A tone with a whole number of waves in the transit matches better than any track. So a notch that leaves the
    /// profile mostly common is ruled out, and the match must hold on what another one leaves.
    /// </summary>
    private void Choose()
    {
        int leastCommon = 0;
        for (int i = 0; i < differences.Length; i++)
        {
            leastCommon = differences[i].Value > differences[leastCommon].Value ? i : leastCommon;
        }

        double leastDifference = Math.Min(CommonMismatch, differences[leastCommon].Value / CommonFactor);
        bool ruledOut = differences[chosen].Value < leastDifference;
        chosen = ruledOut ? leastCommon : chosen;
        int best = chosen;
        int cheapest = chosen;
        for (int i = 0; i < logShares.Length; i++)
        {
            if (differences[i].Value >= leastDifference)
            {
                best = logShares[i].Value < logShares[best].Value ? i : best;
                cheapest = Cost(i) < Cost(cheapest) ? i : cheapest;
            }
        }

        if (ruledOut || Cost(cheapest) + Math.Log(ChangeGain) < Cost(chosen))
        {
            chosen = cheapest;
        }

        bool beyondChance = logShares[best].Value + Math.Log(ChangeGain) < logShares[chosen].Value;
        PullShare = beyondChance ? Math.Abs(shifts[best].Value - shifts[chosen].Value) / spacingMetres : 0;
    }

    private double Cost(int notch) => logShares[notch].Value + (notch == 0 ? 0 : Math.Log(NotchGain));

    private bool TryJudge(Trajectory expected, double spanMetres, double travelledMetres)
    {
        double speed = expected.AbsSpeedMps;
        double cellMetres = FieldProfile.CellMetres(speed);
        int cells = (int)(spanMetres / cellMetres) + 2;
        int drawnCells = cells + (2 * Notch.Longest.Reach(cellMetres));
        Trajectory drawn = expected.At(profile.LatestSeconds(speed));
        profile.Notch = Notch.None;
        if (!profile.Draw(drawn, speed, drawnCells, 0))
        {
            return false;
        }

        for (int i = 0; i < atLagZero.Length; i++)
        {
            atLagZero[i] = Compare(Notch.Bank[i], cells, cellMetres).Mismatch;
        }

        if (!profile.Draw(drawn, speed, drawnCells, spacingMetres))
        {
            return false;
        }

        for (int i = 0; i < atLagZero.Length; i++)
        {
            Comparison aligned = Compare(Notch.Bank[i], cells, cellMetres);
            double share = (aligned.MismatchAfterShift + LeastMismatch) / (atLagZero[i] + LeastMismatch);
            differences[i].Add(atLagZero[i], travelledMetres, MemoryMetres);
            logShares[i].Add(Math.Log(share), travelledMetres, MemoryMetres);
            shifts[i].Add(aligned.ShiftMetres, travelledMetres, MemoryMetres);
        }

        return true;
    }

    /// <summary>Compares the drawn profiles behind a notch, each at unit energy. Flat ones do not match.</summary>
    private Comparison Compare(Notch notch, int cells, double cellMetres)
    {
        Span<double> ahead = leading.AsSpan(0, cells);
        Span<double> behind = trailing.AsSpan(0, cells);
        notch.Apply(profile.Leading, cellMetres, ahead);
        notch.Apply(profile.Trailing, cellMetres, behind);
        double aheadScale = 1 / Math.Sqrt(Kernels.Dot(ahead[1..^1], ahead[1..]));
        double behindScale = 1 / Math.Sqrt(Kernels.Dot(behind[1..^1], behind[1..]));
        double residual = 0;
        double weight = 0;
        double product = 0;
        for (int i = 1; i < cells - 1; i++)
        {
            double difference = (behind[i] * behindScale) - (ahead[i] * aheadScale);
            double rise =
                ((behind[i + 1] - behind[i - 1]) * behindScale) + ((ahead[i + 1] - ahead[i - 1]) * aheadScale);
            double slope = rise / (4 * cellMetres);
            residual += difference * difference;
            weight += slope * slope;
            product += slope * difference;
        }

        if (!double.IsNormal(weight))
        {
            return new Comparison(1, 1, 0);
        }

        double shift = Math.Clamp(product / weight, -FieldMatcher.ReachMetres, FieldMatcher.ReachMetres);
        return new Comparison(residual / 2, (residual - (2 * shift * product) + (shift * shift * weight)) / 2, shift);
    }

    private readonly record struct Comparison(double Mismatch, double MismatchAfterShift, double ShiftMetres);
}
