namespace Odometry.Cli.Commissioning;

/// <summary>What a run says about one accelerometer.</summary>
internal enum AccelerometerFinding
{
    /// <summary>The measured acceleration has not changed enough to tell anything.</summary>
    TooLittleAcceleration,

    /// <summary>The acceleration has changed, and the reading has not changed in proportion.</summary>
    DoesNotFollow,
    Reversed,
    Follows,
}

/// <summary>One accelerometer, held against the measured speed. The numbers count only if it is measured.</summary>
/// <param name="Key">Its key in [inertial].</param>
/// <param name="Finding">The verdict.</param>
/// <param name="Mps2PerUnit">What a sample of 1.0 means, without the sign.</param>
/// <param name="Spread">Half the range of the middle half of the comparisons, as a share of the scale.</param>
/// <param name="OffsetMps2">What it reads at a steady speed, with the run's median gradient.</param>
internal sealed record AccelerometerScale(
    string Key,
    AccelerometerFinding Finding,
    double Mps2PerUnit = 0,
    double Spread = 0,
    double OffsetMps2 = 0
)
{
    public bool Measured => Finding is AccelerometerFinding.Follows or AccelerometerFinding.Reversed;
}

/// <summary>A few seconds of a run.</summary>
/// <param name="Seconds">When they end.</param>
/// <param name="Metres">The distance travelled by then, whichever way.</param>
/// <param name="Mps2">The acceleration by the rail sensors.</param>
/// <param name="Reading">What the accelerometer has read, in its own unit.</param>
internal readonly record struct AccelerationWindow(double Seconds, double Metres, double Mps2, double Reading);

/// <summary>
/// Finds an accelerometer's scale. A gradient reads like an acceleration, so the fit uses only changes: between two
/// windows close together, the reading changes by the scale times the change of the acceleration. The offset drops out,
/// and so does the gradient unless it has changed in between. The median of many such comparisons ignores those where
/// it has (Theil-Sen, with weights).
/// </summary>
internal static class AccelerometerFit
{
    /// <summary>A change counts if it is this many times its error: 0.3 m/s² on the spot, 1 m/s² over 95 m.</summary>
    private const double LeastChangeOverError = 10;

    /// <summary>A brake application with the seconds before and after it, or a start up to the first lock.</summary>
    private const double MaxSecondsApart = 12;

    /// <summary>Fewer would rest on one or two windows, which may be bad ones.</summary>
    private const int LeastComparisons = 50;

    /// <summary>The error of the change between two windows at the same place.</summary>
    private const double NoiseMps2 = 0.03;

    /// <summary>How much a gradient typically adds to that for each metre between them: 1 % in 100 m.</summary>
    private const double GradientMps2PerMetre = 0.001;

    /// <summary>Beyond this spread the comparisons do not agree on any scale. Noise alone gives over 1.</summary>
    private const double MaxSpread = 0.35;

    /// <summary>Fits the windows of a run, which must be in the order of time.</summary>
    public static AccelerometerScale Of(string key, IReadOnlyList<AccelerationWindow> windows)
    {
        (double Value, double Weight)[] gains = [.. Compare(windows).OrderBy(gain => gain.Value)];
        if (gains.Length < LeastComparisons)
        {
            return new AccelerometerScale(key, AccelerometerFinding.TooLittleAcceleration);
        }

        double unitsPerMps2 = Quantile(gains, 0.5);
        double halfRange = (Quantile(gains, 0.75) - Quantile(gains, 0.25)) / 2;
        if (halfRange >= MaxSpread * Math.Abs(unitsPerMps2))
        {
            return new AccelerometerScale(key, AccelerometerFinding.DoesNotFollow);
        }

        double size = Math.Abs(unitsPerMps2);
        double[] offsets =
        [
            .. windows.Select(window => (window.Reading - (unitsPerMps2 * window.Mps2)) / size).Order(),
        ];
        AccelerometerFinding finding = unitsPerMps2 < 0 ? AccelerometerFinding.Reversed : AccelerometerFinding.Follows;
        return new AccelerometerScale(key, finding, 1 / size, halfRange / size, offsets[offsets.Length / 2]);
    }

    /// <summary>The change of the reading for each m/s², weighted by the inverse of its variance.</summary>
    private static IEnumerable<(double Value, double Weight)> Compare(IReadOnlyList<AccelerationWindow> windows)
    {
        for (int i = 0; i < windows.Count; i++)
        {
            AccelerationWindow first = windows[i];
            for (int j = i + 1; j < windows.Count && windows[j].Seconds - first.Seconds <= MaxSecondsApart; j++)
            {
                AccelerationWindow second = windows[j];
                double changeMps2 = second.Mps2 - first.Mps2;
                double errorMps2 = double.Hypot(NoiseMps2, GradientMps2PerMetre * (second.Metres - first.Metres));
                bool overlap = second.Seconds - first.Seconds < AccelerationRecord.WindowSeconds;
                if (!overlap && Math.Abs(changeMps2) >= LeastChangeOverError * errorMps2)
                {
                    yield return ((second.Reading - first.Reading) / changeMps2, Math.Pow(changeMps2 / errorMps2, 2));
                }
            }
        }
    }

    private static double Quantile((double Value, double Weight)[] sorted, double share)
    {
        double left = share * sorted.Sum(item => item.Weight);
        foreach ((double value, double weight) in sorted)
        {
            left -= weight;
            if (left <= 0)
            {
                return value;
            }
        }

        return sorted[^1].Value;
    }
}
