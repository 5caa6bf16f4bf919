using System.Globalization;

namespace Odometry.Recordings.Tables;

/// <summary>Reads the dates or clock times of one column. The first one fixes the layout for the rest.</summary>
internal sealed class TimeParser
{
    /// <summary>A date with nanoseconds and a zone has 35 characters, so a far longer cell is not a time.</summary>
    private const int MaxCharacters = 64;

    private static readonly string[] Dates =
    [
        "yyyy-M-d'T'",
        "yyyy-M-d ",
        "yyyy'/'M'/'d ",
        "d.M.yyyy ",
        "M'/'d'/'yyyy ",
        "d'/'M'/'yyyy ",
        "d-M-yyyy ",
        "d MMM yyyy ",
        "d-MMM-yyyy ",
        "",
    ];
    private static readonly string[] Clocks = ["H:mm:ss.FFFFFFFK", "H:mm:ss.FFFFFFF K", "h:mm:ss.FFFFFFF tt"];
    private static readonly string[] Layouts = [.. Dates.SelectMany(date => Clocks.Select(clock => date + clock))];

    private string? layout;
    private double last;
    private double dayOffset;

    public bool Dated => layout is not null;

    /// <summary>Seconds for each unit of a numeric column, once known.</summary>
    public double? Scale { get; set; }

    public static double ScaleOf(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "ms" => 1e-3,
            "us" or "µs" or "μs" => 1e-6,
            "ns" => 1e-9,
            _ => 1,
        };

    /// <summary>
    /// Seconds since 1970, or since the first midnight for a bare clock time; null if the text is neither.
    /// </summary>
    public double? Parse(ReadOnlySpan<char> text)
    {
        if (text.Length > MaxCharacters)
        {
            return null;
        }

        // The fraction may follow a comma, and may have more digits than a DateTime holds.
        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        int digits = -1;
        int colon = text.IndexOf(':');
        for (int i = 0; i < text.Length; i++)
        {
            bool mark = colon >= 0 && i > colon && text[i] is '.' or ',';
            digits =
                mark ? 0
                : digits >= 0 && char.IsAsciiDigit(text[i]) ? digits + 1
                : -1;
            plain[length] = mark ? '.' : text[i];
            length += digits > 7 ? 0 : 1;
        }

        if (layout is not null)
        {
            return Parse(plain[..length], layout);
        }

        foreach (string candidate in Layouts)
        {
            if (Parse(plain[..length], candidate) is double seconds)
            {
                layout = candidate;
                return seconds;
            }
        }

        return null;
    }

    private double? Parse(ReadOnlySpan<char> text, string format)
    {
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (!DateTime.TryParseExact(text, format, CultureInfo.InvariantCulture, Styles, out DateTime time))
        {
            return null;
        }

        if (format.Contains('y'))
        {
            return (time - DateTime.UnixEpoch).TotalSeconds;
        }

        // A clock that falls back by half a day has passed midnight.
        dayOffset += time.TimeOfDay.TotalSeconds < last - 43_200 ? 86_400 : 0;
        last = time.TimeOfDay.TotalSeconds;
        return last + dayOffset;
    }
}
