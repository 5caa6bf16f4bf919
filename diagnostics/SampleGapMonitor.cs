using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>What a cycle shows of lost samples, in rising order of weight.</summary>
internal enum SampleGap
{
    None,

    /// <summary>A jump that has another likely cause. The bounds allow for a gap, and no fault is raised.</summary>
    Possible,
    Seen,
}

/// <summary>
/// The gradient check. The rail reaches each sensor at another time and never in a step, so a jump in two sensors at
/// the same sample means that samples are missing in between, unless a shock or the traction current has
/// reached both at once. It shows in the cycle in which it happens.
/// </summary>
internal sealed class SampleGapMonitor(bool fieldMayStep)
{
    /// <summary>
    /// Noise passes this many times its level once in 10^9 samples, and two sensors must pass it together.
    /// </summary>
    private const double JumpFactor = 6;

    private const int LeastSensors = 2;

    private const int StepValues = JumpShape.Values;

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

    /// <summary>
    /// A jump shows from 17 times the noise. In a coil whose signal is this far above its noise, a gap is smaller than
    /// that once in 30 times, and in both coils once in 1,000.
    /// </summary>
    private const double WitnessFactor = 300;

    /// <summary>The usual roughness is a mean over at least so many samples, or chance would make it too low.</summary>
    private const int UsualSamples = 100;

    /// <summary>Each sensor's roughness in the cycle before, or in several at a low rate.</summary>
    private readonly double[] usualRoughness = new double[CycleSamples.RailSensorCount];
    private CoilMotion motion = CoilMotion.Standing;
    private int silentCycles;
    private int seenSamples;

    private enum CoilMotion
    {
        /// <summary>The coils have been silent for 6 s or since power-up, or are not fitted.</summary>
        Standing,
        MayBeMoving,
    }

    /// <summary>What the watched sensors show in this cycle.</summary>
    public SampleGap Step(SignalView[] views, Sensors watched)
    {
        Advance(coilsHaveSignal: HasSignal(views[SensorRow.FrontCoil]) || HasSignal(views[SensorRow.RearCoil]));
        SampleGap gap = SampleGap.None;
        int count = 0;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            count = Math.Max(count, views[sensor].Roughness.Length - FirstValue);
            if (seenSamples >= UsualSamples && watched.HasFlag(CycleSamples.SensorAt(sensor)))
            {
                gap = Graver(gap, Search(views, watched, sensor));
            }
        }

        seenSamples = Math.Min(seenSamples + count, UsualSamples);
        double weight = count < seenSamples ? (double)count / seenSamples : 1;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            double power = SignalView.FourthDifferenceGain * views[sensor].Noise * views[sensor].Noise;
            usualRoughness[sensor] = Math.Sqrt((weight * power) + ((1 - weight) * Math.Pow(usualRoughness[sensor], 2)));
        }

        return gap;
    }

    private static SampleGap Graver(SampleGap one, SampleGap other) => one > other ? one : other;

    /// <summary>Whether both sensors of a pair have jumped the same way, and about as far.</summary>
    private static bool Alike(SignalView[] views, int front, int at)
    {
        SignalView rear = views[SensorRow.PartnerOf(front)];
        bool sameWay = views[front].Roughness[at] * rear.Roughness[at] > 0;
        return sameWay
            && JumpShape.Peak(views[front], at) / JumpShape.Peak(rear, at) is > 1 / GainFactor and < GainFactor;
    }

    private static bool HasSignal(SignalView coil) => coil.Spread > SignalFactor * coil.Noise && !coil.Silent;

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

    private SampleGap Search(SignalView[] views, Sensors watched, int sensor)
    {
        // Most cycles have no value large enough, and need no search.
        ReadOnlySpan<float> roughness = views[sensor].Roughness;
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude(roughness[FirstValue..]));
        bool mayJump = largest > JumpFactor * usualRoughness[sensor];
        SampleGap gap = SampleGap.None;
        for (int at = FirstValue; mayJump && at < roughness.Length; at++)
        {
            if (Jumps(views, sensor, at))
            {
                gap = Graver(gap, Judge(views, watched, at));
            }
        }

        return gap;
    }

    private SampleGap Judge(SignalView[] views, Sensors watched, int at)
    {
        Sensors jumped = Sensors.None;
        bool torn = false;
        bool cutShort = false;
        for (int sensor = 0; sensor < views.Length; sensor++)
        {
            if (watched.HasFlag(CycleSamples.SensorAt(sensor)) && Jumps(views, sensor, at))
            {
                jumped |= CycleSamples.SensorAt(sensor);
                torn |= JumpShape.IsStep(views[sensor], at);
                cutShort |= JumpShape.IsCutShort(views[sensor], at);
            }
        }

        if (int.PopCount((int)jumped) < LeastSensors)
        {
            return SampleGap.None;
        }

        bool onlyBent = !torn && !cutShort;
        if (jumped == Sensors.Coils && Alike(views, SensorRow.FrontCoil, at) && !torn)
        {
            // A rail joint shakes both coils. Where its shape does not show yet, the field must be there to deny a gap.
            return onlyBent || watched.HasFlag(Sensors.Magnetometers) ? SampleGap.None : SampleGap.Possible;
        }

        if (jumped == Sensors.Magnetometers && Alike(views, SensorRow.FrontMagnetometer, at))
        {
            return onlyBent ? SampleGap.None : JudgeCommonStep(views, watched, at);
        }

        // Sensors that are sampled one after the other catch different parts of a step, so it need not look alike.
        bool mayBeTraction = fieldMayStep && jumped == Sensors.Magnetometers;
        return onlyBent || mayBeTraction ? SampleGap.Possible : SampleGap.Seen;
    }

    /// <summary>
    /// A direct current, or a change of the traction system, may step both magnetometers alike within a sample. So may
    /// a gap. That is ruled out where it could hide little distance, or where the coils would have shown it.
    /// </summary>
    private SampleGap JudgeCommonStep(SignalView[] views, Sensors watched, int at)
    {
        if (!fieldMayStep)
        {
            return SampleGap.Seen;
        }

        bool coilsDeny =
            watched.HasFlag(Sensors.Coils)
            && Denies(views, SensorRow.FrontCoil, at)
            && Denies(views, SensorRow.RearCoil, at);
        return motion == CoilMotion.Standing || coilsDeny ? SampleGap.None : SampleGap.Possible;
    }

    /// <summary>Whether a coil runs on smoothly, with a signal in which a gap would show.</summary>
    private bool Denies(SignalView[] views, int coil, int at)
    {
        double usualNoise = usualRoughness[coil] / Math.Sqrt(SignalView.FourthDifferenceGain);
        bool smooth = JumpShape.Peak(views[coil], at - 1) < JumpFactor * usualRoughness[coil];
        return smooth && views[coil].Spread > WitnessFactor * usualNoise;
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
