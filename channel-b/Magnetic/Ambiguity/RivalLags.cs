namespace Odometry.ChannelB.Magnetic.Ambiguity;

/// <summary>How a match compares with the best one at any other lag.</summary>
internal enum Standing
{
    /// <summary>Another lag matches better, or lag zero nearly as well.</summary>
    Outmatched,

    /// <summary>Another lag matches nearly as well, or there is too little field to tell.</summary>
    Ambiguous,

    /// <summary>No other lag comes near it.</summary>
    Unique,
}

/// <summary>
/// Holds a match against every other lag, in both directions. A periodic field matches at each whole period, so a close
/// match alone proves nothing. That goes for hum, motors and wheels, which match at lag zero too, and for the sleepers,
/// whose side peaks give a wrong speed and often the wrong direction. Only what does not repeat tells the lags apart.
/// </summary>
internal sealed class RivalLags(FieldProfile profile, double spacingMetres)
{
    /// <summary>
    /// Three of the longest waves in the pass band, on the match's own scale. So a field that repeats shows a rival
    /// even if the true lag lies further out.
    /// </summary>
    private const double LongestLagMetres = 2.7;

    /// <summary>Just after a start there is less history. The lags are then cut by this much at a time.</summary>
    private const int LagStepCells = 4;

    /// <summary>With the longest lag, this fits the profile's capacity.</summary>
    private const double MaxSpanMetres = 8;

    /// <summary>
    /// The factor by which every rival's mismatch must be greater. An empirical margin for the noise.
    /// </summary>
    private const double UniqueFactor = 2.5;

    /// <summary>For each lag from the most negative one. The match's own direction is positive.</summary>
    private readonly double[] mismatches = new double[(2 * (int)(LongestLagMetres / FieldProfile.CellMetres(0))) + 1];

    private enum Waves
    {
        Short,
        Long,

        /// <summary>The long waves that the comb against hum takes out.</summary>
        Smooth,
    }

    /// <summary>Whether the profiles that decided the last standing were much alike at lag zero too.</summary>
    public bool MayBeCommon { get; private set; }

    /// <summary>
    /// The standing on the long waves, where the sleepers weigh least. A wheel may rule those, or the comb weaken
    /// them, so it is enough for a match to be unique in another band.
    /// </summary>
    public Standing Judge(Trajectory match, double spanMetres)
    {
        Standing onLongWaves = Judge(match, spanMetres, Waves.Long);
        bool unique =
            onLongWaves == Standing.Unique
            || Judge(match, spanMetres, Waves.Short) == Standing.Unique
            || (FieldProfile.IsCombed(match.AbsSpeedMps) && Judge(match, spanMetres, Waves.Smooth) == Standing.Unique);
        return unique ? Standing.Unique : onLongWaves;
    }

    /// <summary>The value between cells, on the parabola through the nearest three.</summary>
    private static double Between(ReadOnlySpan<double> values, int nearest, double offset)
    {
        double rise = (values[nearest + 1] - values[nearest - 1]) / 2;
        return values[nearest] + (offset * (rise + (offset * Bend(values, nearest) / 2)));
    }

    private static double Bend(ReadOnlySpan<double> values, int at) =>
        values[at - 1] - (2 * values[at]) + values[at + 1];

    /// <summary>The deepest dip outside the match's own, or the mismatch at lag zero if that is less.</summary>
    private static double BestRival(ReadOnlySpan<double> values, int own)
    {
        int ownDip = own;
        int downhill = values[own + 1] < values[own - 1] ? 1 : -1;
        while (ownDip > 0 && ownDip < values.Length - 1 && values[ownDip + downhill] < values[ownDip])
        {
            ownDip += downhill;
        }

        double best = values[values.Length / 2];
        for (int i = 1; i < values.Length - 1; i++)
        {
            if (i != ownDip && values[i] < values[i - 1] && values[i] <= values[i + 1])
            {
                best = Math.Min(best, Between(values, i, (values[i - 1] - values[i + 1]) / (2 * Bend(values, i))));
            }
        }

        return best;
    }

    private static double Mismatch(ReadOnlySpan<double> shifted, ReadOnlySpan<double> other, double otherEnergy)
    {
        double scale = Math.Sqrt(otherEnergy * Kernels.Dot(shifted, shifted));
        return scale > 0 ? 1 - (Kernels.Dot(shifted, other) / scale) : 1;
    }

    private Standing Judge(Trajectory match, double spanMetres, Waves waves)
    {
        double cellMetres = FieldProfile.CellMetres(match.AbsSpeedMps);
        int cells = (int)(Math.Min(spanMetres, MaxSpanMetres) / cellMetres);
        double ownLag = spacingMetres / cellMetres;
        int nearest = (int)Math.Round(ownLag);
        int lags = (int)(LongestLagMetres / cellMetres);

        // The smooth field has long waves only, whose rivals lie far out. Without all the lags it proves nothing.
        int tooFewLags = waves == Waves.Smooth ? lags - 1 : nearest;
        while (lags > tooFewLags && !Draw(match, cells + lags, waves))
        {
            lags -= LagStepCells;
        }

        if (lags <= tooFewLags)
        {
            return Standing.Ambiguous;
        }

        ReadOnlySpan<double> values = Scan(cells, lags);
        double own = Between(values, lags + nearest, ownLag - nearest);
        double rival = BestRival(values, lags + nearest);
        MayBeCommon = values[lags] < ToneWatch.CommonMismatch;
        double clearOfOwn = UniqueFactor * (own + ToneWatch.LeastMismatch);
        if (rival > clearOfOwn)
        {
            return Standing.Unique;
        }

        bool alsoAtLagZero = values[lags] <= clearOfOwn;
        bool beaten = rival + ToneWatch.LeastMismatch < own;
        return alsoAtLagZero || beaten ? Standing.Outmatched : Standing.Ambiguous;
    }

    private bool Draw(Trajectory match, int cells, Waves waves)
    {
        double speed = match.AbsSpeedMps;
        return waves == Waves.Smooth
            ? profile.DrawSmooth(match.At(profile.SmoothLatestSeconds), cells)
            : profile.Draw(match.At(profile.LatestSeconds(speed)), speed, cells, 0, longWaves: waves == Waves.Long);
    }

    private ReadOnlySpan<double> Scan(int cells, int lags)
    {
        ReadOnlySpan<double> leading = profile.Leading[..cells];
        ReadOnlySpan<double> trailing = profile.Trailing[..cells];
        double leadingEnergy = Kernels.Dot(leading, leading);
        double trailingEnergy = Kernels.Dot(trailing, trailing);
        for (int lag = 0; lag <= lags; lag++)
        {
            mismatches[lags + lag] = Mismatch(profile.Leading.Slice(lag, cells), trailing, trailingEnergy);
            mismatches[lags - lag] = Mismatch(profile.Trailing.Slice(lag, cells), leading, leadingEnergy);
        }

        return mismatches.AsSpan(0, (2 * lags) + 1);
    }
}
