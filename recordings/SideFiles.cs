using Odometry.Contracts;
using Odometry.Localisation.Evidence;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Fixes;
using Odometry.Recordings.Maps;
using Odometry.Recordings.Tables;
using Odometry.Recordings.Text;

namespace Odometry.Recordings;

/// <summary>Reads what localisation takes besides the recording: the map, satellite fixes, wheel and gyro, and reference marks.</summary>
internal static class SideFiles
{
    private static readonly string[] Time = ["t_s", "timestamp", "time", "datetime", "date_time", "utc"];
    private static readonly string[] Latitude = ["latitude", "lat"];
    private static readonly string[] Longitude = ["longitude", "lon", "lng", "long"];

    public static TrackMap Map(string path) =>
        File.Exists(path) && new FileInfo(path).Length > MapSource.MaxCharacters
            ? throw new InputException(
                $"{path}: the map is larger than the limit of {MapSource.MaxCharacters / 1_000_000} MB"
            )
            : new TrackMap(MapReader.Parse(TextFile.ReadAll(path, MapSource.MaxCharacters), path));

    /// <summary>NMEA, GPX or CSV, whichever the file holds. Times of day and dates count from the first fix; a column of seconds stays as it is.</summary>
    public static List<GnssFix> Fixes(string path)
    {
        using StreamReader file = TextFile.Open(path);
        char[] block = new char[LineLimitedReader.MaxLineCharacters];
        string head = new(block, 0, file.ReadBlock(block));
        using var text = new LineLimitedReader(head, file, path) { Limited = !head.TrimStart().StartsWith('<') };
        bool nmea = ((string[])["GGA,", "RMC,", "GLL,", "GNS,"]).Any(kind =>
            head.Split('$').Skip(1).Any(sentence => sentence.Length > 6 && sentence.AsSpan(2).StartsWith(kind))
        );
        (List<GnssFix> fixes, bool absolute) =
            !text.Limited ? (GpxReader.Read(text, path), true)
            : nmea ? ([.. NmeaReader.Read(text)], true)
            : TableFixes(new CsvTable(text, path, Time, Latitude, Longitude));
        double origin =
            fixes.Count == 0 ? throw new InputException($"{path}: the file holds no fix with a time")
            : absolute ? fixes[0].Seconds
            : 0;
        return fixes.ConvertAll(fix => fix with { Seconds = Math.Round(fix.Seconds - origin, 4) });
    }

    public static IEnumerable<AuxSample> Aux(string path)
    {
        using var table = CsvTable.Open(path, Time, ["wheel_pulses", "yaw_rate_dps"]);
        int time = table.Column(Time);
        int wheel = table.Column("wheel_pulses");
        int yaw = table.Column("yaw_rate_dps");
        double last = double.NegativeInfinity;
        while (table.NextTimed(time, ref last))
        {
            yield return new AuxSample(last, Within(table, wheel, 1e12), Within(table, yaw, 1000));
        }
    }

    public static List<Mark> Marks(string path, TrackMap map)
    {
        using var table = CsvTable.Open(path, Time, ["track"], ["offset_m"]);
        List<Mark> marks = [];
        double last = double.NegativeInfinity;
        while (table.NextTimed(table.Column(Time), ref last))
        {
            double accuracy = Within(table, table.Column("accuracy_m"), 63);
            double heading = Within(table, table.Column("heading"), 1);

            // Q_NVLOCACC: 12 m where the accuracy is not known (SUBSET-026 A.3.2).
            var position = new TrackPosition(
                table.Text(table.Column("track")).ToString(),
                table.Number(table.Column("offset_m")),
                double.IsNaN(accuracy) ? 12 : Math.Abs(accuracy),
                double.IsNaN(heading) ? 0 : Math.Sign(heading)
            );
            marks.Add(new Mark(last, map.SectionAt(position.Track, position.OffsetMetres, table.Place), position));
        }

        return marks;
    }

    /// <summary>Moves to the next row that is not empty. Its time must be there, and not before the last.</summary>
    public static bool NextTimed(this CsvTable table, int column, ref double seconds)
    {
        while (table.MoveNext())
        {
            if (!table.RowIsEmpty)
            {
                seconds =
                    table.Seconds(column) is double now && now >= seconds
                        ? now
                        : throw new InputException(
                            $"{table.Place}: the time is missing, or before that of the row above"
                        );
                return true;
            }
        }

        return false;
    }

    private static double Within(CsvTable table, int column, double limit) =>
        table.Number(column) is double value && Math.Abs(value) > limit
            ? throw new InputException(
                $"{table.Place}: {value} in column {table.Header.Names[column]} is beyond the limit of {limit}"
            )
            : value;

    private static (List<GnssFix>, bool Absolute) TableFixes(CsvTable table)
    {
        using (table)
        {
            int time = table.Column(Time);
            int latitude = table.Column(Latitude);
            int longitude = table.Column(Longitude);
            int kind = table.Column("position_type", "fix_quality", "quality", "fix_type", "fix");
            int status = table.Column("solution_status");
            List<GnssFix> fixes = [];
            double last = double.NegativeInfinity;
            while (table.NextTimed(time, ref last))
            {
                var point = new GeoPoint(Within(table, longitude, 180), Within(table, latitude, 90));
                bool solved =
                    point.IsOnEarth
                    && (
                        table.Text(status).IsEmpty
                        || table.Text(status).Equals("SOL_COMPUTED", StringComparison.OrdinalIgnoreCase)
                    );
                FixQuality quality = solved ? GnssFix.QualityOf(table.Text(kind).ToString()) : FixQuality.None;
                fixes.Add(new GnssFix(last, quality == FixQuality.None ? null : point, quality));
            }

            if (
                fixes.Count > 2
                && fixes[0].Seconds is > 20_000 and < 80_000
                && last - fixes[0].Seconds < 0.001 * fixes.Count
                && !table.Dated
            )
            {
                throw new InputException(
                    $"{table.Name}: the times look like a spreadsheet's day numbers; save them as dates or as seconds"
                );
            }

            // No recording lasts a year, so a number that large counts from 1970.
            return (fixes, table.Dated || last > 3e7);
        }
    }
}
