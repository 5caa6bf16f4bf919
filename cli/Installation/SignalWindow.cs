using System.Numerics;
using FftFlat;
using Odometry.Cli.Commissioning;
using Odometry.Contracts;

namespace Odometry.Cli.Installation;

/// <summary>The last second or two of every input with the speeds during it, and their spectra.</summary>
internal sealed class SignalWindow
{
    /// <summary>The mean square of the Hann window over its squared mean: the bins that a line's power fills.</summary>
    public const double NoiseBins = 1.5;

    /// <summary>More than any transit that is analysed: the longest spacing at the lowest speed.</summary>
    private const double LongestShiftSeconds = 0.75;

    private readonly float[][] rings;
    private readonly double[] hann;
    private readonly double[] buffer;
    private readonly RealFourierTransform transform;
    private readonly Queue<double?> speeds = new();
    private readonly int cycles;
    private long written;
    private long lastWindowEnd;

    public SignalWindow(double sampleRateHz, int rows)
    {
        SampleRateHz = sampleRateHz;
        Length = (int)BitOperations.RoundUpToPowerOf2((uint)sampleRateHz);
        rings = [.. Enumerable.Range(0, rows).Select(_ => new float[2 * Length])];
        hann = [.. Enumerable.Range(0, Length).Select(n => 0.5 - (0.5 * Math.Cos(2 * Math.PI * n / Length)))];
        buffer = new double[Length + 2];
        transform = new RealFourierTransform(Length);
        cycles = (int)Math.Ceiling(Seconds / CycleSamples.CycleSeconds);
    }

    public double SampleRateHz { get; }

    public int Length { get; }

    public double Seconds => Length / SampleRateHz;

    public double BinHz => SampleRateHz / Length;

    /// <summary>The lowest and the highest signed speed in the window; null if one was unknown.</summary>
    public Interval? SpeedMps => speeds.Contains(null) ? null : new Interval(speeds.Min()!.Value, speeds.Max()!.Value);

    public double MeanMps => speeds.Average() ?? 0;

    /// <summary>The line through the known speeds, over the seconds since the window's start.</summary>
    public WeightedLine SpeedLine() =>
        WeightedLine.Through([
            .. speeds.Select(
                (mps, cycle) => (Seconds - ((cycles - 1 - cycle) * CycleSamples.CycleSeconds), mps ?? 0, 1.0)
            ),
        ]);

    /// <summary>Adds a cycle. True each time that a window is complete that does not overlap the last one.</summary>
    public bool Add(CycleSamples samples, double? speedMps)
    {
        for (int row = 0; row < rings.Length; row++)
        {
            ReadOnlySpan<float> values = samples[row];
            for (int i = 0; i < values.Length; i++)
            {
                rings[row][(written + i) & ((2 * Length) - 1)] = values[i];
            }
        }

        written += samples.Count;
        speeds.Enqueue(speedMps);
        if (speeds.Count > cycles)
        {
            speeds.Dequeue();
        }

        if (written - lastWindowEnd < Length || written < Length + (LongestShiftSeconds * SampleRateHz))
        {
            return false;
        }

        lastWindowEnd = written;
        return true;
    }

    /// <summary>
    /// Writes the spectrum without the mean, scaled so that a tone has its RMS value. False if samples are lost.
    /// </summary>
    /// <param name="row">The input.</param>
    /// <param name="spectrum">Room for half as many bins as the window has samples.</param>
    /// <param name="earlierSeconds">For a time in the window, how much earlier to read the input.</param>
    public bool TryTransform(int row, Span<Complex> spectrum, Func<double, double>? earlierSeconds = null)
    {
        float At(long n) => rings[row][(written - Length + n) & ((2 * Length) - 1)];

        double weightedSum = 0;
        for (int n = 0; n < Length; n++)
        {
            double earlier = Math.Clamp(earlierSeconds?.Invoke(n / SampleRateHz) ?? 0, 0, LongestShiftSeconds);
            double place = n - (earlier * SampleRateHz);
            long whole = (long)Math.Floor(place);
            buffer[n] = place == whole ? At(whole) : double.Lerp(At(whole), At(whole + 1), place - whole);
            weightedSum += hann[n] * buffer[n];
        }

        double gain = Length / 2.0;
        for (int n = 0; n < Length; n++)
        {
            buffer[n] = (buffer[n] - (weightedSum / gain)) * hann[n] * Math.Sqrt(2) / gain;
        }

        transform.Forward(buffer)[..spectrum.Length].CopyTo(spectrum);
        return double.IsFinite(weightedSum);
    }
}
