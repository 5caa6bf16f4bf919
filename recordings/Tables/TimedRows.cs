using Odometry.Contracts;
using Odometry.Recordings.Signals;

namespace Odometry.Recordings.Tables;

/// <summary>Reads tables whose rows are events in the order of time.</summary>
internal static class TimedRows
{
    /// <summary>The names that the column of times may have.</summary>
    public static readonly string[] TimeColumn = ["t_s", "timestamp", "time", "datetime", "date_time", "utc"];

    /// <summary>
    /// Moves to each row that is not empty, and gives its time. That must be there, and not before the time of the row
    /// above.
    /// </summary>
    public static IEnumerable<double> RowTimes(this CsvTable table, int column)
    {
        double? previous = null;
        while (table.MoveNext())
        {
            if (table.RowIsEmpty)
            {
                continue;
            }

            double seconds = table.Seconds(column);
            if (double.IsNaN(seconds) || seconds < previous)
            {
                throw new InputException($"{table.Place}: the time is missing, or before that of the row above");
            }

            previous = seconds;
            yield return seconds;
        }
    }

    /// <summary>A cell's number, whose magnitude must not pass the limit; null if the cell is empty.</summary>
    public static double? NumberWithin(this CsvTable table, int column, double limit)
    {
        double value = table.Number(column);
        if (Math.Abs(value) > limit)
        {
            throw new InputException(
                $"{table.Place}: {value} in column {table.Header.Names[column]} is beyond the limit of {limit}"
            );
        }

        return double.IsNaN(value) ? null : value;
    }
}
