namespace Odometry.Diagnostics;

/// <summary>The row of each sensor in a cycle's samples.</summary>
internal static class SensorRow
{
    public const int FrontCoil = 0;
    public const int RearCoil = 1;
    public const int FrontMagnetometer = 2;
    public const int RearMagnetometer = 3;

    public static bool IsMagnetometer(int sensor) => sensor >= FrontMagnetometer;

    /// <summary>The other sensor of the same pair.</summary>
    public static int PartnerOf(int sensor) => sensor ^ 1;
}
