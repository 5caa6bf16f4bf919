using Odometry.Cli.Commissioning;
using Odometry.Diagnostics;

namespace Odometry.Cli.Installation;

/// <summary>
/// What is wrong with single inputs. The unit's monitors look for a change, so an input that was bad from the start is
/// also held against its partner and against its own signal.
/// </summary>
internal static class SensorFindings
{
    /// <summary>Two sensors of one type over one rail differ by a few tens of per cent.</summary>
    private const double MostLevelRatio = 3;

    /// <summary>
    /// With noise of this share of the level, each sensor alone takes a twentieth off the correlation.
    /// </summary>
    private const double MostNoiseOverLevel = 0.33;

    /// <summary>Two sensors of one type on one ADC have the same noise, to well within this factor.</summary>
    private const double MostNoiseRatio = 4;

    /// <summary>Another line's turnouts and bridges may be this much louder than those recorded.</summary>
    private const double LeastHeadroomDecibels = 3;

    /// <summary>The narrowest sensor that the noise estimates are made for.</summary>
    private const double LeastBandwidthHz = 300;

    /// <summary>The bandwidth is measured to about a fifth, and from a short standstill to a third.</summary>
    private const double BandwidthAccuracy = 0.67;

    /// <summary>The largest sample of a converter of 8 bits or more lies above this.</summary>
    private const double FullScale = 0.99;

    private const string LowerGain = "Lower its gain, or take out its offset ahead of the ADC.";

    /// <summary>What to do about a fault of the monitors, by the end of its name.</summary>
    private static readonly (string Ending, string Advice)[] Remedies =
    [
        ("_dead", "Check its supply and its cable, and the input that the configuration names for it."),
        ("_stuck", "Check its supply and its cable, and the input that the configuration names for it."),
        ("_saturated", LowerGain),
        ("_noisy", "Check its connector and its cable's shield."),
        ("_copied", "Look for a short between the two cables, or one sensor wired to both inputs."),
        ("_implausible", "Check its bracket, the direction of its axis, and [inertial] mps2_per_unit."),
        ("_disagree", "Check both brackets, and that both have the same range and gain."),
        ("_repeated", "Check the ADC's driver and its buffers."),
        ("_lost", "Check the ADC's driver and its buffers."),
    ];

    public static IEnumerable<Finding> In(Inspection inspection)
    {
        InputFigures[] inputs = inspection.Inputs();
        SeenFault[] faults = [.. inspection.Log.Faults.Where(IsOfAnInput)];
        foreach (SeenFault fault in faults)
        {
            // An input that is driven far beyond the ADC's range stands still there.
            bool atLimit =
                inspection.HasFullScale
                && inputs.Any(input => fault.Name == FaultPrefix(input) + "_stuck" && input.Peak > FullScale);
            string advice = atLimit
                ? "It is clipped at the ADC's limit. " + LowerGain
                : Remedies.First(remedy => fault.Name.EndsWith(remedy.Ending, StringComparison.Ordinal)).Advice;
            yield return Finding.Must(
                $"The unit reported {fault.Name} at {fault.FirstSeconds:0.0} s. {fault.Meaning} {advice}"
            );
        }

        bool moved = inspection.Log.MovingSeconds > 0;
        foreach (InputFigures input in inputs)
        {
            bool reported = faults.Any(fault => fault.Name.StartsWith(FaultPrefix(input), StringComparison.Ordinal));
            InputFigures? partner = inputs.FirstOrDefault(other => other.Row == (input.Row ^ 1));
            if (!reported && (Signal(input, partner, moved) ?? Range(input, inspection)) is { } finding)
            {
                yield return finding;
            }
        }

        if (inspection.Configuration.Inertial is { } inertial && !inspection.Calibration.BetweenPairs.Opposed)
        {
            foreach (AccelerometerScale scale in inspection.Calibration.Accelerometers([]))
            {
                if (Accelerometer(scale, inertial) is { } finding)
                {
                    yield return finding;
                }
            }
        }
    }

    private static string FaultPrefix(InputFigures input) => input.Name.Replace(' ', '_');

    /// <summary>Whether a fault names a sensor or the ADC, and not what a channel or the voter made of them.</summary>
    private static bool IsOfAnInput(SeenFault fault) =>
        fault.Severity == Severity.Error
        && Remedies.Any(remedy => fault.Name.EndsWith(remedy.Ending, StringComparison.Ordinal));

    private static Finding? Signal(InputFigures input, InputFigures? partner, bool moved)
    {
        if (input.IsAccelerometer || !moved)
        {
            return null;
        }

        // A higher gain raises the noise and the level alike, and does no harm.
        bool noisierForItsLevel = input.Noise / input.Level > MostNoiseRatio * partner?.Noise / partner?.Level;
        if (partner?.Noise > 0 && input.Noise > MostNoiseRatio * partner.Noise && noisierForItsLevel)
        {
            return Finding.Must(
                $"The {input.Name} is too noisy: it has {input.Noise / partner.Noise:0} times its partner's noise. "
                    + "Check its connector, its supply and its cable's shield."
            );
        }

        if (input.Level * MostLevelRatio < partner?.Level && !(partner.Noise > MostNoiseOverLevel * partner.Level))
        {
            return Finding.Must(
                $"The {input.Name} is dead or weak: it has {100 * input.Level / partner.Level:0} % of its "
                    + "partner's level. "
                    + "Check its supply, its gain and its height over the rail."
            );
        }

        return input.Noise > MostNoiseOverLevel * input.Level
            ? Finding.Must(
                $"The {input.Name} is too noisy: {100 * input.Noise / input.Level:0} % of its level is noise. "
                    + "Mount it closer to the rail, and check its supply and its cable's shield."
            )
            : null;
    }

    private static Finding? Range(InputFigures input, Inspection inspection)
    {
        if (inspection.HasFullScale && input.HeadroomDecibels < LeastHeadroomDecibels)
        {
            return Finding.Note(
                $"The {input.Name} has only {input.HeadroomDecibels:0.0} dB of headroom. Lower its gain, or a "
                    + "louder line will clip it."
            );
        }

        double leastHz = Math.Min(LeastBandwidthHz, inspection.SampleRateHz / 2);
        return !input.IsAccelerometer && input.BandwidthHz < BandwidthAccuracy * leastHz
            ? Finding.Must(
                $"The {input.Name} has a bandwidth of about {input.BandwidthHz:0} Hz, and the unit's noise estimates "
                    + $"need {LeastBandwidthHz} Hz. Raise the corner of its low-pass."
            )
            : null;
    }

    private static Finding? Accelerometer(AccelerometerScale scale, Contracts.InertialSettings settings)
    {
        double percent = 100 * ((scale.Mps2PerUnit / settings.Mps2PerUnit) - 1);
        return scale.Finding switch
        {
            AccelerometerFinding.TooLittleAcceleration => Finding.Note(
                $"The run has too little acceleration to measure the scale of [inertial] {scale.Key}. Record a "
                    + "start and a stop."
            ),
            AccelerometerFinding.Follows
                when Math.Abs(percent) - (100 * scale.Spread) <= settings.ScaleTolerancePercent => null,
            AccelerometerFinding.Follows => Finding.Must(
                $"[inertial] {scale.Key} has {scale.Mps2PerUnit:G3} m/s2 per unit, {percent:+0;-0} % from "
                    + "mps2_per_unit, which is "
                    + "beyond scale_tolerance_percent. odometry calibrate gives the value to set."
            ),
            _ => Finding.Must($"[inertial] {scale.Key} {AccelerometerAdvice.Objection(scale.Finding)}"),
        };
    }
}
