namespace Odometry.Recordings.Text;

/// <summary>Makes a piece of a user's file fit for a one-line message on a terminal.</summary>
internal static class Excerpt
{
    public static string Of(ReadOnlySpan<char> text, int length = 40) =>
        string.Concat(text[..Math.Min(length, text.Length)].ToArray().Select(c => char.IsControl(c) ? '?' : c))
        + (text.Length > length ? "..." : "");
}
