using Odometry.Contracts;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Tables;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Fixes;

/// <summary>Reads satellite fixes from a table.</summary>
internal static class CsvFixReader
{
    /// <summary>No recording lasts a year, so a larger time counts from 1970.</summary>
    private const double YearSeconds = 3e7;

    // A spreadsheet counts days from 1900. These are the years 1954 and 2119.
    private const double FirstDayNumber = 20_000;
    private const double LastDayNumber = 80_000;

    /// <summary>No receiver gives a thousand fixes a second, so a smaller step is not in seconds.</summary>
    private const double LeastStepSeconds = 0.001;

    private static readonly string[] Latitude = ["latitude", "lat"];
    private static readonly string[] Longitude = ["longitude", "lon", "lng", "long"];

    /// <summary>The fixes, and whether their times count from 1970.</summary>
    public static (List<GnssFix> Fixes, bool Absolute) Read(LineLimitedReader text, string name)
    {
        using var table = new CsvTable(text, name, TimedRows.TimeColumn, Latitude, Longitude);
        int latitude = table.Column(Latitude);
        int longitude = table.Column(Longitude);
        int kind = table.Column("position_type", "fix_quality", "quality", "fix_type", "fix");
        int status = table.Column("solution_status");
        List<GnssFix> fixes = [];
        foreach (double seconds in table.RowTimes(table.Column(TimedRows.TimeColumn)))
        {
            GeoPoint? point = PointOf(table.NumberWithin(longitude, 180), table.NumberWithin(latitude, 90));
            bool solved =
                table.Text(status).IsEmpty
                || table.Text(status).Equals("SOL_COMPUTED", StringComparison.OrdinalIgnoreCase);
            FixQuality quality =
                solved && point is { IsOnEarth: true }
                    ? GnssFix.QualityOf(table.Text(kind).ToString())
                    : FixQuality.None;
            fixes.Add(new GnssFix(seconds, quality == FixQuality.None ? null : point, quality));
        }

        if (!table.Dated && LookLikeDayNumbers(fixes))
        {
            throw new InputException(
                $"{table.Name}: the times look like a spreadsheet's day numbers; save them as dates or as seconds"
            );
        }

        return (fixes, table.Dated || fixes is [.., { Seconds: > YearSeconds }]);
    }

    private static GeoPoint? PointOf(double? longitude, double? latitude) =>
        longitude is double east && latitude is double north ? new GeoPoint(east, north) : null;

    private static bool LookLikeDayNumbers(List<GnssFix> fixes) =>
        fixes.Count > 2
        && fixes[0].Seconds is > FirstDayNumber and < LastDayNumber
        && fixes[^1].Seconds - fixes[0].Seconds < LeastStepSeconds * fixes.Count;
}
