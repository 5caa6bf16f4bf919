using System.Net;
using NetTopologySuite.Geometries;
using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Host.Pages;

/// <summary>
/// Draws a map as inline SVG, north up. A long, thin one is stretched across, as track plans are, so that its tracks
/// can be told apart.
/// </summary>
internal static class MapDrawing
{
    /// <summary>The whole map, or with a route the part around it.</summary>
    public static string Svg(
        TrackMap map,
        IReadOnlyDictionary<string, Interval>? visited = null,
        TrackPosition? here = null
    )
    {
        Coordinate[][] route =
        [
            .. (visited ?? new Dictionary<string, Interval>()).Select(part => Part(map.Find(part.Key)!, part.Value)),
        ];
        var box = new Envelope(
            route.Length > 0 ? route.SelectMany(points => points) : map.Tracks.SelectMany(track => track.Points)
        );
        double margin = 20 + (0.02 * box.MaxExtent);
        box.ExpandBy(
            box.Width > box.Height ? margin : Math.Min(margin, 15 + box.Width),
            box.Width > box.Height ? Math.Min(margin, 15 + (box.Height / 5)) : margin
        );
        string stretch = box.Width > 6 * box.Height ? " preserveAspectRatio=\"none\" style=\"height:170px\"" : "";
        IEnumerable<string> tracks = map
            .Tracks.Where(track => track.Line.EnvelopeInternal.Intersects(box))
            .Select(track =>
                $"<path data-id=\"{WebUtility.HtmlEncode(track.Id)}\" data-metres=\"{track.Metres:0.##}\" d=\"{Line(track.Points)}\"><title>{WebUtility.HtmlEncode(track.Id)}</title></path>"
            );
        return $"<svg class=\"map\" viewBox=\"{box.MinX:0.#} {-box.MaxY:0.#} {box.Width:0.#} {box.Height:0.#}\"{stretch} role=\"img\" aria-label=\"The track map\">{string.Concat(tracks)}"
            + $"<path class=\"route\" d=\"{string.Concat(route.Select(Line))}\"/><path class=\"here\" d=\"{(here is null ? "" : Line([map.Find(here.Track)!.At(here.OffsetMetres)]) + "h0.01")}\"/></svg>";
    }

    private static Coordinate[] Part(Track track, Interval offsets) =>
        [
            track.At(offsets.Min),
            .. track.Points.Where((_, i) => offsets.Contains(track.Offsets[i])),
            track.At(offsets.Max),
        ];

    private static string Line(Coordinate[] points) =>
        "M" + string.Join(' ', points.Select(point => $"{point.X:0.#},{-point.Y:0.#}"));
}
