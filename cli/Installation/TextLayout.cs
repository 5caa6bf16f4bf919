namespace Odometry.Cli.Installation;

/// <summary>Lays out text for a terminal of 100 columns.</summary>
internal static class TextLayout
{
    private const int Columns = 100;

    /// <summary>An indented table. Its first column stands to the left, and the figures to the right.</summary>
    public static IEnumerable<string> Table(IEnumerable<string[]> rows, bool lastIsText = false)
    {
        string[][] all = [.. rows];
        int[] widths = [.. all[0].Select((_, column) => all.Max(row => row[column].Length))];
        bool IsText(int column) => column == 0 || (lastIsText && column == widths.Length - 1);
        return all.Select(row =>
            string.Concat(
                    row.Select((cell, i) => "  " + (IsText(i) ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i])))
                )
                .TrimEnd()
        );
    }

    /// <summary>A paragraph whose first line starts with a lead, and whose others are indented as far.</summary>
    public static IEnumerable<string> Paragraph(string lead, string text)
    {
        string line = lead;

        // A key stays on one line with its value, so that it can be copied.
        foreach (string word in text.Replace(" = ", "\0=\0", StringComparison.Ordinal).Split(' '))
        {
            if (line.Length > lead.Length && line.Length + word.Length > Columns)
            {
                yield return line.TrimEnd();
                line = new string(' ', lead.Length);
            }

            line += word.Replace('\0', ' ') + " ";
        }

        yield return line.TrimEnd();
    }
}
