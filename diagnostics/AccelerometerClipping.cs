using System.Numerics.Tensors;

namespace Odometry.Diagnostics;

/// <summary>
/// Finds the cycles in which an accelerometer is at the end of its range. A flat top alone is no proof, since a held or
/// coarse signal has one in every cycle.
/// </summary>
/// <param name="serviceMps2">The most that a healthy one reads within the vehicle's limits.</param>
internal sealed class AccelerometerClipping(double serviceMps2)
{
    /// <summary>A free peak takes its value once, and by chance twice.</summary>
    private const int FlatSamples = 3;

    /// <summary>Vibration that a limit cuts off keeps coming back to it. A level stretch is a single visit.</summary>
    private const int LeastVisits = 3;

    /// <summary>Free vibration spends a few per cent of a cycle at its extreme, even in coarse steps.</summary>
    private const double ClippedShare = 0.25;

    /// <summary>
    /// Interpolation hides how coarse a signal is. This is four steps of an 8-bit converter with a range of ±2 g.
    /// </summary>
    private const double LeastSpanMps2 = 0.6;

    private double highestMps2 = serviceMps2;
    private double lowestMps2 = -serviceMps2;

    /// <summary>True if this cycle is clipped.</summary>
    public bool Step(ReadOnlySpan<float> samples, AccelerometerView view)
    {
        highestMps2 = Math.Max(highestMps2, view.Most);
        lowestMps2 = Math.Min(lowestMps2, view.Least);
        return IsLimit(samples, view, TensorPrimitives.Max(samples), isRecord: view.Most >= highestMps2)
            || IsLimit(samples, view, TensorPrimitives.Min(samples), isRecord: view.Least <= lowestMps2);
    }

    /// <summary>Whether one of the cycle's two extremes is the end of the range.</summary>
    /// <param name="samples">The cycle.</param>
    /// <param name="view">Its figures.</param>
    /// <param name="extreme">Its highest or its lowest sample.</param>
    /// <param name="isRecord">Whether that lies beyond service, and no sample has ever passed it.</param>
    private static bool IsLimit(ReadOnlySpan<float> samples, AccelerometerView view, float extreme, bool isRecord)
    {
        int flat = samples.Count(extreme);
        if (isRecord && flat >= FlatSamples)
        {
            return true;
        }

        // A range that has shrunk into the service range shows only by the vibration that it cuts off.
        bool vibrates = view.Span > LeastSpanMps2 && view.IsFinelyResolved;
        bool held = view.Changes < (samples.Length - flat) * 3 / 4;
        bool flatTopped = flat >= ClippedShare * samples.Length;
        return vibrates && !held && flatTopped && Visits(samples, extreme) >= LeastVisits;
    }

    private static int Visits(ReadOnlySpan<float> samples, float value)
    {
        int visits = samples[0] == value ? 1 : 0;
        for (int i = 1; i < samples.Length; i++)
        {
            visits += samples[i] == value && samples[i - 1] != value ? 1 : 0;
        }

        return visits;
    }
}
