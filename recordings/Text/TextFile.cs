using System.Text;
using Odometry.Contracts;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Text;

/// <summary>
/// The one place that decodes text: UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, and otherwise the
/// Western Windows code page.
/// </summary>
internal static class TextFile
{
    public static StreamReader Open(string path) => Decode(InputFile.Open(path));

    public static StreamReader Decode(Stream stream)
    {
        var peeked = new PeekedStream(stream, TextEncoding.HeadBytes);
        return new StreamReader(
            peeked,
            TextEncoding.Guess(peeked.Head),
            detectEncodingFromByteOrderMarks: true,
            TextEncoding.HeadBytes
        );
    }

    public static string ReadAll(string path, int maxCharacters)
    {
        using StreamReader reader = Open(path);
        var text = new StringBuilder();
        char[] block = new char[TextEncoding.HeadBytes];
        for (int count; (count = reader.Read(block)) > 0; )
        {
            if (text.Append(block, 0, count).Length > maxCharacters)
            {
                throw new InputException($"{path}: the file is longer than the limit of {maxCharacters} characters");
            }
        }

        return text.ToString().ReplaceLineEndings("\n");
    }
}
