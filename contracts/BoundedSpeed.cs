namespace Odometry.Contracts;

/// <summary>
/// A signed speed in m/s, positive when the front sensors lead. Only the bounds carry a safety claim.
/// </summary>
public readonly record struct BoundedSpeed
{
    /// <exception cref="ArgumentException">The estimate lies outside the bounds.</exception>
    public BoundedSpeed(double estimateMps, Interval boundsMps)
    {
        if (!boundsMps.Contains(estimateMps))
        {
            throw new ArgumentException($"The estimate {estimateMps} lies outside [{boundsMps.Min}, {boundsMps.Max}].");
        }

        EstimateMps = estimateMps;
        BoundsMps = boundsMps;
    }

    public double EstimateMps { get; }

    public Interval BoundsMps { get; }

    /// <summary>The speed with its estimate moved inside the bounds where needed.</summary>
    internal static BoundedSpeed Clamped(double estimateMps, Interval boundsMps) =>
        new(boundsMps.Clamp(estimateMps), boundsMps);
}
