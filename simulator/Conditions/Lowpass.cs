using System.Runtime.Intrinsics;

namespace Odometry.Simulator.Conditions;

/// <summary>Four Butterworth low-passes side by side, each with its own corner, by the bilinear transform.</summary>
internal sealed class Lowpass
{
    /// <summary>The transform needs a corner below half the sample rate.</summary>
    private const double HighestCorner = 0.45;

    private readonly Section[] sections;

    public Lowpass(int order, double sampleRateHz, params double[] cornersHz)
    {
        Vector256<double> k = Vector256.Create([
            .. cornersHz.Select(hz => Math.Tan(Math.PI * Math.Min(hz / sampleRateHz, HighestCorner))),
        ]);
        sections = order switch
        {
            1 => [Section.FirstOrder(k)],
            2 => [Section.SecondOrder(k, Math.Sqrt(2))],
            4 => [Section.SecondOrder(k, 2 * Math.Cos(Math.PI / 8)), Section.SecondOrder(k, 2 * Math.Sin(Math.PI / 8))],
            _ => throw new ArgumentOutOfRangeException(nameof(order), order, "The order must be 1, 2 or 4."),
        };
    }

    /// <summary>Replaces the next four values by the filters' outputs.</summary>
    public void Filter(Span<float> four)
    {
        Vector256<double> value = Vector256.WidenLower(Vector128.Create<float>(four).ToVector256());
        foreach (ref Section section in sections.AsSpan())
        {
            value = section.Filter(value);
        }

        Vector256.Narrow(value, value).GetLower().CopyTo(four);
    }

    private struct Section(
        Vector256<double> b0,
        Vector256<double> b1,
        Vector256<double> b2,
        Vector256<double> a1,
        Vector256<double> a2
    )
    {
        private Vector256<double> state1;
        private Vector256<double> state2;

        public static Section FirstOrder(Vector256<double> k)
        {
            Vector256<double> one = Vector256<double>.One;
            return new(k / (one + k), k / (one + k), default, (k - one) / (one + k), default);
        }

        public static Section SecondOrder(Vector256<double> k, double damping)
        {
            Vector256<double> one = Vector256<double>.One;
            Vector256<double> square = k * k;
            Vector256<double> gain = one / (one + (damping * k) + square);
            Vector256<double> b = square * gain;
            return new(b, 2 * b, b, 2 * (square - one) * gain, (one - (damping * k) + square) * gain);
        }

        public Vector256<double> Filter(Vector256<double> value)
        {
            Vector256<double> result = (b0 * value) + state1;
            state1 = (b1 * value) - (a1 * result) + state2;
            state2 = (b2 * value) - (a2 * result);
            return result;
        }
    }
}
