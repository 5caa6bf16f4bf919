using Odometry.Contracts;
using Odometry.Unit.Configuration;

namespace Odometry.Unit;

/// <summary>
/// Everything that the unit needs to know about its installation. docs/configuration.md describes each value.
/// </summary>
public sealed record UnitConfiguration
{
    /// <summary>The coils; null where none are fitted.</summary>
    public EddySettings? Eddy { get; init; }

    /// <summary>The magnetometers; null where none are fitted.</summary>
    public MagneticSettings? Magnetic { get; init; }

    /// <summary>The accelerometers; null where none are fitted.</summary>
    public InertialSettings? Inertial { get; init; }

    public VehicleLimits Vehicle { get; init; } = new();

    public TrackLimits Track { get; init; } = new();

    public VoterLimits Voter { get; init; } = new();

    /// <summary>The range of the sleeper pitch on every line that the vehicle runs on.</summary>
    public Interval SleeperPitchMetres { get; init; } = new(0.55, 0.70);

    /// <summary>The longest time that the ADC can drop without saying so.</summary>
    public double MaxGapSeconds { get; init; } = 1;

    /// <summary>Where a recording keeps each sensor.</summary>
    internal Wiring Wiring { get; init; } = new();

    /// <summary>The unit's Modbus address.</summary>
    internal int UnitId { get; init; } = 1;

    /// <summary>The number by which a receiver knows this unit from any other.</summary>
    internal int SourceId { get; init; } = 1;

    /// <summary>The distance for each pulse of the wheel sensor; null where there is none.</summary>
    internal double? MetresPerPulse { get; init; }

    /// <summary>How far the second bogie is behind the front coil; null where there is no gyro.</summary>
    internal double? BogieDistanceMetres { get; init; }

    /// <summary>
    /// 1 if the coils are over the left rail as seen towards the front, -1 over the right, 0 if that is not known.
    /// </summary>
    internal int CoilSide { get; init; }

    /// <summary>The file that this came from, for messages.</summary>
    internal string Source { get; init; } = "configuration";

    /// <summary>The samples in a frame of <see cref="OdometryUnit.Feed"/>: four, or six with accelerometers.</summary>
    public int SamplesPerFrame => Inertial is null ? CycleSamples.RailSensorCount : CycleSamples.MaxSensorCount;

    internal Sensors FittedAccelerometers => (Inertial?.Fitted ?? Sensors.None) & Sensors.Accelerometers;

    /// <summary>The coils and the magnetometers that are fitted.</summary>
    internal Sensors Fitted =>
        (Eddy is null ? Sensors.None : Sensors.Coils) | (Magnetic is null ? Sensors.None : Sensors.Magnetometers);

    /// <summary>Reads a TOML file.</summary>
    /// <exception cref="InputException">
    /// The file is missing or malformed, or holds an unknown key or an impossible value.
    /// </exception>
    public static UnitConfiguration Load(string path) => ConfigurationReader.Parse(ConfigurationFile.Read(path), path);
}
