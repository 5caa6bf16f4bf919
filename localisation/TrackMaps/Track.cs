using NetTopologySuite.Geometries;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A line of the map, with offsets in metres from its first point.</summary>
internal sealed class Track
{
    public Track(MapLine line, Projection projection)
    {
        Id = line.Id;
        Points = [.. line.Points.Select(projection.ToPlane)];
        Offsets = new double[line.Points.Length];
        for (int i = 1; i < Points.Length; i++)
        {
            Offsets[i] =
                Offsets[i - 1]
                + (
                    Points[i].Distance(Points[i - 1])
                    * projection.MetresPerUnit((line.Points[i].Latitude + line.Points[i - 1].Latitude) / 2)
                );
        }

        Line = new LineString(Points);
    }

    public string Id { get; }

    public Coordinate[] Points { get; }

    public double[] Offsets { get; }

    public LineString Line { get; }

    public double Metres => Offsets[^1];

    /// <summary>Its pieces between junctions, in the order of their offsets.</summary>
    public List<Section> Sections { get; } = [];

    public Coordinate At(double offset)
    {
        int i = SegmentAt(offset);
        return new LineSegment(Points[i], Points[i + 1]).PointAlong(
            Math.Clamp((offset - Offsets[i]) / (Offsets[i + 1] - Offsets[i] + double.Epsilon), 0, 1)
        );
    }

    public Section SectionAt(double offset) => Sections.Find(section => offset <= section.ToMetres) ?? Sections[^1];

    /// <summary>
    /// The nearest place between two offsets, and the distance to it: positive if the point lies to the left.
    /// </summary>
    public (double Offset, double Lateral) Nearest(Coordinate point, double fromOffset, double toOffset)
    {
        (double Offset, double Lateral) best = (0, double.PositiveInfinity);
        for (int i = SegmentAt(fromOffset), last = SegmentAt(toOffset); i <= last; i++)
        {
            var segment = new LineSegment(Points[i], Points[i + 1]);
            double length = Offsets[i + 1] - Offsets[i];
            double offset = Math.Clamp(Offsets[i] + (length * segment.SegmentFraction(point)), fromOffset, toOffset);
            double distance =
                length > 0
                    ? point.Distance(segment.PointAlong((offset - Offsets[i]) / length)) * length / segment.Length
                    : double.PositiveInfinity;
            best =
                distance < Math.Abs(best.Lateral)
                    ? (offset, segment.OrientationIndex(point) < 0 ? -distance : distance)
                    : best;
        }

        return best;
    }

    private int SegmentAt(double offset) =>
        Math.Clamp(
            Array.BinarySearch(Offsets, offset) is int found && found < 0 ? ~found - 1 : found,
            0,
            Offsets.Length - 2
        );
}
