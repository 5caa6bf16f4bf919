namespace Odometry.Simulator;

/// <summary>One accelerometer as it really is.</summary>
/// <param name="OffsetMps2">What it reads at rest on level track, by itself and by its mounting.</param>
/// <param name="Scale">Its true scale against the configured one.</param>
/// <param name="DriftShare">The fastest drift of its offset, as a share of the configured limit.</param>
/// <param name="NoiseMps2">Its white noise, as the RMS of one sample.</param>
internal sealed record AccelerometerModel(double OffsetMps2, double Scale, double DriftShare, double NoiseMps2);

/// <summary>
/// The accelerometers, and all that they feel besides the vehicle's acceleration. The defaults are an ordinary train on
/// ordinary track.
/// </summary>
internal sealed record InertialModel
{
    /// <summary>What the floors of trams and metros show at 0.5 to 2 Hz, as an RMS.</summary>
    public const double RoughestSlowShakeMps2 = 0.17;

    /// <summary>What they show above 50 Hz, as an RMS.</summary>
    public const double RoughestVibrationMps2 = 0.7;

    public AccelerometerModel A { get; init; } = new(0.2, 1.015, 0.5, 0.03);

    public AccelerometerModel B { get; init; } = new(-0.15, 0.985, -0.5, 0.03);

    /// <summary>The steepest gradient of the line, as the sine of its angle.</summary>
    public double SteepestGradient { get; init; } = 0.025;

    /// <summary>The gravity that the body's pitch turns into the accelerometers, against the acceleration.</summary>
    public double PitchShare { get; init; } = 0.01;

    /// <summary>The amplitude of the body's slow surge at speed, as a share of the configured limit of sway.</summary>
    public double SurgeShare { get; init; } = 0.1;

    /// <summary>The floor's shake at 0.5 to 2 Hz at speed, as an RMS.</summary>
    public double SlowShakeMps2 { get; init; } = 0.08;

    /// <summary>The floor's vibration above 50 Hz at speed, as an RMS.</summary>
    public double VibrationMps2 { get; init; } = 0.3;
}
