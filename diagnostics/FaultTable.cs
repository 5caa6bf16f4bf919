using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The entries of <see cref="FaultCatalogue"/>, in the order of their bits.</summary>
internal static class FaultTable
{
    private const Faults CoilFaults = (Faults)0x00FF | Faults.CoilsCopied;
    private const Faults MagnetometerFaults = (Faults)0xFF00 | Faults.MagnetometersCopied;
    private const Faults AdcFaults = Faults.BufferRepeated | Faults.SamplesLost | Faults.SampleClock;
    private const Faults Signals = CoilFaults | MagnetometerFaults | AdcFaults;

    public static FaultEntry[] FirstWord() =>
        [
            .. from sensor in Enumerable.Range(0, CycleSamples.RailSensorCount)
            let name = (sensor % 2 == 0 ? "front" : "rear") + (sensor < 2 ? "_coil" : "_magnetometer")
            let saturated = FaultCatalogue.Of(sensor, SensorFailure.Saturated)
            from mode in new (SensorFailure Failure, string Name, Faults Causes, string Meaning)[]
            {
                (
                    SensorFailure.Dead,
                    "dead",
                    FaultCatalogue.Of(sensor, SensorFailure.Stuck) | saturated,
                    "The sensor shows only the ADC's noise."
                ),
                (SensorFailure.Stuck, "stuck", saturated, "The sensor's value does not change at all."),
                (SensorFailure.Saturated, "saturated", Faults.None, "The sensor's signal is clipped."),
                (SensorFailure.Noisy, "noisy", saturated, "The sensor's noise is far above its usual level."),
            }
            select new FaultEntry(
                FaultCatalogue.Of(sensor, mode.Failure),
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

    public static ExtendedFaultEntry[] SecondWord() =>
        [
            .. OfAccelerometer("accelerometer_a", AccelerometerFaults.OfA),
            .. OfAccelerometer("accelerometer_b", AccelerometerFaults.OfB),
            new(
                ExtendedFaults.AccelerometersDisagree,
                "accelerometers_disagree",
                Severity.Error,
                AccelerometerFaults.OfA.Any | AccelerometerFaults.OfB.Any,
                "The accelerometers have differed more than healthy ones do, and it is not known which is wrong. "
                    + "It is held until a restart."
            ),
            Noisy("accelerometer_a", AccelerometerFaults.OfA),
            Noisy("accelerometer_b", AccelerometerFaults.OfB),
        ];

    private static ExtendedFaultEntry Noisy(string name, AccelerometerFaults flags) =>
        new(
            flags.Noisy,
            $"{name}_noisy",
            Severity.Error,
            flags.Saturated,
            "The accelerometer shakes far more than the other one, and more than a floor does."
        );

    private static ExtendedFaultEntry[] OfAccelerometer(string name, AccelerometerFaults flags) =>
        [
            new(
                flags.Dead,
                $"{name}_dead",
                Severity.Error,
                flags.Stuck | flags.Saturated,
                "The accelerometer shows only the ADC's noise, or its samples keep getting lost."
            ),
            new(
                flags.Stuck,
                $"{name}_stuck",
                Severity.Error,
                flags.Saturated,
                "The accelerometer's value does not change at all."
            ),
            new(
                flags.Saturated,
                $"{name}_saturated",
                Severity.Error,
                ExtendedFaults.None,
                "The accelerometer's signal keeps being clipped."
            ),
            new(
                flags.Implausible,
                $"{name}_implausible",
                Severity.Error,
                flags.Dead | flags.Stuck | flags.Saturated | flags.Noisy,
                "Its channel has found the accelerometer offset, mis-scaled or reversed."
            ),
        ];
}
