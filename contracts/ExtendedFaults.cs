namespace Odometry.Contracts;

/// <summary>
/// The second word of active faults, after <see cref="Faults"/>. Each keeps its bit in every release; docs/faults.md
/// gives severity and reaction.
/// </summary>
[Flags]
public enum ExtendedFaults : uint
{
    None = 0,
    AccelerometerADead = 1u << 0,
    AccelerometerAStuck = 1u << 1,
    AccelerometerASaturated = 1u << 2,
    AccelerometerAImplausible = 1u << 3,
    AccelerometerBDead = 1u << 4,
    AccelerometerBStuck = 1u << 5,
    AccelerometerBSaturated = 1u << 6,
    AccelerometerBImplausible = 1u << 7,
    AccelerometersDisagree = 1u << 8,
    AccelerometerANoisy = 1u << 9,
    AccelerometerBNoisy = 1u << 10,
}
