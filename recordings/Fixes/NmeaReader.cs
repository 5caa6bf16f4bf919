using System.Globalization;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Recordings.Fixes;

/// <summary>
/// Reads the positions of an NMEA 0183 log from GGA, RMC, GLL and GNS of any talker, and joins the sentences of one
/// epoch. A sentence with a wrong checksum is passed over. Time is that of the day, and runs on past midnight:
/// receivers get their dates wrong.
/// </summary>
internal static class NmeaReader
{
    private const double Day = 86_400;

    /// <summary>Sentences whose times differ by no more than rounding describe one fix.</summary>
    private const double SameEpochSeconds = 0.001;

    /// <summary>24:00:00, as the number hhmmss.</summary>
    private const double EndOfDay = 240_000;

    public static IEnumerable<GnssFix> Read(TextReader text)
    {
        GnssFix? epoch = null;
        double days = 0;
        while (text.ReadLine() is { } line)
        {
            foreach (GnssFix fix in line.StartsWith('#') ? [] : line.Split('$').Skip(1).Select(Parse).OfType<GnssFix>())
            {
                days += fix.Seconds + days < epoch?.Seconds - (Day / 2) ? Day : 0;
                if (epoch is not null && Math.Abs(fix.Seconds + days - epoch.Seconds) > SameEpochSeconds)
                {
                    yield return epoch;
                    epoch = null;
                }

                epoch = Join(epoch, fix with { Seconds = fix.Seconds + days });
            }
        }

        if (epoch is not null)
        {
            yield return epoch;
        }
    }

    /// <summary>Only some sentences can say that a fix is precise, and any can say that it is none.</summary>
    private static GnssFix Join(GnssFix? known, GnssFix fix) =>
        known?.Point is null ? fix
        : fix.Point is null ? known
        : fix with
        {
            Quality =
                known.Quality == FixQuality.Reckoned || fix.Quality == FixQuality.Reckoned
                    ? FixQuality.Reckoned
                    : (FixQuality)Math.Max((int)known.Quality, (int)fix.Quality),
        };

    private static GnssFix? Parse(string sentence)
    {
        int star = sentence.IndexOf('*');
        string body = star < 0 ? sentence.TrimEnd() : sentence[..star];
        if (
            body.Length < 6
            || (
                star >= 0
                && !sentence
                    .AsSpan(star + 1)
                    .StartsWith($"{body.Aggregate(0, (sum, c) => sum ^ c):X2}", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            return null;
        }

        string[] fields = body.Split(',');
        string Field(int index) => index < fields.Length ? fields[index] : "";
        static bool IsManualOrSimulated(string mode) => mode.Contains('M') || mode.Contains('S');
        static bool HasNoFix(string mode) => mode.Length > 0 && mode.All(c => c == 'N');
        FixQuality Mode(string status, string mode) =>
            status != "A" || IsManualOrSimulated(mode) || HasNoFix(mode) ? FixQuality.None
            : mode.Contains('E') ? FixQuality.Reckoned
            : mode.Contains('R') ? FixQuality.Precise
            : FixQuality.Single;
        (int time, int place, FixQuality quality) = (
            fields[0].Length == 5 && body[0] != 'P' ? fields[0][2..] : ""
        ) switch
        {
            "GGA" => (1, 2, Field(6).Length == 0 ? FixQuality.None : GnssFix.QualityOf(Field(6))),
            "RMC" => (1, 3, Mode(Field(2), Field(12))),
            "GLL" => (5, 1, Mode(Field(6), Field(7))),
            "GNS" => (1, 2, Mode(Field(6).Length > 0 ? "A" : "", Field(6))),
            _ => (0, 0, FixQuality.None),
        };
        double clock = time == 0 || Field(time).Length < 6 ? double.NaN : Number(Field(time));
        var point = new GeoPoint(
            Degrees(Field(place + 2), Field(place + 3), "E", "W"),
            Degrees(Field(place), Field(place + 1), "N", "S")
        );
        bool placed = quality != FixQuality.None && point.IsOnEarth;
        return clock < EndOfDay
            ? new GnssFix(
                (3600 * Math.Floor(clock / 10_000)) + (60 * Math.Floor(clock / 100 % 100)) + (clock % 100),
                placed ? point : null,
                placed ? quality : FixQuality.None
            )
            : null;
    }

    private static double Number(string field) =>
        double.TryParse(field, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    private static double Degrees(string field, string side, string positive, string negative)
    {
        double value = Number(field);
        double minutes = value % 100;
        return (
                side == positive ? 1
                : side == negative ? -1
                : double.NaN
            ) * (minutes < 60 ? Math.Floor(value / 100) + (minutes / 60) : double.NaN);
    }
}
