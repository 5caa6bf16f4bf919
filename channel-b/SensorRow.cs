namespace Odometry.ChannelB;

/// <summary>The row of each sensor in <see cref="Contracts.CycleSamples"/>.</summary>
internal static class SensorRow
{
    public const int FrontCoil = 0;
    public const int RearCoil = 1;
    public const int FrontMagnetometer = 2;
    public const int RearMagnetometer = 3;
}
