using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A piece of a track with no junction inside: an edge of the graph.</summary>
internal sealed class Section
{
    public Section(Track track, double fromMetres, double toMetres)
    {
        Track = track;
        FromMetres = fromMetres;
        ToMetres = toMetres;
        Up = new Way(this, 1);
        Down = new Way(this, -1);
    }

    public Track Track { get; }

    public double FromMetres { get; }

    public double ToMetres { get; }

    /// <summary>The section in the direction of rising offsets.</summary>
    public Way Up { get; }

    public Way Down { get; }

    public Way Going(int sign) => sign > 0 ? Up : Down;
}

/// <summary>A section in one direction of travel.</summary>
internal sealed class Way(Section section, int sign)
{
    /// <summary>Directions at a junction are taken over this length, which is longer than the error of a point and shorter than a turnout.</summary>
    private const double ChordMetres = 5;

    public Section Section => section;

    public Track Track => section.Track;

    /// <summary>1 if travel raises the offset, -1 if it lowers it.</summary>
    public int Sign => sign;

    public double Metres => section.ToMetres - section.FromMetres;

    public Way Reverse => section.Going(-sign);

    /// <summary>The permitted moves at its end. More than one is a facing turnout.</summary>
    public List<Way> Next { get; } = [];

    /// <summary>The direction in which it leaves its start, in radians from east to north.</summary>
    public double Bearing(double chordMetres = ChordMetres) =>
        AngleUtility.Angle(At(0), At(Math.Min(chordMetres, Metres)));

    public double OffsetAt(double along) => sign > 0 ? section.FromMetres + along : section.ToMetres - along;

    public double AlongAt(double offset) => sign > 0 ? offset - section.FromMetres : section.ToMetres - offset;

    public Coordinate At(double along) => Track.At(OffsetAt(along));
}
