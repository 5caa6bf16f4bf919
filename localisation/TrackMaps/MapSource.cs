using Odometry.Contracts;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A track as a file gives it.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Points">Its line.</param>
/// <param name="Nodes">For each point the file's own node, where the format says what is joined; else null.</param>
internal sealed record MapLine(string Id, GeoPoint[] Points, long[]? Nodes = null);

/// <summary>Two track ends that a file relates. An end is 0 at the first point and 1 at the last.</summary>
internal sealed record MapRelation(string A, int EndOfA, string B, int EndOfB, bool Navigable);

/// <summary>What a file calls a node.</summary>
internal enum NodeTag
{
    None,
    Switch,
    Crossing,
}

/// <summary>What a map file holds, before any topology is derived.</summary>
internal sealed class MapSource(string name)
{
    public const int MaxTracks = 200_000;
    public const int MaxPoints = 10_000_000;
    public const int MaxCharacters = 256_000_000;
    public const int MaxNesting = 32;
    public const int MaxIdLength = 200;

    private readonly HashSet<string> ids = [];
    private long points;

    public string Name => name;

    public List<MapLine> Lines { get; } = [];

    public List<MapRelation> Relations { get; } = [];

    public Dictionary<long, NodeTag> Tags { get; } = [];

    public InputException Error(string cause, Exception? inner = null) => new($"{name}: {cause}", inner);

    public void Add(MapLine line)
    {
        string? objection =
            line.Id.Length is 0 or > MaxIdLength || line.Id.Any(char.IsControl)
                ? $"an id must have 1 to {MaxIdLength} printable characters"
            : !ids.Add(line.Id) ? "another track has the same id"
            : line.Points.Any(point => !point.IsOnEarth)
                ? "its coordinates are not longitude and latitude in degrees (WGS 84)"
            : line.Points.All(point => point == line.Points[0]) ? "it needs two different points"
            : Lines.Count >= MaxTracks || (points += line.Points.Length) > MaxPoints
                ? $"the map is beyond the limits of {MaxTracks} tracks and {MaxPoints} points"
            : null;
        Lines.Add(
            objection is null ? line : throw Error($"track \"{line.Id[..Math.Min(60, line.Id.Length)]}\": {objection}")
        );
    }
}
