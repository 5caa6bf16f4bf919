using Odometry.Contracts;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation.Evidence;

/// <summary>
/// Holds the trail against surveyed turnouts: those that a hypothesis has just passed, and all of them while the place
/// is uncertain.
/// </summary>
internal sealed class SignatureEvidence(Tracker tracker, Trail trail, References references)
{
    /// <summary>
    /// Geistler 4.4.2.3 found three enough. Every class that matches at all is cheap to follow, and a rival left out
    /// would be a risk.
    /// </summary>
    private const int Models = 32;

    /// <summary>
    /// A wave of the signature, by which a match can slip; and the usual error of a reference's place.
    /// </summary>
    private const double MatchBoundMetres = 0.7;
    private const double SigmaMetres = 0.4;

    /// <summary>
    /// Below this speed the high-pass leaves too little of a signature for a mismatch to mean anything.
    /// </summary>
    private const double LeastMps = 3;

    /// <summary>Compares each hypothesis with the references that it has passed since the last call.</summary>
    public void Check()
    {
        foreach (Hypothesis hypothesis in tracker.Hypotheses)
        {
            bool located = hypothesis.Weight >= Tracker.Located;
            foreach (
                (Signature signature, double from) in references
                    .On(hypothesis.Route)
                    .Where(found => !hypothesis.Compared.Contains(found.Signature))
                    .ToArray()
            )
            {
                Compare(hypothesis, signature, tracker.Travelled + from - hypothesis.Metres, located);
            }
        }
    }

    /// <summary>
    /// Classifies a turnout against every reference, and starts a hypothesis for each class that it may be.
    /// </summary>
    public void Search(TurnoutEvent turnout)
    {
        const int MarginCells = 200;
        long from = Math.Max(trail.OldestCell, turnout.FromCell - MarginCells);
        long to = Math.Min(trail.SeenCells, turnout.ToCell + MarginCells);
        float[][] signals = Signals(from, to);
        (Signature Signature, Match Match)[] matches =
        [
            .. references.BothDirections.Select(signature => (signature, Find(signature, signals))),
        ];
        Dictionary<(DirectedSection, long), double> posteriors = TurnoutClassifier.Posteriors(
            matches.Select(found => (found.Signature.Class, found.Match.Distance))
        );
        ILookup<(DirectedSection, long), (Signature Signature, Match Match)> classes = matches.ToLookup(found =>
            found.Signature.Class
        );

        // A turnout that n surveys have all seen is recognised the next time with a probability of (n + 1) / (n + 2).
        IEnumerable<RouteModel<(DirectedSection, long)>> models = posteriors.Keys.Select(key => new RouteModel<(
            DirectedSection,
            long
        )>(key, 1.0 / classes.Count, (classes[key].Count() + 1.0) / (classes[key].Count() + 2)));
        foreach ((RouteModel<(DirectedSection, long)> model, _, _) in ModelSelection.Choose(models, posteriors, Models))
        {
            (Signature signature, Match match) = classes[model.Turnout].MinBy(found => found.Match.Distance);
            long end = from + match.EndCell;
            double odds = TurnoutClassifier.LogOdds(match.Distance) + (Math.Log(model.Production) / 2);
            double place = signature.FromMetres + signature.Metres + tracker.Travelled - (end * Trail.CellMetres);
            tracker.Hypotheses.Add(
                new Hypothesis(signature.Route, place, Bound(signature, end), odds)
                {
                    Spread = Spread.Of(SigmaMetres),
                    CreditedMetres = end * Trail.CellMetres,
                }
            );
        }

        tracker.Extend();
    }

    private void Compare(Hypothesis hypothesis, Signature signature, double expectedMetres, bool located)
    {
        Interval window = tracker.Window(hypothesis).Widened(signature.ErrorMetres + 1);
        long from = Math.Max(trail.OldestCell, Trail.CellAt(expectedMetres - window.Max));
        long to = Trail.CellAt(expectedMetres + signature.Metres - window.Min);

        // With a wide window the wait for all of it would be long, so a match may come early. Only a mismatch has to
        // wait.
        bool whole = to <= trail.SeenCells;
        to = Math.Min(to, trail.SeenCells);
        if (to - from < signature.Signal.Length || expectedMetres + signature.Metres > tracker.Travelled)
        {
            return;
        }

        float[][] signals = Signals(from, to);
        Match match = Find(signature, signals);
        double odds = TurnoutClassifier.LogOdds(
            match.Distance,
            located ? TurnoutClassifier.OtherLegDistance : TurnoutClassifier.UnknownDistance
        );
        bool fresh = expectedMetres + (signature.Metres / 2) > hypothesis.CreditedMetres;
        hypothesis.Compared =
            whole || odds > 0 ? [.. hypothesis.Compared.TakeLast(63), signature] : hypothesis.Compared;
        if (odds > 0)
        {
            long end = from + match.EndCell;
            hypothesis.Weight += (fresh ? odds : 0);
            hypothesis.Contradicted = false;
            hypothesis.CreditedMetres = end * Trail.CellMetres;
            if (odds > TurnoutClassifier.StrongestMatch / 2)
            {
                hypothesis.Correct(
                    expectedMetres + signature.Metres - (end * Trail.CellMetres),
                    SigmaMetres,
                    Bound(signature, end),
                    tracker.Travelled - (end * Trail.CellMetres)
                );
            }

            return;
        }

        bool looksLikeOtherLeg = match.Distance > TurnoutClassifier.OtherLegDistance;
        bool seenWhole = whole && signals.Length > 0 && expectedMetres > 0;
        bool facesAsSurveyed = signature.Facing == tracker.Facing;
        bool comparable = fresh && seenWhole && facesAsSurveyed;
        if (looksLikeOtherLeg && comparable && trail.SpeedMps(from, to) > LeastMps)
        {
            // Other surveys of the same turnout must not count against it again.
            hypothesis.Weight =
                hypothesis.Weight + (hypothesis.Compared[..^1].Any(other => other.Class == signature.Class) ? 0 : odds);
            hypothesis.Contradicted = true;
        }
    }

    private double Bound(Signature signature, long endCell) =>
        signature.ErrorMetres
        + MatchBoundMetres
        + trail.UncertaintySince(Math.Max(trail.OldestCell, endCell - (signature.Signal.Length / 2)));

    private float[][] Signals(long from, long to) =>
        [.. new[] { trail.Read(0, from, to), trail.Read(1, from, to) }.OfType<float[]>().Select(Warping.Compress)];

    /// <summary>
    /// A vehicle that has been turned round sees each slope with the other sign, where its rail looks alike at all.
    /// </summary>
    private Match Find(Signature signature, float[][] signals) =>
        signals
            .Select(signal => Warping.Find(signature.Signal, signal, signature.Facing * tracker.Facing))
            .DefaultIfEmpty(new Match(1, 0))
            .MinBy(match => match.Distance);
}
