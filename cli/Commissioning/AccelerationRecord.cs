using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.Cli.Commissioning;

/// <summary>Keeps each cycle's measured speeds beside the accelerometers' readings, to cut into windows.</summary>
internal sealed class AccelerationRecord
{
    /// <summary>Three seconds average out the sway of the body, and the ripple of a tram's drive.</summary>
    public const int WindowSeconds = 3;

    private const int WindowCycles = WindowSeconds * CycleSamples.CyclesPerSecond;
    private const int StepCycles = CycleSamples.CyclesPerSecond / 2;

    /// <summary>A channel may miss a cycle now and then. A longer gap hides what the speed has done.</summary>
    private const int LeastMeasuredCycles = 9 * WindowCycles / 10;

    /// <summary>
    /// A channel's estimate lags while the acceleration changes, so the two halves of a window must agree to this. It
    /// is three times their noise.
    /// </summary>
    private const double SteadyMps2 = 0.3;

    /// <summary>The first two hours hold starts and stops enough, and keep the memory bounded.</summary>
    private const int MaxCycles = 2 * 3600 * CycleSamples.CyclesPerSecond;

    private readonly List<Cycle> cycles = [];
    private double metres;

    public void Add(CycleSamples samples, ChannelReading a, ChannelReading b)
    {
        if (cycles.Count == MaxCycles)
        {
            return;
        }

        bool standing = b.Status == ChannelStatus.Standstill && a.Status != ChannelStatus.Measuring;
        double? Speed(ChannelReading channel) =>
            channel.Status == ChannelStatus.Measuring ? channel.Speed.EstimateMps
            : standing ? 0
            : null;

        double fasterMps = Math.Max(Math.Abs(a.Speed.EstimateMps), Math.Abs(b.Speed.EstimateMps));
        metres += fasterMps * CycleSamples.CycleSeconds;
        cycles.Add(
            new Cycle(
                metres,
                Speed(a),
                Speed(b),
                Mean(samples[CycleSamples.RowOfAccelerometerA]),
                Mean(samples[CycleSamples.RowOfAccelerometerB])
            )
        );
    }

    /// <summary>One accelerometer's windows, against each channel that has measured in them.</summary>
    /// <param name="accelerometer">Which one.</param>
    /// <param name="scaleA">The true speed over channel A's; null to leave that channel out.</param>
    /// <param name="scaleB">The same for channel B.</param>
    public List<AccelerationWindow> Windows(Sensors accelerometer, double? scaleA, double? scaleB)
    {
        Func<Cycle, double?>[] speeds = [cycle => scaleA * cycle.MpsOfA, cycle => scaleB * cycle.MpsOfB];
        Func<Cycle, double?> reading =
            accelerometer == Sensors.AccelerometerA ? cycle => cycle.ReadingOfA : cycle => cycle.ReadingOfB;
        List<AccelerationWindow> windows = [];
        for (int end = WindowCycles; end <= cycles.Count; end += StepCycles)
        {
            windows.AddRange(speeds.Select(speed => Window(end, speed, reading)).OfType<AccelerationWindow>());
        }

        return windows;
    }

    private static double? Mean(ReadOnlySpan<float> row) =>
        TensorPrimitives.Average(row) is var mean && float.IsFinite(mean) ? mean : null;

    /// <summary>
    /// Fits a line to the speed, and one to the reading's integral over the same cycles. Both slopes are then the same
    /// weighted mean of the acceleration.
    /// </summary>
    private static (double Mps2, double Reading) Slopes(List<(double Seconds, double Mps, double Integral)> points)
    {
        double middle = points.Average(point => point.Seconds);
        double squares = points.Sum(point => Math.Pow(point.Seconds - middle, 2));
        return (
            points.Sum(point => (point.Seconds - middle) * point.Mps) / squares,
            points.Sum(point => (point.Seconds - middle) * point.Integral) / squares
        );
    }

    /// <summary>Null unless the reading is whole, the speed is measured and the acceleration is steady.</summary>
    private AccelerationWindow? Window(int end, Func<Cycle, double?> speed, Func<Cycle, double?> reading)
    {
        List<(double Seconds, double Mps, double Integral)> points = [];
        double integral = 0;
        for (int i = end - WindowCycles; i < end; i++)
        {
            if (reading(cycles[i]) is not double value)
            {
                return null;
            }

            integral += value * CycleSamples.CycleSeconds;
            if (speed(cycles[i]) is double mps)
            {
                points.Add((i * CycleSamples.CycleSeconds, mps, integral));
            }
        }

        if (points.Count < LeastMeasuredCycles)
        {
            return null;
        }

        (double earlyMps2, _) = Slopes(points[..(points.Count / 2)]);
        (double lateMps2, _) = Slopes(points[(points.Count / 2)..]);
        (double mps2, double meanReading) = Slopes(points);
        double middleMetres = cycles[end - (WindowCycles / 2)].Metres;
        return Math.Abs(lateMps2 - earlyMps2) <= SteadyMps2
            ? new AccelerationWindow(end * CycleSamples.CycleSeconds, middleMetres, mps2, meanReading)
            : null;
    }

    /// <summary>A speed is null where the channel has not measured, and a reading where samples are lost.</summary>
    private readonly record struct Cycle(
        double Metres,
        double? MpsOfA,
        double? MpsOfB,
        double? ReadingOfA,
        double? ReadingOfB
    );
}
