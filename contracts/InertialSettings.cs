namespace Odometry.Contracts;

/// <summary>The accelerometers, one for each channel. They read positive while the signed speed rises.</summary>
/// <param name="Mps2PerUnit">The acceleration that a sample of 1.0 means.</param>
public sealed record InertialSettings(double Mps2PerUnit = 1)
{
    /// <summary>Which of the two accelerometers are fitted.</summary>
    public Sensors Fitted { get; init; } = Sensors.Accelerometers;

    /// <summary>The most that one can read at a steady speed: its own offset, its mounting and the gradient.</summary>
    public double MaxOffsetMps2 { get; init; } = 2;

    /// <summary>How fast its own offset can drift.</summary>
    public double MaxDriftMps3 { get; init; } = 0.001;

    /// <summary>How far its scale may be off, with the pitch of the body under braking.</summary>
    public double ScaleTolerancePercent { get; init; } = 4;

    /// <summary>The highest speed at which the body sways back and forth against the bogie.</summary>
    public double MaxSwayMps { get; init; } = 0.12;
}

/// <summary>How fast the gradient can change. An accelerometer cannot tell a gradient from an acceleration.</summary>
public sealed record TrackLimits
{
    /// <summary>The tightest vertical curve on any line that the vehicle runs on.</summary>
    public double MinVerticalRadiusMetres { get; init; } = 500;

    /// <summary>The highest vertical acceleration that a vertical curve gives at any speed that is driven.</summary>
    public double MaxVerticalAccelerationMps2 { get; init; } = 0.6;
}
