using Odometry.Contracts;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Recordings.Tables;

/// <summary>Reads a table of the reference marks that the vehicle has passed, such as balises.</summary>
internal static class MarkReader
{
    /// <summary>The default of Q_NVLOCACC, for a mark whose accuracy is not known (SUBSET-026 A.3.2).</summary>
    private const double DefaultAccuracyMetres = 12;

    /// <summary>The largest value of Q_NVLOCACC, which has six bits.</summary>
    private const double MaxAccuracyMetres = 63;

    public static List<Mark> Read(string path, TrackMap map)
    {
        using var table = CsvTable.Open(path, TimedRows.TimeColumn, ["track"], ["offset_m"]);
        List<Mark> marks = [];
        foreach (double seconds in table.RowTimes(table.Column(TimedRows.TimeColumn)))
        {
            double? accuracy = table.NumberWithin(table.Column("accuracy_m"), MaxAccuracyMetres);
            double? heading = table.NumberWithin(table.Column("heading"), 1);
            var position = new TrackPosition(
                table.Text(table.Column("track")).ToString(),
                table.Number(table.Column("offset_m")),
                Math.Abs(accuracy ?? DefaultAccuracyMetres),
                Math.Sign(heading ?? 0)
            );
            marks.Add(new Mark(seconds, map.SectionAt(position.Track, position.OffsetMetres, table.Place), position));
        }

        return marks;
    }
}
