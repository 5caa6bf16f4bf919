using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Odometry.Recordings.Tables;

/// <summary>
/// The header row of a table, wherever it lies below the title lines and whatever separates its cells.
/// </summary>
/// <param name="Names">The column names, trimmed.</param>
/// <param name="Separator">What separates the cells.</param>
/// <param name="Line">Its line, counted from 1.</param>
/// <param name="End">Where the text after it starts.</param>
internal sealed partial record CsvHeader(IReadOnlyList<string> Names, char Separator, int Line, int End)
{
    public const int MaxTitleLines = 500;

    /// <summary>
    /// Every way to read one of the first lines as a header, in the order of the lines, and for each line the most
    /// columns first.
    /// </summary>
    public static IEnumerable<CsvHeader> Candidates(string start) =>
        Lines()
            .Matches(start)
            .Take(MaxTitleLines)
            .SelectMany(
                (line, index) =>
                    "\t;,|"
                        .Select(separator => new CsvHeader(
                            Split(line.Groups[1].Value, separator),
                            separator,
                            index + 1,
                            line.Index + line.Length
                        ))
                        .Where(header => header.Names.Any(name => name.Length > 0))
                        .OrderByDescending(header => header.Names.Count)
            );

    public static SepReaderOptions Options(char separator) =>
        Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    Unescape = true,
                    Trim = SepTrim.All,
                }
            );

    /// <summary>The unit in a name such as "time [ms]", "time (ms)" or "time_ms"; empty if there is none.</summary>
    public static string UnitOf(string name) =>
        Unit().Match(name) is { Success: true } match ? match.Groups[1].Value : name[(name.LastIndexOf('_') + 1)..];

    /// <summary>
    /// The columns of that name: those written exactly so, or else in any letter case, with or without a unit, with
    /// spaces for underscores.
    /// </summary>
    public int[] Find(string name)
    {
        int[] exact = [.. Enumerable.Range(0, Names.Count).Where(column => Names[column] == name)];
        return exact.Length > 0
            ? exact
            :
            [
                .. Enumerable
                    .Range(0, Names.Count)
                    .Where(column =>
                        Plain(Names[column]) == Plain(name) || Plain(Unit().Replace(Names[column], "")) == Plain(name)
                    ),
            ];
    }

    /// <summary>The first of these names that a column has, or null.</summary>
    public string? FirstOf(params string[] names) => names.FirstOrDefault(name => Find(name).Length > 0);

    private static string Plain(string name) => name.Trim().Replace(' ', '_').Replace('-', '_').ToUpperInvariant();

    private static string[] Split(string line, char separator)
    {
        using SepReader reader = Options(separator).FromText(line);
        return reader.MoveNext()
            ? [.. reader.Current[..].ToStringsArray().Select(name => name.Trim().TrimStart('#').Trim())]
            : [];
    }

    [GeneratedRegex(@"([^\r\n]*)(?:\r\n|\n|\r|$)")]
    private static partial Regex Lines();

    [GeneratedRegex(@"[\[(]([^\[\]()]{0,20})[\])]$")]
    private static partial Regex Unit();
}
