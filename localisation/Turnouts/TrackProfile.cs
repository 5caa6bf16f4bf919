using System.Numerics.Tensors;
using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Turnouts;

/// <summary>
/// Hensel's virtual sensors on a stretch of plain track: the power signature, and the sleepers, which give a count and
/// a pitch.
/// </summary>
/// <param name="Power">The logarithm of the signal's power, a value for each step.</param>
/// <param name="Sleepers">The place of each sleeper, in metres from the start.</param>
internal sealed record TrackProfile(float[] Power, float[] Sleepers)
{
    public const double StepMetres = StepCells * Trail.CellMetres;
    private const int StepCells = 5;

    /// <summary>
    /// 1.25 m under a Hann window hold two sleepers, so the power shows how they differ and not where each lies.
    /// </summary>
    private const int WindowCells = 37;

    /// <summary>
    /// The fewest gaps that give a pitch: an empirical margin against the scatter of single sleepers.
    /// </summary>
    private const int LeastGaps = 20;

    public double Metres => Power.Length * StepMetres;

    public static TrackProfile Of(float[] signal)
    {
        float[] power = Smooth([.. signal.Select(value => value * value)], WindowCells);

        // The differential coil gives a fastener's slope, so the running sum peaks once at each. Removing its trend
        // leaves those peaks.
        float sum = 0;
        float[] steel = [.. signal.Select(value => sum += value)];
        float[] peaks = Smooth(steel, 9);
        TensorPrimitives.Subtract(peaks, Smooth(steel, 25), peaks);
        return new TrackProfile(
            [
                .. Enumerable
                    .Range(0, signal.Length / StepCells)
                    .Select(i => MathF.Log(power[(i * StepCells) + (StepCells / 2)] + float.Epsilon)),
            ],
            [
                .. Enumerable
                    .Range(1, Math.Max(0, signal.Length - 2))
                    .Where(i => peaks[i - 1] <= 0 && peaks[i] > 0)
                    .Select(i => (float)((i - (peaks[i] / (peaks[i] - peaks[i - 1]))) * Trail.CellMetres)),
            ]
        );
    }

    public TrackProfile Reversed() =>
        new([.. Power.Reverse()], [.. Sleepers.Reverse().Select(place => (float)Metres - place)]);

    public TrackProfile Slice(int from, int count) =>
        new(
            Power[from..(from + count)],
            [
                .. Sleepers
                    .Select(place => place - (float)(from * StepMetres))
                    .Where(place => place >= 0 && place < count * StepMetres),
            ]
        );

    /// <summary>
    /// The mean of the middle half of the gaps, which a missed or a doubled sleeper does not move; null with too few.
    /// </summary>
    public double? PitchMetres()
    {
        float[] gaps = [.. Sleepers.Zip(Sleepers.Skip(1), (a, b) => b - a).Order()];
        return gaps.Length < LeastGaps ? null : gaps[(gaps.Length / 4)..^(gaps.Length / 4)].Average();
    }

    /// <summary>
    /// The correlation of the two power signatures, each clipped so that one turnout or one odd fastener cannot decide
    /// it.
    /// </summary>
    public static double Likeness(ReadOnlySpan<float> one, ReadOnlySpan<float> other) =>
        TensorPrimitives.CosineSimilarity<float>(Ripple(one), Ripple(other));

    private static float[] Ripple(ReadOnlySpan<float> power)
    {
        float[] ripple = Smooth(power.ToArray(), 33);
        TensorPrimitives.Subtract(power, ripple, ripple);
        TensorPrimitives.Clamp(ripple, -0.4f, 0.4f, ripple);
        return ripple;
    }

    private static float[] Smooth(float[] values, int width)
    {
        float[] window =
        [
            .. Enumerable.Range(1, width).Select(i => MathF.Pow(MathF.Sin(MathF.PI * i / (width + 1)), 2)),
        ];
        float[] smooth = new float[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int from = Math.Max(0, i - (width / 2));
            int to = Math.Min(values.Length, i + (width / 2) + 1);
            ReadOnlySpan<float> weights = window.AsSpan(from - i + (width / 2), to - from);
            smooth[i] = TensorPrimitives.Dot(values.AsSpan(from..to), weights) / TensorPrimitives.Sum(weights);
        }

        return smooth;
    }
}
