using System.Numerics;

namespace Odometry.ChannelB;

/// <summary>
/// The vector loops of this channel. It has its own, so that a mistake in channel A's library cannot reach it.
/// </summary>
internal static class Kernels
{
    public static double[] HannWindow(int length) =>
        [.. Enumerable.Range(0, length).Select(i => Math.Pow(Math.Sin(Math.PI * (i + 0.5) / length), 2))];

    /// <summary>The sum of products over the length of the first span.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        }

        double sum = Vector.Sum(lanes);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Replaces each value by itself plus a multiple of the next. The last value is left over.</summary>
    public static void AddNext(Span<double> values, double factor)
    {
        int i = 0;
        for (; i < values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(values[i..]) + (factor * new Vector<double>(values[(i + 1)..]))).CopyTo(values[i..]);
        }

        for (; i < values.Length - 1; i++)
        {
            values[i] += factor * values[i + 1];
        }
    }

    /// <summary>The variance of the white noise in a slow signal: a third difference multiplies it by 20.</summary>
    public static double NoiseVariance(ReadOnlySpan<float> x)
    {
        Vector<float> lanes = Vector<float>.Zero;
        int i = 0;
        for (; i <= x.Length - 3 - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> step =
                new Vector<float>(x[(i + 3)..])
                - new Vector<float>(x[i..])
                + (3 * (new Vector<float>(x[(i + 1)..]) - new Vector<float>(x[(i + 2)..])));
            lanes += step * step;
        }

        double sum = Vector.Sum(lanes);
        for (; i < x.Length - 3; i++)
        {
            double step = x[i + 3] - x[i] + (3 * (x[i + 1] - x[i + 2]));
            sum += step * step;
        }

        return sum / (20.0 * (x.Length - 3));
    }

    public static (double Mean, double Variance) Moments(ReadOnlySpan<float> x)
    {
        Vector<float> sums = Vector<float>.Zero;
        Vector<float> squares = Vector<float>.Zero;
        Vector<float> origin = new(x[0]);
        int i = 0;
        for (; i <= x.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> value = new Vector<float>(x[i..]) - origin;
            sums += value;
            squares += value * value;
        }

        double sum = Vector.Sum(sums);
        double square = Vector.Sum(squares);
        for (; i < x.Length; i++)
        {
            double value = x[i] - x[0];
            sum += value;
            square += value * value;
        }

        double mean = sum / x.Length;
        return (x[0] + mean, Math.Max(0, (square / x.Length) - (mean * mean)));
    }
}
