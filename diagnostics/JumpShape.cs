namespace Odometry.Diagnostics;

/// <summary>
/// Tells a step from a bend. Lost samples tear a signal: one change from sample to sample stands out from those on both
/// sides. What has passed through a bracket or a sensor's low-pass stays in one piece, however sharply it turns.
/// </summary>
internal static class JumpShape
{
    /// <summary>A step of 1 gives these many values of the fourth difference: 1, -3, 3 and -1.</summary>
    public const int Values = 4;

    /// <summary>So the peak is three times the step. The rest is a margin for noise.</summary>
    private const double PeakOverStep = 4.5;

    /// <summary>A step stands this many times further out than the changes beside it differ among themselves.</summary>
    private const double StandOutFactor = 2;

    /// <summary>Whether the cycle ends too soon after this value of the roughness to show the shape.</summary>
    public static bool IsCutShort(SignalView view, int at) => at + Values >= view.Roughness.Length;

    /// <summary>The largest magnitude of the roughness in a jump that begins at this value.</summary>
    public static float Peak(SignalView view, int at)
    {
        float peak = 0;
        foreach (float value in view.Roughness[at..Math.Min(at + Values, view.Roughness.Length)])
        {
            peak = Math.Max(peak, Math.Abs(value));
        }

        return peak;
    }

    /// <summary>Whether the samples behind this value of the roughness have a step.</summary>
    public static bool IsStep(SignalView view, int at)
    {
        ReadOnlySpan<float> x = view.Samples;
        double leastStep = Peak(view, at) / PeakOverStep;
        for (int i = at + 1; i <= at + Values && i + 2 < x.Length; i++)
        {
            double change = x[i] - x[i - 1];
            double before = x[i - 1] - x[i - 2];
            double after = x[i + 1] - x[i];
            double step = Math.Max(change - Math.Max(before, after), Math.Min(before, after) - change);
            double bendBefore = Math.Abs(before - (x[i - 2] - x[i - 3]));
            double bendAfter = Math.Abs(x[i + 2] - x[i + 1] - after);
            double beside = Math.Max(Math.Abs(after - before) / StandOutFactor, Math.Max(bendBefore, bendAfter));
            if (step > leastStep && step > StandOutFactor * beside)
            {
                return true;
            }
        }

        return false;
    }
}
