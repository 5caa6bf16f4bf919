using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Maps;
using Odometry.Simulator;

namespace Odometry.Localisation.Tests;

/// <summary>Small maps, drawn in metres.</summary>
internal static class Maps
{
    public static TrackMap Parse(string text) => new(MapReader.Parse(text, "map"));

    public static string Line(string id, params double[] xy) =>
        $$$"""{"type":"Feature","properties":{"id":"{{{id}}}"},"geometry":{"type":"LineString","coordinates":[{{{string.Join(',', xy.Chunk(2).Select(point => Network.OnEarth((point[0], point[1]))).Select(point => $"[{point.Longitude:R},{point.Latitude:R}]"))}}}]}}""";

    public static string Collection(params string[] features) =>
        $$"""{"type":"FeatureCollection","features":[{{string.Join(',', features)}}]}""";

    public static TrackMap Of(params string[] features) => Parse(Collection(features));

    /// <summary>Every permitted move once, as "a-b".</summary>
    public static string Moves(this TrackMap map) =>
        string.Join(
            ' ',
            map.Junctions.SelectMany(junction => junction.Legs)
                .SelectMany(leg =>
                    leg.Reverse.Next.Select(next =>
                        string.Join('-', new[] { leg.Track.Id, next.Track.Id }.Order(StringComparer.Ordinal))
                    )
                )
                .Distinct()
                .Order(StringComparer.Ordinal)
        );
}
