using System.Numerics;
using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// The early warning of a sample clock that changes on the run, which the channels would take for hard braking or traction. A steady line
/// of the supply then turns its phase at another rate, or leaves its place, within 0.15 s. It proves nothing: <see cref="ClockMonitor"/> does.
/// </summary>
internal sealed class HumWatch
{
    /// <summary>Two periods of 16.7 Hz, so that the neighbouring harmonics fall on zeros of the window.</summary>
    private const double WindowSeconds = 0.12;

    /// <summary>A line is steady once it has kept to its course within this share of itself for a second.</summary>
    private const double SteadyShare = 0.2;

    private const int SteadyCycles = 20;

    /// <summary>A clock that is 3 % off moves the third harmonic by more than this share in its second cycle.</summary>
    private const double BrokenShare = 0.45;

    private readonly float[] front,
        rear;
    private readonly Line[] lines;

    public HumWatch(double sampleRateHz, double supplyHz)
    {
        int count = (int)(WindowSeconds * sampleRateHz);
        (front, rear) = (new float[count], new float[count]);
        lines = [new Line(supplyHz, sampleRateHz, count), new Line(3 * supplyHz, sampleRateHz, count)];
    }

    /// <summary>Takes in a cycle of both magnetometers. True if a steady line has just broken off.</summary>
    public bool Step(ReadOnlySpan<float> frontSamples, ReadOnlySpan<float> rearSamples, bool usable)
    {
        Push(front, frontSamples);
        Push(rear, rearSamples);
        bool broken = false;
        foreach (Line line in lines)
        {
            broken |= line.Step(front, rear, frontSamples.Length, usable);
        }

        return broken;
    }

    private static void Push(float[] window, ReadOnlySpan<float> samples)
    {
        window.AsSpan(samples.Length).CopyTo(window);
        samples.CopyTo(window.AsSpan(^samples.Length));
    }

    private sealed class Line
    {
        private readonly float[] cosines,
            sines;
        private readonly double turnPerSample;
        private Complex lastFront,
            lastRear;
        private int steadyCycles;

        public Line(double hertz, double sampleRateHz, int count)
        {
            turnPerSample = 2 * Math.PI * hertz / sampleRateHz;
            double Hann(int i) => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / count), 2);
            cosines = [.. Enumerable.Range(0, count).Select(i => (float)(Hann(i) * Math.Cos(turnPerSample * i)))];
            sines = [.. Enumerable.Range(0, count).Select(i => (float)(-Hann(i) * Math.Sin(turnPerSample * i)))];
        }

        public bool Step(float[] front, float[] rear, int advance, bool usable)
        {
            (Complex ahead, Complex behind, Complex turn) = (
                Amplitude(front),
                Amplitude(rear),
                Complex.FromPolarCoordinates(1, turnPerSample * advance)
            );
            (Complex first, Complex second) = (ahead / (lastFront * turn), behind / (lastRear * turn));
            (lastFront, lastRear) = (ahead, behind);
            double departure = Math.Max((first - 1).Magnitude, (second - 1).Magnitude);

            // The clock moves both sensors alike and makes no line stronger. The track does neither.
            bool broken =
                steadyCycles >= SteadyCycles
                && usable
                && departure > BrokenShare
                && (first - second).Magnitude < departure / 3
                && first.Magnitude < 1.1;

            // One cycle may pass between steady and broken, while the change enters the window.
            steadyCycles =
                !usable ? 0
                : departure < SteadyShare ? Math.Min(steadyCycles + 1, SteadyCycles + 1)
                : steadyCycles > SteadyCycles ? SteadyCycles
                : 0;
            return broken;
        }

        private Complex Amplitude(float[] window) =>
            new(TensorPrimitives.Dot<float>(window, cosines), TensorPrimitives.Dot<float>(window, sines));
    }
}
