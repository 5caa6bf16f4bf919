using Odometry.Contracts;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>The sensors' noise, the faults of the electronics, and a 16-bit ADC.</summary>
internal sealed class Adc(Scenario scenario)
{
    private const float FullScale = 32768;

    /// <summary>What an input shows with no sensor behind it.</summary>
    private const float OwnNoise = 1.5e-4f;

    private readonly Dice dice = Dice.For(scenario.Seed, "converter");
    private readonly Dice accelerometerDice = Dice.For(scenario.Seed, "accelerometer noise");
    private readonly double mps2PerUnit = scenario.Configuration.Inertial?.Mps2PerUnit ?? 1;
    private readonly float[] noise =
    [
        (float)scenario.Sensors.CoilNoise,
        (float)scenario.Sensors.CoilNoise,
        (float)scenario.Sensors.FieldNoise,
        (float)scenario.Sensors.FieldNoise,
        (float)(scenario.Inertial.A.NoiseMps2 / (scenario.Configuration.Inertial?.Mps2PerUnit ?? 1)),
        (float)(scenario.Inertial.B.NoiseMps2 / (scenario.Configuration.Inertial?.Mps2PerUnit ?? 1)),
    ];
    private readonly float[] last = new float[CycleSamples.MaxSensorCount];
    private readonly InjectedFault[] faults = [.. scenario.Faults];
    private readonly float[] buffer = new float[
        scenario.Configuration.SamplesPerFrame
            * (int)
                scenario
                    .Faults.Where(fault => fault.Kind == FaultKind.RepeatedBuffer)
                    .Sum(fault => fault.Size * scenario.SampleRateHz)
    ];
    private readonly SensorBands? bands = scenario.Bandwidth is { } band ? new(band, scenario.SampleRateHz) : null;
    private int bufferAt;

    /// <summary>Turns one frame of clean signals into samples.</summary>
    public void Convert(Span<float> frame, double recordedSeconds)
    {
        ulong bits = dice.Bits();
        ulong moreBits = frame.Length > CycleSamples.RailSensorCount ? accelerometerDice.Bits() : 0;
        Span<float> white =
        [
            noise[0] * Dice.NormalOf(bits, 0),
            noise[1] * Dice.NormalOf(bits, 1),
            noise[2] * Dice.NormalOf(bits, 2),
            noise[3] * Dice.NormalOf(bits, 3),
            noise[4] * Dice.NormalOf(moreBits, 0),
            noise[5] * Dice.NormalOf(moreBits, 1),
        ];
        Span<float> added = [white[0], white[1], white[2], white[3], white[4], white[5]];
        bands?.Filter(frame, added);
        for (int sensor = 0; sensor < frame.Length; sensor++)
        {
            frame[sensor] += added[sensor];
        }

        bool repeating = false;
        foreach (InjectedFault fault in faults)
        {
            if (recordedSeconds > fault.OnsetSeconds)
            {
                Spoil(frame, white, added, fault, recordedSeconds - Math.Max(0, fault.OnsetSeconds));
                repeating |= fault.Kind == FaultKind.RepeatedBuffer;
            }
        }

        for (int sensor = 0; sensor < frame.Length; sensor++)
        {
            frame[sensor] =
                float.ClampNative(MathF.Round(frame[sensor] * FullScale), -FullScale, FullScale - 1) / FullScale;
        }

        if (buffer.Length > 0)
        {
            Span<float> stored = buffer.AsSpan(bufferAt, frame.Length);
            (repeating ? stored : frame).CopyTo(repeating ? frame : stored);
            bufferAt = (bufferAt + frame.Length) % buffer.Length;
        }

        frame.CopyTo(last);
    }

    private void Spoil(
        Span<float> frame,
        ReadOnlySpan<float> white,
        ReadOnlySpan<float> added,
        InjectedFault fault,
        double sinceSeconds
    )
    {
        int own = fault.Sensor;
        int partner = fault.Sensor ^ 1;
        switch (fault.Kind)
        {
            case FaultKind.Dead:
                bool magnetometer = Sensors.Magnetometers.HasFlag(CycleSamples.SensorAt(own));
                frame[own] = white[own] * Math.Min(OwnNoise / noise[own], magnetometer ? 2 : 0.2f);
                break;
            case FaultKind.Stuck:
                frame[own] = last[own];
                break;
            case FaultKind.Saturated or FaultKind.MisScaled:
                frame[own] *= (float)fault.Size;
                break;
            case FaultKind.Noisy:
                frame[own] += added[own] * (float)(fault.Size - 1);
                break;
            case FaultKind.Copied:
                frame[own] = frame[partner] + (fault.Size == 0 ? 0 : added[own] - added[partner]);
                break;
            case FaultKind.Swapped:
                (frame[own], frame[partner]) = (frame[partner], frame[own]);
                break;
            case FaultKind.Offset:
                frame[own] += (float)(fault.Size / mps2PerUnit);
                break;
            case FaultKind.OffsetRamp:
                frame[own] += (float)(fault.Size * Math.Max(0, sinceSeconds) / mps2PerUnit);
                break;
            case FaultKind.Reversed:
                frame[own] = -frame[own];
                break;
            default:
                break;
        }
    }
}
