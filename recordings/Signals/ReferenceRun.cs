using Odometry.Contracts;
using Odometry.Recordings.Tables;

namespace Odometry.Recordings.Signals;

/// <summary>
/// A truth or a reference measurement of a run: speed over time, and the distance where the file has it.
/// </summary>
internal sealed class ReferenceRun
{
    /// <summary>Across a longer gap the speed is unknown.</summary>
    private const double MaxGapSeconds = 2.5;

    private readonly List<double> times = [];
    private readonly List<double> speeds = [];
    private readonly List<double> metres = [];

    public static ReferenceRun Load(string path)
    {
        string[] time = ["t_s", "time"];
        string[] perSecond = ["v_mps", "speed_mps"];
        string[] perHour = ["v_kmh", "speed_kmh"];
        using var table = CsvTable.Open(path, time, [.. perSecond, .. perHour]);
        ReferenceRun run = new();

        int distance = table.Column("d_m");
        (int speed, double scale) = table.Column(perSecond) is >= 0 and int column
            ? (column, 1)
            : (table.Column(perHour), 1 / 3.6);
        double? origin = null;
        foreach (double seconds in table.RowTimes(table.Column(time)))
        {
            origin ??= table.Dated ? seconds : 0;
            run.Add(seconds - origin.Value, scale * table.Number(speed), table.Number(distance));
        }

        return run.times.Count >= 2
            ? run
            : throw new InputException($"{path}: it needs at least two rows with a time and a speed");
    }

    /// <summary>Speed and distance at a time; null where the file does not cover it.</summary>
    public (double SpeedMps, double Metres)? At(double seconds)
    {
        int found = times.BinarySearch(seconds);
        int i = Math.Clamp(found < 0 ? ~found - 1 : found, 0, times.Count - 2);
        double gap = times[i + 1] - times[i];
        double share = (seconds - times[i]) / gap;
        return gap > MaxGapSeconds || share < -1e-6 || share > 1 + 1e-6
            ? null
            : (double.Lerp(speeds[i], speeds[i + 1], share), double.Lerp(metres[i], metres[i + 1], share));
    }

    private void Add(double seconds, double speedMps, double distanceMetres)
    {
        if (!double.IsNaN(speedMps) && (times.Count == 0 || seconds > times[^1]))
        {
            metres.Add(
                !double.IsNaN(distanceMetres) ? distanceMetres
                : times.Count == 0 ? 0
                : metres[^1] + ((seconds - times[^1]) * (speedMps + speeds[^1]) / 2)
            );
            times.Add(seconds);
            speeds.Add(speedMps);
        }
    }
}
