namespace Odometry.ChannelA;

/// <summary>
/// The mean speed that one fresh piece of rail gave in passing from one coil to the other. No two transits share
/// signal.
/// </summary>
/// <param name="FromSeconds">The start of the time that the piece accounts for.</param>
/// <param name="ToSeconds">Its end.</param>
/// <param name="AtSeconds">When the speed held: the centre of the signal's weight.</param>
/// <param name="SpreadSeconds2">The variance in time of that weight.</param>
/// <param name="SpeedMps">The signed speed.</param>
/// <param name="Variance">The variance of its random error.</param>
/// <param name="BiasMps">A bound on the error that does not average out.</param>
internal readonly record struct Transit(
    double FromSeconds,
    double ToSeconds,
    double AtSeconds,
    double SpreadSeconds2,
    double SpeedMps,
    double Variance,
    double BiasMps
)
{
    /// <summary>Its rail begins where that of the transit before it ended, so no time lies between them.</summary>
    public bool AdjoinsPrevious { get; init; }

    /// <summary>It comes from rail with so much clutter that only a long window matches there.</summary>
    public bool IsCluttered { get; init; }
}
