namespace Odometry.ChannelB;

/// <summary>What is known of a vehicle that the signals show to be slow. It has no direction.</summary>
/// <param name="MaxMps">The most that the absolute speed was <see cref="AgeSeconds"/> ago.</param>
/// <param name="LikelyMps">The coils' estimate of the absolute speed; null unless they show fasteners.</param>
internal readonly record struct LowSpeedBound(double MaxMps, double? LikelyMps)
{
    /// <summary>The bound held this long ago at the latest: part of a window, and the delay of the high-pass.</summary>
    public const double AgeSeconds = 0.3;
}
