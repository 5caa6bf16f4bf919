using NetTopologySuite.Geometries;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A point on the WGS 84 ellipsoid, in degrees.</summary>
internal readonly record struct GeoPoint(double Longitude, double Latitude)
{
    public bool IsOnEarth => Math.Abs(Longitude) <= 180 && Math.Abs(Latitude) <= 85;
}

/// <summary>
/// Mercator's projection, true to scale at the map's origin. It keeps angles everywhere, and that is what topology and
/// headings need. Lengths along a track are taken on the ellipsoid, so they are right however large the map is.
/// </summary>
internal sealed class Projection(GeoPoint origin)
{
    private const double Radius = 6_378_137;
    private const double Eccentricity = 0.0818191908426;

    private readonly double scale = ParallelRadius(origin.Latitude);
    private readonly double north = Isometric(origin.Latitude);

    public Coordinate ToPlane(GeoPoint point) =>
        new(
            scale * double.DegreesToRadians(Math.IEEERemainder(point.Longitude - origin.Longitude, 360)),
            scale * (Isometric(point.Latitude) - north)
        );

    public GeoPoint ToEarth(Coordinate point)
    {
        double isometric = north + (point.Y / scale);
        double sine = Math.Tanh(isometric);
        for (int round = 0; round < 5; round++)
        {
            sine = Math.Tanh(isometric + (Eccentricity * Math.Atanh(Eccentricity * sine)));
        }

        return new GeoPoint(
            Math.IEEERemainder(origin.Longitude + double.RadiansToDegrees(point.X / scale), 360),
            double.RadiansToDegrees(Math.Asin(sine))
        );
    }

    /// <summary>Metres on the ground for a unit of the plane, at a latitude.</summary>
    public double MetresPerUnit(double latitude) => ParallelRadius(latitude) / scale;

    private static double ParallelRadius(double latitude)
    {
        (double sine, double cosine) = Math.SinCos(double.DegreesToRadians(latitude));
        return Radius * cosine / Math.Sqrt(1 - (Eccentricity * Eccentricity * sine * sine));
    }

    private static double Isometric(double latitude)
    {
        double sine = Math.Sin(double.DegreesToRadians(latitude));
        return Math.Atanh(sine) - (Eccentricity * Math.Atanh(Eccentricity * sine));
    }
}
