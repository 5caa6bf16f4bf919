using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The five fault flags of one accelerometer.</summary>
internal sealed record AccelerometerFaults(
    ExtendedFaults Dead,
    ExtendedFaults Stuck,
    ExtendedFaults Saturated,
    ExtendedFaults Implausible,
    ExtendedFaults Noisy
)
{
    public static AccelerometerFaults OfA { get; } =
        new(
            ExtendedFaults.AccelerometerADead,
            ExtendedFaults.AccelerometerAStuck,
            ExtendedFaults.AccelerometerASaturated,
            ExtendedFaults.AccelerometerAImplausible,
            ExtendedFaults.AccelerometerANoisy
        );

    public static AccelerometerFaults OfB { get; } =
        new(
            ExtendedFaults.AccelerometerBDead,
            ExtendedFaults.AccelerometerBStuck,
            ExtendedFaults.AccelerometerBSaturated,
            ExtendedFaults.AccelerometerBImplausible,
            ExtendedFaults.AccelerometerBNoisy
        );

    public ExtendedFaults Any => Dead | Stuck | Saturated | Implausible | Noisy;
}
