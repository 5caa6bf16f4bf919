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
        List<GnssFix> fixes = [];
        int depth = int.MaxValue;
        XmlWalk.Elements(
            text,
            name,
            xml =>
            {
                depth =
                    xml.LocalName == "trkpt" ? xml.Depth
                    : xml.Depth <= depth ? int.MaxValue
                    : depth;
                if (xml.LocalName == "trkpt")
                {
                    var point = new GeoPoint(XmlWalk.Number(xml, "lon"), XmlWalk.Number(xml, "lat"));
                    fixes.Add(
                        new GnssFix(
                            double.NaN,
                            point.IsOnEarth ? point : throw new FormatException("lat and lon must be degrees"),
                            FixQuality.Single
                        )
                    );
                }
            },
            (element, value) =>
                _ =
                    depth == int.MaxValue
                        ? null
                        : fixes[^1] = element switch
                        {
                            "time" => fixes[^1] with
                            {
                                Seconds = (
                                    DateTimeOffset.Parse(
                                        value,
                                        CultureInfo.InvariantCulture,
                                        DateTimeStyles.AssumeUniversal
                                    ) - DateTimeOffset.UnixEpoch
                                ).TotalSeconds,
                            },
                            "fix" => fixes[^1] with { Quality = GnssFix.QualityOf(value) },
                            _ => fixes[^1],
                        }
        );
        return fixes.FindIndex(fix => double.IsNaN(fix.Seconds)) is >= 0 and int timeless
            ? throw new InputException($"{name}: track point {timeless + 1} has no <time>")
            : fixes;
    }
}
