using Odometry.Contracts;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation;

/// <summary>
/// Follows a run over a known route, and collects its references. Each turnout that it finds at a toe of the map renews
/// its place.
/// </summary>
/// <param name="routes">The route, for each direction in which it can be taken.</param>
/// <param name="start">Where the run starts.</param>
/// <param name="eddy">The coils.</param>
/// <param name="name">The recording, for messages.</param>
internal sealed class Surveyor(Route[] routes, TrackPosition start, EddySettings eddy, string name)
{
    /// <summary>A profile is stored in pieces of 200 m at most, which overlap by a stretch and a search.</summary>
    private const int PieceCells = 4000;
    private const int OverlapCells = 1200;

    /// <summary>What the estimate of the distance is seldom off by with both channels.</summary>
    private const double UsualShare = 0.004;

    /// <summary>An empirical margin against storing a joint or a fragment as a turnout.</summary>
    private const double LeastTurnoutMetres = 15;

    /// <summary>A vehicle may roll the wrong way for less than this as it sets off; an empirical margin.</summary>
    private const double MaxSetBackMetres = 5;

    private readonly Tracker odometer = new(ReportOdometer.ResolutionMetres);
    private readonly Trail trail = new(eddy);
    private readonly List<Signature> signatures = [];
    private readonly List<SurveyedStretch> stretches = [];
    private TurnoutDetector? detector;
    private double signedMetres;
    private double uncertaintyMetres = start.ErrorMetres + ReportOdometer.ResolutionMetres;
    private double originMetres;
    private double confirmedMetres;
    private long profiledCell;
    private int confirmedToes;

    /// <summary>
    /// A route on one track can be taken either way. The start's heading and the sign of the motion then tell which.
    /// </summary>
    private Route Route => routes.Length == 1 ? routes[0] : routes[start.Heading * odometer.Facing > 0 ? 0 : 1];

    private double Metres => originMetres + odometer.Travelled;

    /// <exception cref="InputException">The run does not suit the route.</exception>
    public void Advance(Move move, double seconds, CycleSamples? samples)
    {
        double before = odometer.Travelled;
        signedMetres += move.Metres;
        uncertaintyMetres += move.Error.Magnitude;
        if (odometer.Advance(move) || detector is null)
        {
            if (before >= MaxSetBackMetres)
            {
                throw new InputException(
                    $"{name}: the vehicle reverses at {seconds:0.0} s; a survey is one run in one direction"
                );
            }

            trail.Restart(odometer.Facing);
            detector = new TurnoutDetector(trail);
            profiledCell = 0;
            originMetres =
                Route.Sections[0].AlongAt(start.OffsetMetres) + (odometer.Facing * signedMetres) - odometer.Travelled;
        }

        trail.Append(odometer.Travelled, seconds, move.Error.Magnitude, double.NaN, samples);
        if (Metres - uncertaintyMetres > Route.Metres)
        {
            throw new InputException(
                $"{name}: at {seconds:0.0} s the run has passed the end of --route, which is {Route.Metres - originMetres:0} m from --start"
            );
        }

        if (detector.Poll() is { } turnout)
        {
            Keep(turnout);
        }

        if (trail.SeenCells >= profiledCell + PieceCells)
        {
            KeepProfile();
        }
    }

    /// <exception cref="InputException">
    /// Nothing has been surveyed, or the turnouts are not where the route has them.
    /// </exception>
    public References Finish()
    {
        KeepProfile();
        int toes = Route.Toes().Count(toe => toe.Metres > originMetres + 60 && toe.Metres < Metres - 60);
        return signatures.Count + stretches.Count == 0
                ? throw new InputException($"{name}: the run holds no stretch with a usable coil and a valid distance")
            : 2 * confirmedToes < toes
                ? throw new InputException(
                    $"{name}: only {confirmedToes} of the {toes} turnouts on the way are where the map has them; check --route and --start"
                )
            : new References(signatures, stretches);
    }

    private void Keep(TurnoutEvent turnout)
    {
        // A strong fastener can pass for the start of a turnout. So a toe counts only where the odometer expects it, by
        // its usual error and not its bound.
        double reach =
            PartsEvidence.ToeMetres + start.ErrorMetres + (UsualShare * (odometer.Travelled - confirmedMetres));
        double error = uncertaintyMetres;
        double[] misses =
        [
            .. Route
                .Toes()
                .Select(toe => toe.Metres - originMetres - (toe.Facing ? turnout.FromMetres : turnout.ToMetres))
                .Where(miss => Math.Abs(miss) <= reach + 15),
        ];
        if (misses.Where(miss => Math.Abs(miss) <= reach).ToArray() is [double miss])
        {
            // The odometer is the finer measure, so it is overruled only by what the toe's own tolerance cannot
            // explain.
            double shift = miss - Math.Clamp(miss, -PartsEvidence.ToeMetres, PartsEvidence.ToeMetres);
            error = Math.Min(uncertaintyMetres + Math.Abs(shift), Math.Abs(miss - shift) + PartsEvidence.ToeMetres);
            originMetres += shift;
            uncertaintyMetres = Math.Min(
                uncertaintyMetres + Math.Abs(shift),
                error + trail.UncertaintySince(turnout.FromCell) + ReportOdometer.ResolutionMetres
            );
            confirmedMetres = odometer.Travelled;
        }

        confirmedToes += misses.Length;
        double from = originMetres + turnout.FromMetres;
        double to = originMetres + turnout.ToMetres;
        bool onRoute = from >= 0 && to <= Route.Metres;
        if (
            onRoute
            && trail.ReadCalmer(turnout.FromCell, turnout.ToCell) is { } signal
            && to - from >= LeastTurnoutMetres
        )
        {
            // The first metres on either side of the toe do not tie the reference to a route.
            (Route part, double partStart) = Route.Between(
                from + PartsEvidence.ToeMetres,
                to - PartsEvidence.ToeMetres
            );
            signatures.Add(new Signature(part, from - partStart, error, odometer.Facing, Warping.Compress(signal)));
        }
    }

    private void KeepProfile()
    {
        long first = Math.Max(profiledCell, trail.OldestCell);
        for (
            profiledCell = trail.SeenCells - OverlapCells;
            first < trail.SeenCells
                && !(float.IsFinite(trail.Value(0, first)) || float.IsFinite(trail.Value(1, first)));

        )
        {
            first++;
        }

        for (int i = 0; i < Route.Sections.Length; i++)
        {
            long from = Math.Max(first, Trail.CellAt(Route.StartOf(i) - originMetres) + 1);
            long to = Math.Min(trail.SeenCells, Trail.CellAt(Route.StartOf(i + 1) - originMetres));
            if (to - from >= OverlapCells / 2 && trail.ReadCalmer(from, to) is { } signal)
            {
                DirectedSection directed = Route.Sections[i];
                TrackProfile profile = TrackProfile.Of(signal);
                double along = originMetres + (from * Trail.CellMetres) - Route.StartOf(i);
                stretches.Add(
                    directed.Sign > 0
                        ? new SurveyedStretch(directed.Section, directed.OffsetAt(along), profile)
                        : new SurveyedStretch(
                            directed.Section,
                            directed.OffsetAt(along + profile.Metres),
                            profile.Reversed()
                        )
                );
            }
        }
    }
}
