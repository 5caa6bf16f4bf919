using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A section in one direction of travel.</summary>
internal sealed class DirectedSection(Section section, int sign)
{
    /// <summary>
    /// Directions at a junction are taken over this length, which is longer than the error of a point and shorter than
    /// a turnout.
    /// </summary>
    private const double ChordMetres = 5;

    public Section Section => section;

    public Track Track => section.Track;

    /// <summary>1 if travel raises the offset, -1 if it lowers it.</summary>
    public int Sign => sign;

    public double Metres => section.ToMetres - section.FromMetres;

    public DirectedSection Reverse => section.Going(-sign);

    /// <summary>The permitted moves at its end. More than one is a facing turnout.</summary>
    public List<DirectedSection> Next { get; } = [];

    /// <summary>The direction in which it leaves its start, in radians from east to north.</summary>
    public double Bearing(double chordMetres = ChordMetres) =>
        AngleUtility.Angle(At(0), At(Math.Min(chordMetres, Metres)));

    public double OffsetAt(double along) => sign > 0 ? section.FromMetres + along : section.ToMetres - along;

    public double AlongAt(double offset) => sign > 0 ? offset - section.FromMetres : section.ToMetres - offset;

    public Coordinate At(double along) => Track.At(OffsetAt(along));
}
