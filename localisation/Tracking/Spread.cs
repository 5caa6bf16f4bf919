namespace Odometry.Localisation.Tracking;

/// <summary>
/// The covariance of a Kalman filter over a place and the odometer's scale. It steers the estimate only; the bounds
/// never use it.
/// </summary>
/// <param name="Place">The variance of the place.</param>
/// <param name="Both">Its covariance with the scale.</param>
/// <param name="Scale">The variance of the scale.</param>
internal readonly record struct Spread(double Place, double Both, double Scale)
{
    /// <summary>
    /// One channel alone, or a worn wheel, is off by about a per cent; that changes by as much over 10 km.
    /// </summary>
    private const double ScaleVariance = 1e-4;
    private const double ScaleVariancePerMetre = 1e-8;

    public static Spread Of(double sigmaMetres) => new(sigmaMetres * sigmaMetres, 0, ScaleVariance);

    /// <summary>After a step, of which a share of the uncertainty is random.</summary>
    public Spread After(double metres, double uncertaintyMetres) =>
        new(
            Place
                + (metres * ((2 * Both) + (metres * Scale)))
                + (uncertaintyMetres * uncertaintyMetres / Math.Max(Math.Abs(metres), 4)),
            Both + (metres * Scale),
            Scale + (ScaleVariancePerMetre * Math.Abs(metres))
        );

    /// <summary>The gains for a measurement of a sum of place and scale, and the spread after it.</summary>
    public (double PlaceGain, double ScaleGain, Spread After) Measured(double ofPlace, double ofScale, double sigma)
    {
        double place = (Place * ofPlace) + (Both * ofScale);
        double scale = (Both * ofPlace) + (Scale * ofScale);
        double total = (place * ofPlace) + (scale * ofScale) + (sigma * sigma);
        return (
            place / total,
            scale / total,
            new Spread(Place - (place * place / total), Both - (place * scale / total), Scale - (scale * scale / total))
        );
    }
}
