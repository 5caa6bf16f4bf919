namespace Odometry.Contracts;

/// <summary>A set of the unit's four sensors.</summary>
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
    All = Coils | Magnetometers,
}
