using Odometry.Contracts;

namespace Odometry.ChannelB;

/// <summary>What is known of a vehicle that the signals show to be slow. It has no direction.</summary>
/// <param name="MaxMps">
/// The most that the absolute speed was <see cref="AgeSeconds"/> ago, unless a fastener was missing there. It steers
/// the search, the estimate and the refusal of a lock, and narrows no bound.
/// </param>
/// <param name="LikelyMps">The coils' estimate of the absolute speed; null unless they show fasteners.</param>
internal readonly record struct LowSpeedBound(double MaxMps, double? LikelyMps)
{
    /// <summary>The bound held this long ago at the latest: part of a window, and the delay of the high-pass.</summary>
    public const double AgeSeconds = 0.3;

    /// <summary>An estimate for a vehicle that one coil shows moving while the other is still silent.</summary>
    public double? EmergingMps { get; init; }

    /// <summary>The vehicle was no faster than this somewhere on the last <see cref="GapMetres"/>.</summary>
    public double PassedAtMps { get; init; } = MaxMps;

    /// <summary>The longest way without a fastener; zero where the bound does not rest on them.</summary>
    public double GapMetres { get; init; }

    /// <summary>
    /// The most that the absolute speed is now: after full acceleration over the gap, and over the bound's age.
    /// </summary>
    public double MaxNowMps(PresentLimits vehicle) =>
        Math.Sqrt((PassedAtMps * PassedAtMps) + (2 * vehicle.MaxAccelerationMps2 * GapMetres))
        + (vehicle.MaxAccelerationMps2 * AgeSeconds);
}
