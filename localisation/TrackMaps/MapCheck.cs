using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Valid;

namespace Odometry.Localisation.TrackMaps;

/// <summary>Something on the map that no railway looks like.</summary>
internal sealed record MapDefect(string Kind, GeoPoint Point, string Track, string Detail);

/// <summary>Finds the digitising errors of Plan 3.1.</summary>
internal static class MapCheck
{
    /// <summary>Parallel tracks lie further apart than this, so a loose end within it was meant to join.</summary>
    private const double LooseEndMetres = 2.5;

    private const double KinkDegrees = 30;
    private const double SteepestTurnoutDegrees = 30;

    public static List<MapDefect> Run(TrackMap map) =>
        [
            .. map
                .Junctions.SelectMany(junction =>
                    junction.Legs.Length == 1 ? AtLooseEnd(junction.Legs[0], map) : AtJunction(junction)
                )
                .Concat(map.Tracks.SelectMany(track => Along(track, map)))
                .Select(found => new MapDefect(
                    found.Kind,
                    map.Projection.ToEarth(found.Point),
                    found.Track.Id,
                    found.Detail
                )),
        ];

    private static IEnumerable<Finding> AtLooseEnd(DirectedSection leg, TrackMap map)
    {
        Coordinate end = leg.At(0);
        bool stub = leg.Metres < LooseEndMetres;
        if (map.Near(end, LooseEndMetres).FirstOrDefault(near => near.Track != leg.Track) is ({ } other, _, double gap))
        {
            // Measured over 10 m, since a track that meets another at a flat angle stays close to it for that long.
            var tail = new LineString([
                .. Enumerable.Range(0, 11).Select(metres => leg.At(Math.Min(metres, leg.Metres))),
            ]);
            yield return stub || (gap > Topology.SnapMetres && tail.Intersects(other.Line))
                ? new Finding("overshoot", end, leg.Track, $"it runs on past {other.Id}")
                : new Finding("undershoot", end, leg.Track, $"it ends {gap:0.00} m from {other.Id} without joining it");
        }
    }

    private static IEnumerable<Finding> AtJunction(Junction junction)
    {
        DirectedSection[] legs = junction.Legs;
        double apart = legs.Max(leg => leg.At(0).Distance(junction.Point));
        if (apart > LooseEndMetres)
        {
            yield return new Finding(
                "undershoot",
                junction.Point,
                legs[0].Track,
                $"the ends that a netrelation joins lie {apart:0.0} m apart"
            );
        }

        foreach (DirectedSection leg in legs.Take(legs.Length == 2 ? 1 : legs.Length))
        {
            double turn = legs.Where(other => other != leg).Min(other => Junction.TurnDegrees(leg, other));
            if (turn > (legs.Length == 2 ? KinkDegrees : SteepestTurnoutDegrees))
            {
                yield return new Finding(
                    legs.Length == 2 ? "kink" : "turnout-angle",
                    junction.Point,
                    leg.Track,
                    $"its straightest way on turns by {turn:0} degrees"
                );
            }
        }
    }

    private static IEnumerable<Finding> Along(Track track, TrackMap map)
    {
        Coordinate[] points = CoordinateArrays.RemoveRepeatedPoints(track.Points);
        for (int i = 1; i < points.Length - 1; i++)
        {
            double turn =
                180 - double.RadiansToDegrees(AngleUtility.AngleBetween(points[i - 1], points[i], points[i + 1]));
            if (turn > KinkDegrees)
            {
                yield return new Finding("kink", points[i], track, $"it turns by {turn:0} degrees");
            }
        }

        if (new IsSimpleOp(track.Line).NonSimpleLocation is { } crossing)
        {
            yield return new Finding("self-intersection", crossing, track, "it crosses itself");
        }

        // The legs of a turnout part within a few metres, so what stays on another track all along a section is drawn
        // twice.
        foreach (DirectedSection directed in track.Sections.Select(section => section.Up))
        {
            Track? twin = Enumerable
                .Range(0, 9)
                .Select(i => map.Near(directed.At(directed.Metres * i / 8), 0.1).Select(near => near.Track))
                .Aggregate(Enumerable.Intersect)
                .FirstOrDefault(other => string.CompareOrdinal(other.Id, track.Id) < 0);
            if (twin is not null && directed.Metres > LooseEndMetres)
            {
                yield return new Finding(
                    "duplicate",
                    directed.At(directed.Metres / 2),
                    track,
                    $"{directed.Metres:0} m of it lie on {twin.Id}"
                );
            }
        }
    }

    private sealed record Finding(string Kind, Coordinate Point, Track Track, string Detail);
}
