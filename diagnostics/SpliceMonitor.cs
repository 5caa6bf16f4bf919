using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// The gradient check. The rail reaches each sensor at another time and never in a step, so a jump in two sensors at the same sample
/// means that samples are missing in between. It shows in the cycle in which it happens.
/// </summary>
internal sealed class SpliceMonitor(bool directCurrent)
{
    /// <summary>Noise passes this many times its level once in 10^9 samples, and two sensors must pass it together.</summary>
    public const double JumpFactor = 6;

    /// <summary>A step spreads over four values of the fourth difference; its level is taken from the values before those.</summary>
    private const int Before = 12,
        Guard = 4;

    /// <summary>Coils that have been silent for less than 6 s may be passing hidden fasteners at speed.</summary>
    public const int StandingCycles = 120;

    /// <summary>Noise alone never spreads this many times its own level, however it is estimated.</summary>
    private const double SignalFactor = 2.5;

    private readonly double[] usual = new double[CycleSamples.SensorCount];
    private long silentCycles = StandingCycles;

    public bool Step(SignalView[] views, Sensors watched)
    {
        bool spliced = false;
        silentCycles =
            views[0].Spread > SignalFactor * views[0].Noise || views[1].Spread > SignalFactor * views[1].Noise
                ? 0
                : silentCycles + 1;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            ReadOnlySpan<float> roughness = views[sensor].Roughness;
            if (
                watched.HasFlag(CycleSamples.SensorAt(sensor))
                && Math.Abs(TensorPrimitives.MaxMagnitude(roughness[(Before + Guard)..])) > JumpFactor * usual[sensor]
            )
            {
                for (int at = Before + Guard; at < roughness.Length && !spliced; at++)
                {
                    spliced = Jumps(views, sensor, at) && Joint(views, watched, at);
                }
            }
        }

        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            usual[sensor] = Math.Sqrt(70) * views[sensor].Noise;
        }

        return spliced;
    }

    private bool Joint(SignalView[] views, Sensors watched, int at)
    {
        Sensors jumped = Sensors.None;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            jumped |=
                watched.HasFlag(CycleSamples.SensorAt(sensor)) && Jumps(views, sensor, at)
                    ? CycleSamples.SensorAt(sensor)
                    : Sensors.None;
        }

        // A direct current may switch within a sample. With silent coils little way can be missing, so it gets the benefit of the doubt.
        bool traction =
            directCurrent
            && jumped == Sensors.Magnetometers
            && views[2].Roughness[at] / views[3].Roughness[at] is > 0.5f and < 2
            && silentCycles >= StandingCycles;
        return !traction && int.PopCount((int)jumped) >= 2;
    }

    private bool Jumps(SignalView[] views, int sensor, int at)
    {
        ReadOnlySpan<float> roughness = views[sensor].Roughness;
        double size = Math.Abs(roughness[at]) / JumpFactor;

        // A frog at high speed and a low rate is as sudden, but stays rough afterwards.
        ReadOnlySpan<float> after = roughness[
            Math.Min(at + Guard, roughness.Length)..Math.Min(at + Guard + Before, roughness.Length)
        ];
        return size > usual[sensor]
            && usual[sensor] > 0
            && size > Level(roughness.Slice(at - Guard - Before, Before))
            && 3 * size > Level(after);
    }

    private static double Level(ReadOnlySpan<float> values) =>
        values.IsEmpty ? 0 : TensorPrimitives.Norm(values) / Math.Sqrt(values.Length);
}
