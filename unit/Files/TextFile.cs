using System.Text;
using System.Text.Unicode;
using Odometry.Contracts;

namespace Odometry.Unit;

/// <summary>The one place that decodes text: UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, and otherwise the Western Windows code page.</summary>
internal static class TextFile
{
    private const int SniffBytes = 64 * 1024;

    public static StreamReader Open(string path) => Decode(InputFile.Open(path));

    public static StreamReader Decode(Stream stream)
    {
        var peeked = new PeekedStream(stream, SniffBytes);
        return new StreamReader(peeked, Guess(peeked.Head), detectEncodingFromByteOrderMarks: true, SniffBytes);
    }

    public static string ReadAll(string path, int maxCharacters)
    {
        using StreamReader reader = Open(path);
        var text = new StringBuilder();
        char[] block = new char[SniffBytes];
        for (int count; (count = reader.Read(block)) > 0;)
        {
            if (text.Append(block, 0, count).Length > maxCharacters)
            {
                throw new InputException($"{path}: the file is longer than the limit of {maxCharacters} characters");
            }
        }

        return text.ToString().ReplaceLineEndings("\n");
    }

    private static Encoding Guess(ReadOnlySpan<byte> head) => head switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,

        // A full head may end inside a character.
        _ when Utf8.IsValid(head.Length < SniffBytes ? head : head[..(head.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)]) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
