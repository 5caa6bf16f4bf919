using System.Security.Cryptography;
using System.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using Odometry.Contracts;

namespace Odometry.Localisation.TrackMaps;

/// <summary>The track network: its geometry, its graph, and an index of where its tracks lie.</summary>
internal sealed class TrackMap
{
    /// <summary>
    /// Long tracks are indexed in pieces of so many segments, so that a query costs the same on any map.
    /// </summary>
    private const int PieceSegments = 32;

    private readonly Dictionary<string, Track> byId;
    private readonly STRtree<(Track Track, double From, double To)> index = new();
    private readonly Lazy<string> fingerprint;

    public TrackMap(MapSource source)
    {
        Source = source;
        Projection = new Projection(source.Lines[source.Lines.Count / 2].Points[0]);
        Tracks = [.. source.Lines.Select(line => new Track(line, Projection))];
        byId = Tracks.ToDictionary(track => track.Id);
        foreach (Track track in Tracks)
        {
            if (track.Metres is not > 0)
            {
                throw source.Error($"track \"{track.Id}\": it has no length");
            }

            for (int first = 0; first < track.Points.Length - 1; first += PieceSegments)
            {
                int last = Math.Min(first + PieceSegments, track.Points.Length - 1);
                index.Insert(
                    new Envelope(track.Points[first..(last + 1)]),
                    (track, track.Offsets[first], track.Offsets[last])
                );
            }
        }

        Junctions = Topology.Build(source, this);
        fingerprint = new Lazy<string>(Hash);
    }

    public MapSource Source { get; }

    public Projection Projection { get; }

    public IReadOnlyList<Track> Tracks { get; }

    public IReadOnlyList<Junction> Junctions { get; }

    /// <summary>
    /// The same for the same ids and points to a centimetre, however the file is laid out. It is stored, so it must
    /// never change.
    /// </summary>
    public string Fingerprint => fingerprint.Value;

    public Track? Find(string id) => byId.GetValueOrDefault(id);

    /// <summary>The section at a place that a user has named.</summary>
    /// <exception cref="InputException">The map has no such place.</exception>
    public Section SectionAt(string id, double offset, string origin) =>
        Find(id) is not { } track ? throw new InputException($"{origin}: {Source.Name} has no track \"{id}\"")
        : offset >= 0 && offset <= track.Metres + 0.05 ? track.SectionAt(offset)
        : throw new InputException(
            $"{origin}: the offset must lie between 0 and the track's length of {track.Metres:0.0} m"
        );

    /// <summary>The nearest place of each track that passes within a radius.</summary>
    public IEnumerable<(Track Track, double Offset, double Metres)> Near(Coordinate point, double radiusMetres)
    {
        var box = new Envelope(point);
        box.ExpandBy(2 * radiusMetres);
        return index
            .Query(box)
            .Select(piece => (piece.Track, Place: piece.Track.Nearest(point, piece.From, piece.To)))
            .Select(found => (found.Track, found.Place.Offset, Metres: Math.Abs(found.Place.Lateral)))
            .Where(found => found.Metres <= radiusMetres)
            .OrderBy(found => found.Metres)
            .DistinctBy(found => found.Track);
    }

    private string Hash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (MapLine line in Source.Lines.OrderBy(line => line.Id, StringComparer.Ordinal))
        {
            hash.AppendData(
                Encoding.UTF8.GetBytes(
                    $"{line.Id}\n{string.Join(' ', line.Points.Select(point => $"{(long)Math.Round(1e7 * point.Longitude)},{(long)Math.Round(1e7 * point.Latitude)}"))}\n"
                )
            );
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
