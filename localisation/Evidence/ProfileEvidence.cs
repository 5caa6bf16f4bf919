using Odometry.Contracts;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation.Evidence;

/// <summary>Hensel's virtual sensors as evidence on plain track. Each stretch of the trail is used once.</summary>
internal sealed class ProfileEvidence(Tracker tracker, Trail trail, References references)
{
    private const int StretchCells = 800;

    /// <summary>
    /// 40 m hold about 40 independent values of the power, so chance reaches a likeness of 0.5 at the best of a hundred
    /// lags.
    /// </summary>
    private const double SameLikeness = 0.7;
    private const double PowerOdds = 3;

    /// <summary>
    /// Both runs measure the pitch to about half a per cent. Parallel tracks often share it, so only a disagreement
    /// counts.
    /// </summary>
    private const double PitchTolerance = 0.025;
    private const double DisagreementOdds = -0.75;

    private const double LeastMps = 3;
    private const double WidestSearchMetres = 30;

    private long next;

    public void Restart() => next = 0;

    public void Check()
    {
        next = Math.Max(next, trail.OldestCell);
        if (next + StretchCells > trail.SeenCells)
        {
            return;
        }

        long from = next;
        long to = next += StretchCells;
        if (
            references.Stretches.Count == 0
            || trail.SpeedMps(from, to) < LeastMps
            || trail.ReadCalmer(from, to) is not { } signal
        )
        {
            return;
        }

        // The track may have been relaid since the survey, so a hypothesis on unsurveyed track gains nothing from a
        // rival's disagreement.
        var seen = TrackProfile.Of(signal);
        (Hypothesis Hypothesis, double? Odds)[] results =
        [
            .. tracker.Hypotheses.Select(hypothesis =>
                (hypothesis, Odds(hypothesis, seen, hypothesis.Metres + (from * Trail.CellMetres) - tracker.Travelled))
            ),
        ];
        double least =
            results.Min(result => result.Odds) is double worst && results.Any(result => result.Odds is null)
                ? Math.Min(0, worst)
                : 0;
        Array.ForEach(results, result => result.Hypothesis.Weight += result.Odds ?? least);
    }

    private double? Odds(Hypothesis hypothesis, TrackProfile seen, double fromMetres)
    {
        (DirectedSection directed, double along) = hypothesis.Route.Place(fromMetres);
        Interval window = tracker
            .Window(hypothesis)
            .Widened(PartsEvidence.ToeMetres)
            .Within(Interval.Around(0, WidestSearchMetres));
        if (fromMetres < 0 || along + seen.Metres > directed.Metres)
        {
            return null;
        }

        (TrackProfile own, double offset) =
            directed.Sign > 0
                ? (seen, directed.OffsetAt(along))
                : (seen.Reversed(), directed.OffsetAt(along + seen.Metres));
        int reach = (int)(window.Magnitude / TrackProfile.StepMetres);
        (TrackProfile? profile, int at, double likeness) = references
            .On(directed.Section)
            .SelectMany(part =>
                Enumerable
                    .Range((int)((offset - part.FromOffset) / TrackProfile.StepMetres) - reach, (2 * reach) + 1)
                    .Where(step => step >= 0 && step + own.Power.Length <= part.Profile.Power.Length)
                    .Select(step =>
                        (
                            Profile: (TrackProfile?)part.Profile,
                            step,
                            Likeness: TrackProfile.Likeness(
                                own.Power,
                                part.Profile.Power.AsSpan(step, own.Power.Length)
                            )
                        )
                    )
            )
            .DefaultIfEmpty()
            .MaxBy(found => found.Likeness);
        if (profile?.Slice(at, own.Power.Length) is not { } surveyed)
        {
            return null;
        }

        // The same sleepers, counted in two runs, compare the odometers' scales.
        double? measuredStretch = (surveyed.PitchMetres() / own.PitchMetres()) - 1;
        double? pitch = measuredStretch is null ? null : Math.Abs(measuredStretch.Value);
        if (measuredStretch is double stretch && pitch <= PitchTolerance)
        {
            hypothesis.CorrectStretch(stretch, PitchTolerance / 5);
        }

        return (likeness > SameLikeness ? PowerOdds : 0)
            + (pitch > PitchTolerance ? DisagreementOdds : 0)
            + (Math.Abs(own.Sleepers.Length - surveyed.Sleepers.Length) > 2 ? DisagreementOdds : 0);
    }
}
