namespace Odometry.Contracts;

/// <summary>
/// Signed distance counters after SUBSET-035 chapter 12, never reset. The true distance from any earlier cycle to this
/// one is at least the change of <see cref="MinMetres"/> less <see cref="ResolutionMetres"/>, and at most the change of
/// <see cref="MaxMetres"/> plus it.
/// </summary>
public readonly record struct DistanceCounters
{
    /// <exception cref="ArgumentException">
    /// The estimate lies outside the bounds, or the resolution is negative or not finite.
    /// </exception>
    public DistanceCounters(double estimateMetres, double minMetres, double maxMetres, double resolutionMetres)
    {
        bool estimateInBounds = new Interval(minMetres, maxMetres).Contains(estimateMetres);
        bool possibleResolution = double.IsFinite(resolutionMetres) && resolutionMetres >= 0;
        if (!estimateInBounds || !possibleResolution)
        {
            throw new ArgumentException(
                $"{estimateMetres} in [{minMetres}, {maxMetres}] "
                    + $"at a resolution of {resolutionMetres} is not a distance."
            );
        }

        EstimateMetres = estimateMetres;
        MinMetres = minMetres;
        MaxMetres = maxMetres;
        ResolutionMetres = resolutionMetres;
    }

    public double EstimateMetres { get; }

    public double MinMetres { get; }

    public double MaxMetres { get; }

    public double ResolutionMetres { get; }

    /// <summary>Bounds on the true distance travelled since an earlier cycle.</summary>
    public Interval Since(DistanceCounters earlier)
    {
        double least = MinMetres - earlier.MinMetres - ResolutionMetres;
        double most = MaxMetres - earlier.MaxMetres + ResolutionMetres;
        return new Interval(Math.Min(least, most), Math.Max(least, most));
    }

    /// <summary>The same motion in the opposite direction.</summary>
    internal DistanceCounters Mirrored() => new(-EstimateMetres, -MaxMetres, -MinMetres, ResolutionMetres);
}
