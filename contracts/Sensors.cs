namespace Odometry.Contracts;

/// <summary>A set of the unit's sensors.</summary>
[Flags]
public enum Sensors
{
    None = 0,
    FrontCoil = 1,
    RearCoil = 2,
    FrontMagnetometer = 4,
    RearMagnetometer = 8,
    Coils = FrontCoil | RearCoil,
    Magnetometers = FrontMagnetometer | RearMagnetometer,

    /// <summary>All four sensors that look at the rail.</summary>
    All = Coils | Magnetometers,
    AccelerometerA = 16,
    AccelerometerB = 32,
    Accelerometers = AccelerometerA | AccelerometerB,
}
