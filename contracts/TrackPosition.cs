namespace Odometry.Contracts;

/// <summary>Where the front coil is on the map.</summary>
/// <param name="Track">The track's id.</param>
/// <param name="OffsetMetres">The distance from the track's first point.</param>
/// <param name="ErrorMetres">A bound on the error along the route.</param>
/// <param name="Heading">1 if a positive speed raises the offset, -1 if it lowers it, 0 if that is unknown.</param>
internal sealed record TrackPosition(string Track, double OffsetMetres, double ErrorMetres, int Heading);
