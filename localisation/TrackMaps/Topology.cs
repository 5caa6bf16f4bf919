using NetTopologySuite.Geometries;
using NetTopologySuite.Index.KdTree;

namespace Odometry.Localisation.TrackMaps;

/// <summary>
/// Cuts the tracks into sections and joins them (Plan 3.1): as the file says where it says so, and else where their
/// lines touch.
/// </summary>
internal static class Topology
{
    /// <summary>A track's end this close to another track is on it.</summary>
    public const double SnapMetres = 0.25;

    public const int MaxLegs = 16;

    public static List<Junction> Build(MapSource source, TrackMap map)
    {
        List<Junction> junctions =
            source.Relations.Count > 0 ? ByRelations(source, map)
            : source.Lines[0].Nodes is null ? ByTouch(map)
            : ByNodes(source, map);
        if (junctions.Find(junction => junction.Legs.Length > MaxLegs) is { } crowded)
        {
            throw source.Error(
                $"more than {MaxLegs} tracks meet in one point, among them \"{crowded.Legs[0].Track.Id}\""
            );
        }

        junctions.ForEach(source.Relations.Count > 0 ? _ => { } : junction => junction.DeriveMoves());
        return junctions;
    }

    private static List<Junction> ByRelations(MapSource source, TrackMap map)
    {
        Dictionary<DirectedSection, HashSet<DirectedSection>> groups = [];
        foreach (Track track in map.Tracks)
        {
            Section whole = Cut(track, [])[0];
            (groups[whole.Up], groups[whole.Down]) = ([whole.Up], [whole.Down]);
        }

        DirectedSection Leg(string id, int end) =>
            (map.Find(id) ?? throw source.Error($"a netrelation names the track \"{id}\", which the map lacks"))
                .Sections[0]
                .Going(1 - (2 * end));
        foreach (MapRelation relation in source.Relations)
        {
            DirectedSection a = Leg(relation.A, relation.EndOfA);
            DirectedSection b = Leg(relation.B, relation.EndOfB);
            if (groups[a].Count <= MaxLegs)
            {
                groups[a].UnionWith(groups[b]);
                groups[b].ToList().ForEach(leg => groups[leg] = groups[a]);
            }

            if (relation.Navigable)
            {
                Junction.Permit(a, b);
            }
        }

        return [.. groups.Values.Distinct().Select(legs => new Junction([.. legs], NodeTag.None))];
    }

    private static List<Junction> ByNodes(MapSource source, TrackMap map)
    {
        Dictionary<long, int> uses = source.Lines.SelectMany(line => line.Nodes!).CountBy(node => node).ToDictionary();
        List<(long Node, DirectedSection Leg)> legs = [];
        foreach ((MapLine line, Track track) in source.Lines.Zip(map.Tracks))
        {
            long[] nodes = line.Nodes!;
            int[] cuts =
            [
                .. Enumerable.Range(0, nodes.Length).Where(i => i == 0 || i == nodes.Length - 1 || uses[nodes[i]] > 1),
            ];
            foreach (
                (int from, int to) in cuts.Zip(cuts.Skip(1))
                    .Where(pair => track.Offsets[pair.Second] > track.Offsets[pair.First])
            )
            {
                track.Sections.Add(new Section(track, track.Offsets[from], track.Offsets[to]));
                legs.AddRange((nodes[from], track.Sections[^1].Up), (nodes[to], track.Sections[^1].Down));
            }
        }

        return
        [
            .. legs.GroupBy(leg => leg.Node, leg => leg.Leg)
                .Select(node => new Junction([.. node], source.Tags.GetValueOrDefault(node.Key))),
        ];
    }

    private static List<Junction> ByTouch(TrackMap map)
    {
        ILookup<Track, double> cuts = (
            from track in map.Tracks
            from end in new[] { track.Points[0], track.Points[^1] }
            from near in map.Near(end, SnapMetres)
            select (near.Track, near.Offset)
        ).ToLookup(cut => cut.Track, cut => cut.Offset);

        // The tree is not balanced, and maps list their tracks along the line, so the points go in in a scrambled
        // order.
        var points = new KdTree<List<DirectedSection>>(2 * SnapMetres);
        DirectedSection[] legs =
        [
            .. map
                .Tracks.SelectMany(track => Cut(track, cuts[track]))
                .SelectMany(section => new[] { section.Up, section.Down }),
        ];
        Dictionary<DirectedSection, List<DirectedSection>> nodes = legs.Index()
            .OrderBy(leg => unchecked((uint)leg.Index * 2654435769))
            .ToDictionary(leg => leg.Item, leg => points.Insert(leg.Item.At(0), []).Data);
        return [.. legs.GroupBy(leg => nodes[leg]).Select(node => new Junction([.. node], NodeTag.None))];
    }

    private static List<Section> Cut(Track track, IEnumerable<double> offsets)
    {
        double from = 0;
        foreach (
            double offset in offsets
                .Order()
                .Where(offset => offset > from + (2 * SnapMetres) && offset < track.Metres - (2 * SnapMetres))
                .Append(track.Metres)
        )
        {
            track.Sections.Add(new Section(track, from, offset));
            from = offset;
        }

        return track.Sections;
    }
}
