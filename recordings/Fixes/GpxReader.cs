using System.Globalization;
using Odometry.Contracts;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Fixes;

/// <summary>Reads the track points of a GPX file, with times in seconds since 1970.</summary>
internal static class GpxReader
{
    public static List<GnssFix> Read(TextReader text, string name)
    {
        List<TrackPoint> points = [];

        // The depth of the track point that the reader is inside; null outside of one.
        int? pointDepth = null;
        XmlWalk.Elements(
            text,
            name,
            xml =>
            {
                if (xml.LocalName == "trkpt")
                {
                    pointDepth = xml.Depth;
                    var place = new GeoPoint(XmlWalk.Number(xml, "lon"), XmlWalk.Number(xml, "lat"));
                    if (!place.IsOnEarth)
                    {
                        throw new FormatException("lat and lon must be degrees");
                    }

                    points.Add(new TrackPoint(place, FixQuality.Single, Seconds: null));
                }
                else if (xml.Depth <= pointDepth)
                {
                    pointDepth = null;
                }
            },
            (element, value) =>
            {
                if (pointDepth is not null)
                {
                    points[^1] = points[^1].With(element, value);
                }
            }
        );
        return
        [
            .. points.Select(
                (point, index) =>
                    new GnssFix(
                        point.Seconds ?? throw new InputException($"{name}: track point {index + 1} has no <time>"),
                        point.Place,
                        point.Quality
                    )
            ),
        ];
    }

    private static double SecondsOf(string time) =>
        (
            DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
            - DateTimeOffset.UnixEpoch
        ).TotalSeconds;

    private sealed record TrackPoint(GeoPoint Place, FixQuality Quality, double? Seconds)
    {
        public TrackPoint With(string element, string value) =>
            element switch
            {
                "time" => this with { Seconds = SecondsOf(value) },
                "fix" => this with { Quality = GnssFix.QualityOf(value) },
                _ => this,
            };
    }
}
