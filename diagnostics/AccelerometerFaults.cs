using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The four fault flags of one accelerometer.</summary>
internal sealed record AccelerometerFaults(
    ExtendedFaults Dead,
    ExtendedFaults Stuck,
    ExtendedFaults Saturated,
    ExtendedFaults Implausible
)
{
    public static AccelerometerFaults OfA { get; } =
        new(
            ExtendedFaults.AccelerometerADead,
            ExtendedFaults.AccelerometerAStuck,
            ExtendedFaults.AccelerometerASaturated,
            ExtendedFaults.AccelerometerAImplausible
        );

    public static AccelerometerFaults OfB { get; } =
        new(
            ExtendedFaults.AccelerometerBDead,
            ExtendedFaults.AccelerometerBStuck,
            ExtendedFaults.AccelerometerBSaturated,
            ExtendedFaults.AccelerometerBImplausible
        );

    public ExtendedFaults Any => Dead | Stuck | Saturated | Implausible;
}
