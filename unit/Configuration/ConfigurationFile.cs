using Odometry.Contracts;

namespace Odometry.Unit.Configuration;

/// <summary>Reads the text of the configuration, which is the only file that the safe core opens.</summary>
internal static class ConfigurationFile
{
    public const int MaxCharacters = 64 * 1024;

    /// <summary>
    /// UTF-32 takes four bytes for each character and for the byte-order mark. One more shows a longer file.
    /// </summary>
    private const int MaxBytes = 4 * (MaxCharacters + 2);

    public static string Read(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = new byte[MaxBytes];
        int count = file.ReadAtLeast(bytes, MaxBytes, throwOnEndOfStream: false);
        var encoding = TextEncoding.Guess(bytes.AsSpan(0, Math.Min(count, TextEncoding.HeadBytes)));
        using var reader = new StreamReader(
            new MemoryStream(bytes, 0, count),
            encoding,
            detectEncodingFromByteOrderMarks: true
        );
        string text = reader.ReadToEnd();
        if (text.Length > MaxCharacters)
        {
            throw new InputException($"{path}: the file is longer than the limit of {MaxCharacters} characters");
        }

        return text.ReplaceLineEndings("\n");
    }
}
