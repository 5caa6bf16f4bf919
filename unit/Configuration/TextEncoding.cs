using System.Text;
using System.Text.Unicode;

namespace Odometry.Unit.Configuration;

/// <summary>
/// Tells the encoding of a user's text: UTF-8 or UTF-16, and otherwise the Western Windows code page.
/// </summary>
internal static class TextEncoding
{
    /// <summary>So many bytes at the start of a file decide.</summary>
    public const int HeadBytes = 64 * 1024;

    private const int WesternWindowsCodePage = 1252;

    /// <summary>The encoding of a text without a byte-order mark. A reader lets a mark overrule it.</summary>
    public static Encoding Guess(ReadOnlySpan<byte> head) =>
        head switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(WholeCharacters(head)) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(WesternWindowsCodePage)!,
        };

    /// <summary>A full head may end inside a character, so it is cut after its last ASCII one.</summary>
    private static ReadOnlySpan<byte> WholeCharacters(ReadOnlySpan<byte> head) =>
        head.Length < HeadBytes ? head : head[..(head.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)];
}
