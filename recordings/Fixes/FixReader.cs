using Odometry.Contracts;
using Odometry.Localisation.Gnss;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Fixes;

/// <summary>Chooses the reader for a file of satellite fixes.</summary>
internal static class FixReader
{
    private static readonly string[] PositionSentences = ["GGA,", "RMC,", "GLL,", "GNS,"];

    /// <summary>
    /// NMEA, GPX or CSV, whichever the file holds. Times of day and dates count from the first fix; a column of seconds
    /// stays as it is.
    /// </summary>
    public static List<GnssFix> Read(string path)
    {
        using StreamReader file = TextFile.Open(path);
        char[] block = new char[LineLimitedReader.MaxLineCharacters];
        string head = new(block, 0, file.ReadBlock(block));
        bool isXml = head.TrimStart().StartsWith('<');
        using var text = new LineLimitedReader(head, file, path) { Limited = !isXml };
        (List<GnssFix> fixes, bool absolute) =
            isXml ? (GpxReader.Read(text, path), true)
            : IsNmea(head) ? ([.. NmeaReader.Read(text)], true)
            : CsvFixReader.Read(text, path);
        if (fixes.Count == 0)
        {
            throw new InputException($"{path}: the file holds no fix with a time");
        }

        double origin = absolute ? fixes[0].Seconds : 0;
        return fixes.ConvertAll(fix => fix with { Seconds = Math.Round(fix.Seconds - origin, 4) });
    }

    private static bool IsNmea(string head) => head.Split('$').Skip(1).Any(IsPositionSentence);

    /// <summary>Two letters name the talker, and the kind of sentence follows.</summary>
    private static bool IsPositionSentence(string sentence) =>
        sentence.Length > "GPGGA,".Length && PositionSentences.Any(kind => sentence.AsSpan(2).StartsWith(kind));
}
