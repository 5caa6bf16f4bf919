using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>What the monitors look at in one cycle of one accelerometer. Accelerations are in m/s².</summary>
/// <param name="Mean">The mean of the samples.</param>
/// <param name="Spread">Their standard deviation.</param>
/// <param name="Least">The lowest sample.</param>
/// <param name="Most">The highest sample.</param>
/// <param name="SmallestStep">The smallest change between two samples; 0 if there is none.</param>
/// <param name="Changes">How many samples differ from the one before.</param>
/// <param name="Turns">How often the signal turns from rising to falling, or back.</param>
internal readonly record struct AccelerometerView(
    double Mean,
    double Spread,
    double Least,
    double Most,
    double SmallestStep,
    int Changes,
    int Turns
)
{
    /// <summary>
    /// A signal that spans no more than so many steps is coarsely digitised. It may rest on one value, or share its
    /// extremes, without any fault.
    /// </summary>
    private const int CoarseSteps = 8;

    public double Span => Most - Least;

    public bool IsFinelyResolved => Span > CoarseSteps * SmallestStep;

    /// <summary>Null if a sample is lost.</summary>
    public static AccelerometerView? Of(ReadOnlySpan<float> samples, double mps2PerUnit)
    {
        if (TensorPrimitives.SumOfMagnitudes(samples) is not < SignalDiagnostics.LargestSample)
        {
            return null;
        }

        double sum = samples[0];
        float smallest = float.MaxValue;
        float lastStep = 0;
        int changes = 0;
        int turns = 0;
        for (int i = 1; i < samples.Length; i++)
        {
            sum += samples[i];
            float step = samples[i] - samples[i - 1];
            if (step != 0)
            {
                changes++;
                turns += Math.Sign(step) == -Math.Sign(lastStep) ? 1 : 0;
                smallest = Math.Min(smallest, Math.Abs(step));
                lastStep = step;
            }
        }

        return new AccelerometerView(
            mps2PerUnit * sum / samples.Length,
            Math.Abs(mps2PerUnit) * TensorPrimitives.StdDev(samples),
            mps2PerUnit * TensorPrimitives.Min(samples),
            mps2PerUnit * TensorPrimitives.Max(samples),
            changes == 0 ? 0 : mps2PerUnit * smallest,
            changes,
            turns
        );
    }
}
