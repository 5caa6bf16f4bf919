using System.Numerics;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

internal enum Severity
{
    /// <summary>Nothing is broken for certain; it bears watching.</summary>
    Warning,

    /// <summary>A part has failed and needs maintenance.</summary>
    Error,

    /// <summary>The output cannot be relied on.</summary>
    Critical,
}

/// <summary>One fault. Its name and its bit stay the same in every release.</summary>
/// <param name="Fault">The flag.</param>
/// <param name="Name">The name in output files and logs.</param>
/// <param name="Severity">How serious it is.</param>
/// <param name="Reaction">What it does to the state.</param>
/// <param name="Causes">
/// The faults that it can follow from. While one of them is active, only that one is reported.
/// </param>
/// <param name="Meaning">What was observed.</param>
internal sealed record FaultEntry(
    Faults Fault,
    string Name,
    Severity Severity,
    Reaction Reaction,
    Faults Causes,
    string Meaning
)
{
    public int Bit => BitOperations.TrailingZeroCount((uint)Fault);
}

/// <summary>The ways in which one sensor fails, in the order of their bits.</summary>
internal enum SensorFailure
{
    Dead,
    Stuck,
    Saturated,
    Noisy,
}

/// <summary>Every fault that the unit can report.</summary>
internal static class FaultCatalogue
{
    private const Faults CoilFaults = (Faults)0x00FF | Faults.CoilsCopied;
    private const Faults MagnetometerFaults = (Faults)0xFF00 | Faults.MagnetometersCopied;
    private const Faults AdcFaults = Faults.BufferRepeated | Faults.SamplesLost | Faults.SampleClock;
    private const Faults Signals = CoilFaults | MagnetometerFaults | AdcFaults;

    private static readonly FaultEntry[] All = Table();

    /// <summary>The entries in the order of their bits.</summary>
    public static IReadOnlyList<FaultEntry> Entries => All;

    private static FaultEntry[] Table() =>
        [
            .. from sensor in Enumerable.Range(0, CycleSamples.RailSensorCount)
            let name = (sensor % 2 == 0 ? "front" : "rear") + (sensor < 2 ? "_coil" : "_magnetometer")
            let saturated = Of(sensor, SensorFailure.Saturated)
            from mode in new (SensorFailure Failure, string Name, Faults Causes, string Meaning)[]
            {
                (
                    SensorFailure.Dead,
                    "dead",
                    Of(sensor, SensorFailure.Stuck) | saturated,
                    "The sensor shows only the ADC's noise."
                ),
                (SensorFailure.Stuck, "stuck", saturated, "The sensor's value does not change at all."),
                (SensorFailure.Saturated, "saturated", Faults.None, "The sensor's signal is clipped."),
                (SensorFailure.Noisy, "noisy", saturated, "The sensor's noise is far above its usual level."),
            }
            select new FaultEntry(
                Of(sensor, mode.Failure),
                $"{name}_{mode.Name}",
                Severity.Error,
                Reaction.Degrade,
                mode.Causes,
                mode.Meaning
            ),
            new(
                Faults.CoilsCopied,
                "coils_copied",
                Severity.Error,
                Reaction.Degrade,
                Faults.None,
                "One coil input carries the other's signal."
            ),
            new(
                Faults.MagnetometersCopied,
                "magnetometers_copied",
                Severity.Error,
                Reaction.Degrade,
                Faults.None,
                "One magnetometer input carries the other's signal."
            ),
            new(
                Faults.BufferRepeated,
                "buffer_repeated",
                Severity.Error,
                Reaction.Degrade,
                Faults.None,
                "The ADC has delivered old samples again."
            ),
            new(
                Faults.SamplesLost,
                "samples_lost",
                Severity.Error,
                Reaction.Degrade,
                Faults.BufferRepeated,
                "Samples are missing or not numbers, or the signals break off together."
            ),
            new(
                Faults.SampleClock,
                "sample_clock",
                Severity.Critical,
                Reaction.Safe,
                Faults.None,
                "The sample rate is not the stated one, or the speed has jumped in a way that nothing else explains."
            ),
            new(
                Faults.ChannelALost,
                "channel_a_lost",
                Severity.Warning,
                Reaction.Degrade,
                CoilFaults | AdcFaults | Faults.InternalError,
                "Channel A sees nothing, or has no coils."
            ),
            new(
                Faults.ChannelBLost,
                "channel_b_lost",
                Severity.Warning,
                Reaction.Degrade,
                MagnetometerFaults | AdcFaults | Faults.InternalError,
                "Channel B sees no field, or has no magnetometers."
            ),
            new(
                Faults.InternalError,
                "internal_error",
                Severity.Error,
                Reaction.Degrade,
                Faults.None,
                "A channel has thrown or overrun and is left out. In the monitors or the voter this is the safe state."
            ),
            new(
                Faults.Disagreement,
                "disagreement",
                Severity.Critical,
                Reaction.Safe,
                Faults.PairSwapped | Faults.SampleClock,
                "The channels' intervals do not overlap. After 0.5 s this is the safe state."
            ),
            new(
                Faults.PairSwapped,
                "pair_swapped",
                Severity.Critical,
                Reaction.Safe,
                Faults.None,
                "The channels measure opposite directions. After 0.5 s this is the safe state."
            ),
            new(
                Faults.ImplausibleMotion,
                "implausible_motion",
                Severity.Warning,
                Reaction.Report,
                Signals | Faults.PairSwapped,
                "A channel has refused a side peak, or a speed that the vehicle cannot have reached; or the speed is above the configured top speed."
            ),
            new(
                Faults.AccuracyImpaired,
                "accuracy_impaired",
                Severity.Warning,
                Reaction.Report,
                Faults.AccuracyFailed,
                "Over- or under-reading has passed 250 m in 5000 m."
            ),
            new(
                Faults.AccuracyFailed,
                "accuracy_failed",
                Severity.Critical,
                Reaction.Safe,
                Faults.None,
                "Over- or under-reading has passed 1500 m in 5000 m."
            ),
            new(
                Faults.TimeLimit,
                "time_limit",
                Severity.Critical,
                Reaction.Safe,
                Faults.None,
                "The unit has been bridging or degraded for longer than allowed."
            ),
            new(
                Faults.Watchdog,
                "watchdog",
                Severity.Critical,
                Reaction.Safe,
                Faults.None,
                "The live input has stalled or ended, or the cycle has stalled."
            ),
            new(
                Faults.RecorderFailed,
                "recorder_failed",
                Severity.Warning,
                Reaction.Report,
                Faults.None,
                "The fault log cannot be written."
            ),
        ];

    public static Faults Of(int sensor, SensorFailure failure) => (Faults)(1u << ((4 * sensor) + (int)failure));

    /// <summary>The faults without those that follow from another of them.</summary>
    public static Faults RootCauses(Faults faults)
    {
        Faults roots = faults;
        foreach (FaultEntry entry in All)
        {
            if ((faults & entry.Causes) != Faults.None)
            {
                roots &= ~entry.Fault;
            }
        }

        return roots;
    }

    /// <summary>The strongest reaction that any of the faults asks for.</summary>
    public static Reaction ReactionTo(Faults faults)
    {
        Reaction strongest = Reaction.Report;
        foreach (FaultEntry entry in All)
        {
            if ((faults & entry.Fault) != Faults.None && entry.Reaction > strongest)
            {
                strongest = entry.Reaction;
            }
        }

        return strongest;
    }

    /// <summary>The names joined by "+"; empty for none.</summary>
    public static string Names(Faults faults) =>
        string.Join('+', All.Where(entry => faults.HasFlag(entry.Fault)).Select(entry => entry.Name));
}
