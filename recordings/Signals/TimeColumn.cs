using Odometry.Contracts;

namespace Odometry.Recordings.Signals;

/// <summary>
/// Turns the time stamps of a table into a sample rate, and then says for each row how many samples are missing before
/// it.
/// </summary>
internal sealed class TimeColumn
{
    /// <summary>
    /// The rate comes from this many rows at the start, so that the rest of the file cannot change an earlier result.
    /// </summary>
    public const int RateRows = 20_000;

    public const double MaxGapSeconds = 3600;

    /// <summary>
    /// The stamps may run this much faster or slower than the rate at the start. More would scale the speed noticeably.
    /// </summary>
    private const double MaxDrift = 0.002;

    private readonly double toleranceSamples;
    private double origin = double.NaN;
    private double drift;
    private long next;

    public TimeColumn(IReadOnlyList<double> firstSeconds, double? statedHz, string name)
    {
        (int Row, double Seconds)[] stamps =
        [
            .. firstSeconds.Select((seconds, row) => (row, seconds)).Where(stamp => !double.IsNaN(stamp.seconds)),
        ];
        double[] steps =
        [
            .. stamps.Zip(stamps.Skip(1), (a, b) => b.Seconds - a.Seconds).Where(step => step > 0).Order(),
        ];
        if (steps.Length == 0)
        {
            throw new InputException($"{name}: the time column needs at least two rising times to give a sample rate");
        }

        // Stamps that are coarser than the samples repeat all the time; otherwise a repeat is a defect, like a gap.
        double usual = steps[steps.Length / 2];
        bool coarse = steps.Length < 0.9 * (stamps.Length - 1);
        double seconds = 0;
        double rows = 0;
        int runs = 1;
        foreach (((int Row, double Seconds) a, (int Row, double Seconds) b) in stamps.Zip(stamps.Skip(1)))
        {
            double step = b.Seconds - a.Seconds;
            bool regular =
                b.Row == a.Row + 1
                && (coarse ? step >= 0 : step > 0)
                && step < Math.Max(1.6 * usual, 1.01 * steps[(int)(0.9 * (steps.Length - 1))]);
            (seconds, rows, runs) = regular ? (seconds + step, rows + 1, runs) : (seconds, rows, runs + 1);
        }

        double resolution = coarse ? usual : steps[(int)(0.9 * (steps.Length - 1))] - steps[steps.Length / 10];
        double measured = rows / seconds;
        double uncertainty = measured * ((Math.Sqrt(runs) * resolution / seconds) + 1e-5);
        if (statedHz is double stated && !(Math.Abs(stated - measured) <= uncertainty + (MaxDrift * stated)))
        {
            throw new InputException(
                $"{name}: the time column gives {measured:0.##} Hz, but the configuration has [recording] sample_rate_hz = {stated}"
            );
        }

        SampleRateHz = statedHz ?? Roundest(measured, uncertainty);
        toleranceSamples = 0.5 + (resolution * SampleRateHz);
    }

    public double SampleRateHz { get; }

    /// <summary>How many samples are missing before a row; negative if its time has been taken already.</summary>
    /// <exception cref="FormatException">The time cannot belong to this recording.</exception>
    public long MissingBefore(double seconds)
    {
        origin = double.IsNaN(origin) ? seconds - (next / SampleRateHz) : origin;
        double ahead = double.IsNaN(seconds) ? 0 : ((seconds - origin) * SampleRateHz) - next - drift;
        if (ahead < -SampleRateHz || ahead > MaxGapSeconds * SampleRateHz)
        {
            throw new FormatException($"the time jumps by {ahead / SampleRateHz:0.###} s; split the recording there");
        }

        long missing = Math.Abs(ahead) <= toleranceSamples ? 0 : (long)Math.Round(ahead);
        drift += missing == 0 ? 0.05 * ahead : 0;
        next += missing < 0 ? 0 : missing + 1;
        return Math.Abs(drift) <= (2 * toleranceSamples) + (MaxDrift * next)
            ? missing
            : throw new FormatException(
                $"the times no longer fit the {SampleRateHz} Hz of the first rows; the rate must be constant"
            );
    }

    /// <summary>ADCs run at round rates, and rounded stamps only come close.</summary>
    private static double Roundest(double hertz, double uncertainty)
    {
        foreach (double step in (ReadOnlySpan<double>)[100, 25, 1])
        {
            double round = Math.Round(hertz / step) * step;
            if (round > 0 && Math.Abs(round - hertz) <= uncertainty)
            {
                return round;
            }
        }

        return hertz;
    }
}
