namespace Odometry.Contracts;

/// <summary>The pair of eddy-current coils.</summary>
/// <param name="SpacingMetres">The distance between the coils along the rail.</param>
public sealed record EddySettings(double SpacingMetres = 0.18)
{
    /// <summary>The corner of the amplifier's fourth-order high-pass.</summary>
    public double HighpassHz { get; init; } = 3.3;

    /// <summary>How far the effective spacing may differ from the configured one.</summary>
    public double SpacingTolerancePercent { get; init; } = 0.5;

    /// <summary>How much later than the front coil the rear one is sampled; negative if it is sampled first.</summary>
    public double RearDelayMicroseconds { get; init; }

    internal double RearDelaySeconds => RearDelayMicroseconds * 1e-6;
}

/// <summary>The pair of magnetometers.</summary>
/// <param name="SpacingMetres">The distance between the magnetometers along the rail.</param>
public sealed record MagneticSettings(double SpacingMetres = 0.488)
{
    /// <summary>
    /// The frequency of the traction current; 0 on a DC line. It is the first of <see cref="TractionSystemsHz"/>, and
    /// setting it makes it the only one.
    /// </summary>
    public double TractionHz
    {
        get => TractionSystemsHz[0];
        init => TractionSystemsHz = [value];
    }

    /// <summary>The frequency of each traction system that the vehicle runs under; 0 for DC.</summary>
    /// <exception cref="ArgumentException">The list is empty.</exception>
    public IReadOnlyList<double> TractionSystemsHz
    {
        get;
        init =>
            field = value is { Count: > 0 }
                ? new FrequencyList(value)
                : throw new ArgumentException("At least one traction system is needed.", nameof(value));
    } = new FrequencyList([16.7]);

    /// <summary>The frequency of the on-board supply.</summary>
    public double SupplyHz { get; init; } = 50;

    /// <summary>How far the effective spacing may differ from the configured one.</summary>
    public double SpacingTolerancePercent { get; init; } = 0.3;

    /// <summary>The largest angle between the axes of the two sensors.</summary>
    public double MaxTiltDegrees { get; init; } = 3;

    /// <summary>Whether the vehicle may be on a DC line.</summary>
    internal bool RunsOnDirectCurrent => TractionSystemsHz.Contains(0);

    /// <summary>
    /// How much later than the front sensor the rear one is sampled; negative if it is sampled first.
    /// </summary>
    public double RearDelayMicroseconds { get; init; }

    internal double RearDelaySeconds => RearDelayMicroseconds * 1e-6;
}

/// <summary>What the vehicle cannot exceed. Every bound rests on these.</summary>
public sealed record VehicleLimits
{
    public double MaxSpeedKmh { get; init; } = 520;

    public double MaxAccelerationMps2 { get; init; } = 2.5;

    public double MaxJerkMps3 { get; init; } = 2.5;

    internal double MaxSpeedMps => MaxSpeedKmh / 3.6;

    internal Interval SpeedRange => Interval.Around(0, MaxSpeedMps);

    internal Interval AccelerationRange => Interval.Around(0, MaxAccelerationMps2);
}

/// <summary>What the unit allows on less than two channels.</summary>
public sealed record VoterLimits
{
    /// <summary>The time allowed on prediction alone.</summary>
    public double BridgingSeconds { get; init; } = 3;

    /// <summary>The time allowed in motion with a channel or a sensor pair missing.</summary>
    public double DegradedSeconds { get; init; } = 600;

    /// <summary>
    /// How fast a sensor pair's scale may drift. A channel that is alone widens its bounds at this rate.
    /// </summary>
    public double MaxDriftPercentPerSecond { get; init; } = 1;
}
