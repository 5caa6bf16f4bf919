using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// The gradient check. The rail reaches each sensor at another time and never in a step, so a jump in two sensors at
/// the same sample means that samples are missing in between. It shows in the cycle in which it happens.
/// </summary>
internal sealed class SampleGapMonitor(bool directCurrent)
{
    /// <summary>
    /// Noise passes this many times its level once in 10^9 samples, and two sensors must pass it together.
    /// </summary>
    private const double JumpFactor = 6;

    private const int LeastSensors = 2;

    /// <summary>A step spreads over four values of the fourth difference.</summary>
    private const int StepValues = 4;

    /// <summary>The level on either side of a step is taken from so many values.</summary>
    private const int LevelValues = 12;

    /// <summary>The first value that has a whole level before it, which is the first of this cycle.</summary>
    private const int FirstValue = LevelValues + StepValues;

    /// <summary>
    /// A frog at high speed and a low rate is as sudden as a gap, but stays rough afterwards. The level after a jump
    /// may be this many times the level allowed before it; the value is empirical.
    /// </summary>
    private const double RoughAfterFactor = 3;

    /// <summary>Coils that have been silent for less than 6 s may be passing hidden fasteners at speed.</summary>
    private const int StandingCycles = 120;

    /// <summary>Noise alone never spreads this many times its own level, however it is estimated.</summary>
    private const double SignalFactor = 2.5;

    /// <summary>The sensors of a pair have gains within this factor.</summary>
    private const float GainFactor = 2;

    /// <summary>Each sensor's roughness in the cycle before.</summary>
    private readonly double[] usualRoughness = new double[CycleSamples.RailSensorCount];
    private CoilMotion motion = CoilMotion.Standing;
    private int silentCycles;

    private enum CoilMotion
    {
        /// <summary>The coils have been silent for 6 s or since power-up, or are not fitted.</summary>
        Standing,
        MayBeMoving,
    }

    /// <summary>True if two of the watched sensors show a gap in this cycle.</summary>
    public bool Step(SignalView[] views, Sensors watched)
    {
        Advance(coilsHaveSignal: HasSignal(views[SensorRow.FrontCoil]) || HasSignal(views[SensorRow.RearCoil]));
        bool gap = false;
        for (int sensor = 0; sensor < views.Length && !gap; sensor++)
        {
            gap = watched.HasFlag(CycleSamples.SensorAt(sensor)) && ShowsGap(views, watched, sensor);
        }

        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            usualRoughness[sensor] = Math.Sqrt(SignalView.FourthDifferenceGain) * views[sensor].Noise;
        }

        return gap;
    }

    private static bool HasSignal(SignalView coil) => coil.Spread > SignalFactor * coil.Noise;

    private static double Level(ReadOnlySpan<float> values) =>
        values.IsEmpty ? 0 : TensorPrimitives.Norm(values) / Math.Sqrt(values.Length);

    /// <summary>Every transition of <see cref="CoilMotion"/>.</summary>
    private void Advance(bool coilsHaveSignal)
    {
        if (coilsHaveSignal)
        {
            motion = CoilMotion.MayBeMoving;
            silentCycles = 0;
        }
        else if (motion == CoilMotion.MayBeMoving && ++silentCycles >= StandingCycles)
        {
            motion = CoilMotion.Standing;
        }
    }

    private bool ShowsGap(SignalView[] views, Sensors watched, int sensor)
    {
        // Most cycles have no value large enough, and need no search.
        ReadOnlySpan<float> roughness = views[sensor].Roughness;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(roughness[FirstValue..]));
        bool mayJump = largest > JumpFactor * usualRoughness[sensor];
        for (int at = FirstValue; mayJump && at < roughness.Length; at++)
        {
            if (Jumps(views, sensor, at) && IsGap(views, watched, at))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsGap(SignalView[] views, Sensors watched, int at)
    {
        Sensors jumped = Sensors.None;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            if (watched.HasFlag(CycleSamples.SensorAt(sensor)) && Jumps(views, sensor, at))
            {
                jumped |= CycleSamples.SensorAt(sensor);
            }
        }

        return int.PopCount((int)jumped) >= LeastSensors && !IsTractionStep(views, jumped, at);
    }

    /// <summary>
    /// A direct current may switch within a sample, which steps both magnetometers alike. That is accepted only beside
    /// silent coils, where a gap could hide little distance.
    /// </summary>
    private bool IsTractionStep(SignalView[] views, Sensors jumped, int at)
    {
        if (!directCurrent || jumped != Sensors.Magnetometers || motion != CoilMotion.Standing)
        {
            return false;
        }

        float front = views[SensorRow.FrontMagnetometer].Roughness[at];
        float rear = views[SensorRow.RearMagnetometer].Roughness[at];
        return front / rear is > 1 / GainFactor and < GainFactor;
    }

    private bool Jumps(SignalView[] views, int sensor, int at)
    {
        ReadOnlySpan<float> roughness = views[sensor].Roughness;
        double allowedLevel = Math.Abs(roughness[at]) / JumpFactor;

        // A frozen sensor has no noise to compare with.
        bool aboveNoise = usualRoughness[sensor] > 0 && allowedLevel > usualRoughness[sensor];
        if (!aboveNoise)
        {
            return false;
        }

        ReadOnlySpan<float> before = roughness.Slice(at - StepValues - LevelValues, LevelValues);
        ReadOnlySpan<float> after = roughness[Math.Min(at + StepValues, roughness.Length)..];
        bool sudden = allowedLevel > Level(before);
        bool smoothAfter = RoughAfterFactor * allowedLevel > Level(after[..Math.Min(LevelValues, after.Length)]);
        return sudden && smoothAfter;
    }
}
