namespace Odometry.Localisation.TrackMaps;

/// <summary>A piece of a track with no junction inside: an edge of the graph.</summary>
internal sealed class Section
{
    public Section(Track track, double fromMetres, double toMetres)
    {
        Track = track;
        FromMetres = fromMetres;
        ToMetres = toMetres;
        Up = new DirectedSection(this, 1);
        Down = new DirectedSection(this, -1);
    }

    public Track Track { get; }

    public double FromMetres { get; }

    public double ToMetres { get; }

    /// <summary>The section in the direction of rising offsets.</summary>
    public DirectedSection Up { get; }

    public DirectedSection Down { get; }

    public DirectedSection Going(int sign) => sign > 0 ? Up : Down;
}
