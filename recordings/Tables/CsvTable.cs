using System.Globalization;
using nietras.SeparatedValues;
using Odometry.Contracts;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Tables;

/// <summary>
/// Streams the rows of a table as measurement software and spreadsheets save it. An empty cell is NaN, never zero.
/// </summary>
internal sealed class CsvTable : IDisposable
{
    private const int StartCharacters = 4 * LineLimitedReader.MaxLineCharacters;

    /// <summary>A double needs at most 24 characters, so a far longer cell is not a number.</summary>
    private const int MaxNumberCharacters = 64;

    /// <summary>A row of more lines than this is taken for a quote that was never closed.</summary>
    private const int MaxLinesInRow = 100;

    private static readonly string[] Missing =
    [
        "",
        "-",
        "NA",
        "N/A",
        "#N/A",
        "#NV",
        "NaN",
        "null",
        "none",
        "inf",
        "-inf",
        "+inf",
    ];

    private readonly SepReader reader;
    private readonly TimeParser times = new();
    private string[] units = [];
    private char decimalMark;
    private bool hadData;

    /// <summary>Finds the header: the first line that has a column for each of the wanted entries.</summary>
    /// <param name="text">The file's text.</param>
    /// <param name="name">The file's name, for messages.</param>
    /// <param name="wanted">
    /// For each needed column, the names that it may have. With none, the header is the last line above the numbers.
    /// </param>
    public CsvTable(TextReader text, string name, params string[][] wanted)
    {
        Name = name;
        try
        {
            char[] block = new char[StartCharacters];
            string start = new(block, 0, ReadBlock(new LineLimitedReader("", text, name), block));
            Header = FindHeader(start, wanted);
            reader = CsvHeader.Options(Header.Separator).From(new LineLimitedReader(start[Header.End..], text, name));
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    public string Name { get; }

    public CsvHeader Header { get; }

    /// <summary>The file and the line of the current row, for messages.</summary>
    public string Place => $"{Name}, line {Line}";

    public int Line => Header.Line + (reader.Current.RowIndex == 0 ? 1 : reader.Current.LineNumberFrom);

    /// <summary>The row has separators, but nothing between them.</summary>
    public bool RowIsEmpty { get; private set; }

    /// <summary>Whether the times so far have been dates or clock times.</summary>
    public bool Dated => times.Dated;

    public static CsvTable Open(string path, params string[][] wanted) => new(TextFile.Open(path), path, wanted);

    /// <summary>The column with the first of these names, or -1.</summary>
    public int Column(params string[] names) =>
        (Header.FirstOf(names) is { } name ? Header.Find(name) : []) switch
        {
            [] => -1,
            [int column] => column,
            _ => throw new InputException(
                $"{Name}, line {Header.Line}: more than one column is named \"{Header.FirstOf(names)}\""
            ),
        };

    /// <summary>Moves to the next row, past blank lines, comments and a row of units.</summary>
    public bool MoveNext()
    {
        while (Advance())
        {
            SepReader.Row row = reader.Current;
            int filled = 0;
            while (filled < row.ColCount && Text(filled).IsEmpty)
            {
                filled++;
            }

            RowIsEmpty = filled == row.ColCount;
            bool blankLine = RowIsEmpty && (row.ColCount == 1 || !hadData);
            if (blankLine || IsComment() || (!hadData && IsUnits()))
            {
                continue;
            }

            // A decimal comma in a file of commas shifts every later cell.
            for (int extra = Header.Names.Count; extra < row.ColCount; extra++)
            {
                if (!Text(extra).IsEmpty)
                {
                    throw new InputException(
                        $"{Place}: the row has {row.ColCount} cells, but the header has {Header.Names.Count}"
                    );
                }
            }

            return hadData = true;
        }

        return false;
    }

    /// <summary>A cell's text; empty for a column that the table or this row lacks.</summary>
    public ReadOnlySpan<char> Text(int column) =>
        column >= 0 && column < reader.Current.ColCount ? reader.Current[column].Span.Trim() : default;

    /// <summary>A cell's number; NaN if it is empty or marked as missing.</summary>
    public double Number(int column) => TryNumber(column, out double value) ? value : throw NotA("number", column);

    /// <summary>
    /// A cell's time in seconds, from a number or from a date, which counts from 1970; NaN if it is empty.
    /// </summary>
    public double Seconds(int column)
    {
        if (!times.Dated && TryNumber(column, out double value))
        {
            return value
                * (
                    times.Scale ??= TimeParser.ScaleOf(
                        column < units.Length && units[column].Length > 0
                            ? units[column]
                            : CsvHeader.UnitOf(Header.Names[column])
                    )
                );
        }

        return IsMissing(Text(column))
            ? double.NaN
            : times.Parse(Text(column)) ?? throw NotA("time in seconds or a date", column);
    }

    public void Dispose() => reader.Dispose();

    private static int ReadBlock(TextReader text, Span<char> block)
    {
        int total = 0;
        for (int count; total < block.Length && (count = text.Read(block[total..])) > 0; )
        {
            total += count;
        }

        return total;
    }

    private static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string marker in Missing)
        {
            if (text.Equals(marker, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private static bool LooksNumeric(string cell) =>
        cell.TrimStart('-', '+', '.', ',', '\u2212') is [>= '0' and <= '9', ..];

    private CsvHeader FindHeader(string start, string[][] wanted)
    {
        if (start.Contains('\0') || string.IsNullOrWhiteSpace(start))
        {
            throw new InputException(
                $"{Name}: " + (start.Contains('\0') ? "this is neither a WAV file nor text" : "the file is empty")
            );
        }

        if (
            wanted.Length > 0
            && CsvHeader
                .Candidates(start)
                .FirstOrDefault(header => wanted.All(names => header.FirstOf(names) is not null))
                is { } found
        )
        {
            return found;
        }

        CsvHeader[] all = [.. CsvHeader.Candidates(start)];
        CsvHeader? numbers = all.FirstOrDefault(row =>
            row.Names.Count > 1 && row.Names.All(cell => cell.Length == 0 || LooksNumeric(cell))
        );
        CsvHeader? likely = all.Where(row =>
                row.Line < (numbers?.Line ?? int.MaxValue) && row.Separator == (numbers ?? row).Separator
            )
            .MaxBy(row =>
                (wanted.Count(names => row.FirstOf(names) is not null), row.Names.Count(name => name.Length > 0))
            );
        return likely is null ? throw new InputException($"{Name}: there is no header row that names the columns")
            : wanted.FirstOrDefault(names => likely.FirstOf(names) is null) is not { } lacking ? likely
            : throw new InputException(
                $"{Name}, line {likely.Line}: there is no column \"{lacking[0]}\"; the columns are {Excerpt.Of(string.Join(", ", likely.Names), 200)}"
            );
    }

    private bool Advance()
    {
        try
        {
            return reader.MoveNext()
                && (
                    reader.Current.LineNumberToExcl - reader.Current.LineNumberFrom <= MaxLinesInRow
                        ? true
                        : throw new InputException($"{Place}: a quote is not closed")
                );
        }
        catch (NotSupportedException error)
        {
            throw new InputException($"{Name}: a quote is not closed, or a row has too many cells", error);
        }
    }

    private bool IsComment() => Text(0).StartsWith('#') && !IsMissing(Text(0));

    private bool IsUnits()
    {
        string[] cells = reader.Current[..].ToStringsArray();
        bool isUnits = !cells.Any(LooksNumeric) && !cells.All(cell => cell != "-" && IsMissing(cell));
        units = isUnits && units.Length == 0 ? [.. cells.Select(cell => cell.Trim('[', ']', '(', ')', ' '))] : units;
        return isUnits;
    }

    private InputException NotA(string kind, int column) =>
        new($"{Place}: \"{Excerpt.Of(Text(column))}\" in column {Header.Names[column]} is not a {kind}");

    private bool TryNumber(int column, out double value)
    {
        ReadOnlySpan<char> text = Text(column);
        if (decimalMark == '.' && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            value = double.IsFinite(value) ? value : double.NaN;
            return true;
        }

        value = double.NaN;
        if (text.Length > MaxNumberCharacters || (text is not [>= '0' and <= '9', ..] && IsMissing(text)))
        {
            return text.Length <= MaxNumberCharacters;
        }

        // Of a point and a comma in one number, the later one is the decimal mark. One file has one mark.
        int at = text.LastIndexOfAny('.', ',');
        char mark = at < 0 ? decimalMark : text[at];
        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        foreach (char c in text)
        {
            bool grouping = (c is '.' or ',' && c != mark) || c is '\u00A0' or '\u202F' or '\'' or '\u2019';
            plain[length] =
                c == mark ? '.'
                : c == '\u2212' ? '-'
                : c;
            length += grouping ? 0 : 1;
        }

        if (!double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return false;
        }

        decimalMark =
            decimalMark == default || decimalMark == mark
                ? mark
                : throw new InputException(
                    $"{Place}: \"{text}\" has a '{mark}' where earlier numbers have a '{decimalMark}' as their decimal mark; save the file without thousands separators"
                );
        value = double.IsFinite(value) ? value : double.NaN;
        return true;
    }
}
