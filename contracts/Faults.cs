namespace Odometry.Contracts;

/// <summary>
/// The active faults. Each keeps its bit in every release; docs/faults.md gives severity and reaction.
/// </summary>
[Flags]
public enum Faults : uint
{
    None = 0,
    FrontCoilDead = 1u << 0,
    FrontCoilStuck = 1u << 1,
    FrontCoilSaturated = 1u << 2,
    FrontCoilNoisy = 1u << 3,
    RearCoilDead = 1u << 4,
    RearCoilStuck = 1u << 5,
    RearCoilSaturated = 1u << 6,
    RearCoilNoisy = 1u << 7,
    FrontMagnetometerDead = 1u << 8,
    FrontMagnetometerStuck = 1u << 9,
    FrontMagnetometerSaturated = 1u << 10,
    FrontMagnetometerNoisy = 1u << 11,
    RearMagnetometerDead = 1u << 12,
    RearMagnetometerStuck = 1u << 13,
    RearMagnetometerSaturated = 1u << 14,
    RearMagnetometerNoisy = 1u << 15,
    CoilsCopied = 1u << 16,
    MagnetometersCopied = 1u << 17,
    BufferRepeated = 1u << 18,
    SamplesLost = 1u << 19,
    SampleClock = 1u << 20,
    ChannelALost = 1u << 21,
    ChannelBLost = 1u << 22,
    InternalError = 1u << 23,
    Disagreement = 1u << 24,
    PairSwapped = 1u << 25,
    ImplausibleMotion = 1u << 26,
    AccuracyImpaired = 1u << 27,
    AccuracyFailed = 1u << 28,
    TimeLimit = 1u << 29,
    Watchdog = 1u << 30,
    RecorderFailed = 1u << 31,
}
