using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// The published distance counters. Between any two moments their bounds must cover those of each selected source.
/// When a source's bounds widen quickly, as in a stop, the counters may lag behind by up to 2 m, because receivers
/// always add the 2 m resolution. Anything beyond that is published at once. The rest is caught up on the move.
/// </summary>
internal sealed class DistanceFusion
{
    /// <summary>Receivers add this at both ends, which takes 4 m of the 5 m that SUBSET-041 allows.</summary>
    public const double ResolutionMetres = 2;

    /// <summary>The remaining 2 cm of the resolution cover the rounding of the counters to centimetres.</summary>
    private const double MaxErrorMetres = 1.98;

    /// <summary>This much lag may stay, an empirical margin, or jitter would ratchet the bounds apart.</summary>
    private const double ToleratedLagMetres = 0.15;

    /// <summary>The share of the travel by which a counter catches up: just inside the 5 % of SUBSET-041.</summary>
    private const double CatchUpShare = 0.045;

    private readonly DistanceSource channelA = new();
    private readonly DistanceSource channelB = new();
    private readonly DistanceSource mirroredB = new();
    private readonly DistanceSource prediction = new();
    private readonly DistanceSource[] sources;
    private DistanceCounters predictedCounters;

    /// <summary>How far the truth may lie beyond the published counters, whichever selected source is right.</summary>
    private Lag worstError;
    private double estimateMetres;
    private double belowEstimateMetres;
    private double aboveEstimateMetres;

    public DistanceFusion() => sources = [channelA, channelB, mirroredB, prediction];

    /// <summary>Moves the counters on by one cycle.</summary>
    /// <param name="fromA">Channel A's counters.</param>
    /// <param name="fromB">Channel B's counters.</param>
    /// <param name="selection">Which of them must be covered.</param>
    /// <param name="predictedMetres">A predicted travel of this cycle that must be covered too, or null.</param>
    /// <param name="stepMetres">The best estimate of the travel of this cycle.</param>
    /// <param name="catchUpAtOnce">Whether to catch up without regard to the width of the bounds.</param>
    /// <param name="marginMetres">By how much a faulty accelerometer may have put a lone channel's travel off.</param>
    public DistanceCounters Advance(
        DistanceCounters fromA,
        DistanceCounters fromB,
        ChannelSelection selection,
        Interval? predictedMetres,
        double stepMetres,
        bool catchUpAtOnce,
        double marginMetres = 0
    )
    {
        SelectSources(selection, predictedMetres.HasValue);
        AddToPrediction(predictedMetres.GetValueOrDefault());
        channelA.Advance(fromA, selection.Margin, marginMetres, stepMetres);
        channelB.Advance(fromB, selection.Margin, marginMetres, stepMetres);
        mirroredB.Advance(fromB.Mirrored(), selection.Margin, marginMetres, stepMetres);
        prediction.Advance(predictedCounters, margin: 0, marginMetres: 0, stepMetres);

        estimateMetres += stepMetres;
        CatchUp(catchUpAtOnce ? null : CatchUpShare * Math.Abs(stepMetres));
        return new DistanceCounters(
            estimateMetres,
            estimateMetres - belowEstimateMetres,
            estimateMetres + aboveEstimateMetres,
            ResolutionMetres
        );
    }

    /// <summary>How far one counter moves outwards in this cycle.</summary>
    private static double CatchUpMetres(double lagMetres, double errorMetres, double? rateLimitMetres)
    {
        double wanted = Math.Max(lagMetres - ToleratedLagMetres, 0);
        double allowed = Math.Min(wanted, rateLimitMetres ?? wanted);

        // Containment comes before width: what the resolution cannot hold is published whatever the limit.
        double required = errorMetres - MaxErrorMetres;
        return Math.Max(allowed, required);
    }

    private void SelectSources(ChannelSelection selection, bool predicts)
    {
        // The mirror image hands nothing over. It leaves when a swap is ruled out or would be a second fault, or when
        // another source joins, and that one begins at the worst error so far.
        Lag handover = channelA
            .Handover(selection.A)
            .Max(channelB.Handover(selection.B))
            .Max(prediction.Handover(predicts));
        channelA.Select(selection.A, worstError, handover);
        channelB.Select(selection.B, worstError, handover);
        mirroredB.Select(selection.MirroredB, worstError, handover);
        prediction.Select(predicts, worstError, handover);
    }

    /// <summary>Sums the predictions into counters like a channel's. Their estimate is never used.</summary>
    private void AddToPrediction(Interval travelMetres)
    {
        double min = predictedCounters.MinMetres + travelMetres.Min;
        double max = predictedCounters.MaxMetres + travelMetres.Max;
        predictedCounters = new DistanceCounters(min, min, max, resolutionMetres: 0);
    }

    private void CatchUp(double? rateLimitMetres)
    {
        Lag lag = Lag.None;
        Lag error = Lag.None;
        foreach (DistanceSource source in sources)
        {
            if (source.Selected)
            {
                lag = lag.Max(source.Lag);
                error = error.Max(source.WorstError);
            }
        }

        var caughtUp = new Lag(
            CatchUpMetres(lag.LowerMetres, error.LowerMetres, rateLimitMetres),
            CatchUpMetres(lag.UpperMetres, error.UpperMetres, rateLimitMetres)
        );
        belowEstimateMetres += caughtUp.LowerMetres;
        aboveEstimateMetres += caughtUp.UpperMetres;
        worstError = error.Minus(caughtUp);
        foreach (DistanceSource source in sources)
        {
            source.ReduceLag(caughtUp);
        }
    }
}
