using System.Globalization;
using System.Xml;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Maps;

/// <summary>
/// Reads the tracks of OpenStreetMap XML. Platforms, and track that is planned, disused or lifted, are left out.
/// </summary>
internal static class OsmReader
{
    private static readonly string[] Kinds =
    [
        "rail",
        "light_rail",
        "tram",
        "subway",
        "narrow_gauge",
        "preserved",
        "funicular",
        "miniature",
    ];

    public static void Read(string text, MapSource source)
    {
        Dictionary<long, GeoPoint> nodes = [];
        List<(long Id, List<long> Nodes)> ways = [];
        string kind = "";
        long id = 0;
        List<long> members = [];
        XmlWalk.Elements(new StringReader(text), source.Name, xml =>
        {
            if (xml.Depth == 1)
            {
                kind = xml.GetAttribute("action") == "delete" || xml.GetAttribute("visible") == "false" ? "" : xml.Name;
                members = [];
                id = kind is "node" or "way" ? Whole(xml, "id") : 0;
            }

            switch (kind, xml.Name, xml.GetAttribute("k") == "railway" ? xml.GetAttribute("v") : null)
            {
                case ("node", "node", _):
                    nodes[id] = new GeoPoint(XmlWalk.Number(xml, "lon"), XmlWalk.Number(xml, "lat"));
                    break;
                case ("node", "tag", string tag and ("switch" or "railway_crossing")):
                    source.Tags[id] = tag == "switch" ? NodeTag.Switch : NodeTag.Crossing;
                    break;
                case ("way", "nd", _):
                    members.Add(Whole(xml, "ref"));
                    break;
                case ("way", "tag", string tag) when Kinds.Contains(tag):
                    ways.Add((id, members));
                    break;
                default:
                    break;
            }
        });
        ways.ForEach(way => AddWay(way.Id, way.Nodes, nodes, source));
    }

    private static long Whole(XmlReader xml, string name) =>
        long.TryParse(xml.GetAttribute(name), CultureInfo.InvariantCulture, out long value)
            ? value
            : throw new FormatException($"<{xml.Name}> needs a whole number as {name}");

    /// <summary>
    /// An extract may cut a way at its border. Each run of known nodes is then a track, and no line is drawn across the
    /// gap.
    /// </summary>
    private static void AddWay(long id, List<long> members, Dictionary<long, GeoPoint> nodes, MapSource source)
    {
        for (int from = 0, part = 0; from < members.Count; from++)
        {
            long[] run = [.. members.Skip(from).TakeWhile(nodes.ContainsKey)];
            if (run.Any(node => nodes[node] != nodes[run[0]]))
            {
                source.Add(
                    new MapLine(++part == 1 ? $"{id}" : $"{id}.{part}", [.. run.Select(node => nodes[node])], run)
                );
            }

            from += run.Length;
        }
    }
}
