using System.Text.Json.Serialization;
using Odometry.Contracts;

namespace Odometry.Simulator;

internal enum FaultKind
{
    /// <summary>The sensor gives only the ADC's noise.</summary>
    Dead,

    /// <summary>The sensor keeps its last value.</summary>
    Stuck,

    /// <summary>The sensor's gain rises by the size, into the end of the range.</summary>
    Saturated,

    /// <summary>The sensor's noise rises by the size.</summary>
    Noisy,

    /// <summary>
    /// The sensor carries its partner's signal: digit for digit at a size of 0, else with noise of its own.
    /// </summary>
    Copied,

    /// <summary>The sensor's pair is cabled the wrong way round.</summary>
    Swapped,

    /// <summary>The spacing of the sensor's pair changes by the size each second, by a quarter at most.</summary>
    Drift,

    /// <summary>The ADC repeats its last buffer, whose length in seconds is the size.</summary>
    RepeatedBuffer,

    /// <summary>So many seconds of samples are missing, with no mark.</summary>
    LostSamples,

    /// <summary>The ADC runs slower than stated by the size, as a share.</summary>
    WrongClock,

    /// <summary>
    /// For so many seconds the rear coil repeats the rail a pitch late, which makes a side peak the highest one.
    /// </summary>
    SidePeak,

    /// <summary>An accelerometer's offset steps by the size, in m/s².</summary>
    Offset,

    /// <summary>An accelerometer's offset grows by the size, in m/s² each second.</summary>
    OffsetRamp,

    /// <summary>An accelerometer's reading is multiplied by the size.</summary>
    MisScaled,

    /// <summary>An accelerometer is mounted or cabled the wrong way round.</summary>
    Reversed,
}

/// <summary>A fault in a scenario.</summary>
/// <param name="Kind">What fails.</param>
/// <param name="Sensor">
/// Which sensor, from 0 in the order front coil, rear coil, front magnetometer, rear magnetometer, channel
/// A's accelerometer, channel B's.
/// </param>
/// <param name="OnsetSeconds">When, in the time of the recording.</param>
/// <param name="Size">How much; see the kind.</param>
[method: JsonConstructor]
internal sealed record InjectedFault(FaultKind Kind, int Sensor, double OnsetSeconds, double Size)
{
    /// <summary>A fault of a typical size.</summary>
    public InjectedFault(FaultKind kind, int sensor, double onsetSeconds)
        : this(
            kind,
            sensor,
            onsetSeconds,
            kind switch
            {
                FaultKind.Saturated => 100,
                FaultKind.Noisy => 30,
                FaultKind.Drift => 0.01,
                FaultKind.RepeatedBuffer => 0.4,
                FaultKind.LostSamples => 0.3,
                FaultKind.WrongClock => 0.1,
                FaultKind.SidePeak => 2,
                FaultKind.Offset => 0.6,
                FaultKind.OffsetRamp => 0.05,
                FaultKind.MisScaled => 1.3,
                _ => 0,
            }
        ) { }

    /// <summary>What can fail in the coils, the magnetometers and the ADC.</summary>
    public static IReadOnlyList<FaultKind> FourSensorKinds { get; } =
    [.. Enum.GetValues<FaultKind>().Where(kind => kind <= FaultKind.SidePeak)];

    /// <summary>The faults that act on every input at once.</summary>
    public static IReadOnlyList<FaultKind> AdcKinds { get; } =
    [FaultKind.RepeatedBuffer, FaultKind.LostSamples, FaultKind.WrongClock];

    public static IReadOnlyList<FaultKind> AccelerometerKinds { get; } =
    [
        FaultKind.Dead,
        FaultKind.Stuck,
        FaultKind.Saturated,
        FaultKind.Noisy,
        FaultKind.Offset,
        FaultKind.OffsetRamp,
        FaultKind.MisScaled,
        FaultKind.Reversed,
    ];

    public bool InAccelerometer => Sensor >= CycleSamples.RailSensorCount;
}
