using Odometry.Contracts;

namespace Odometry.Recordings.Text;

/// <summary>
/// Reads a text whose start has been taken already, and refuses a line beyond the limit before it can fill the memory.
/// </summary>
internal sealed class LineLimitedReader(string start, TextReader rest, string name) : TextReader
{
    public const int MaxLineCharacters = 64 * 1024;

    private int taken;
    private int lineLength;

    /// <summary>False for a format that has no lines.</summary>
    public bool Limited { get; init; } = true;

    /// <summary>
    /// The next line, without its end. A carriage return also ends one, so there may be empty lines between.
    /// </summary>
    public override string? ReadLine()
    {
        var line = new System.Text.StringBuilder();
        Span<char> one = stackalloc char[1];
        while (Read(one) > 0)
        {
            if (one[0] is '\n' or '\r')
            {
                return line.ToString();
            }

            line.Append(one[0]);
        }

        return line.Length > 0 ? line.ToString() : null;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        buffer = buffer[..Math.Min(buffer.Length, MaxLineCharacters)];
        int count = Math.Min(start.Length - taken, buffer.Length);
        start.AsSpan(taken, count).CopyTo(buffer);
        taken += count;
        count += count < buffer.Length ? rest.ReadBlock(buffer[count..]) : 0;

        ReadOnlySpan<char> text = buffer[..count];
        int first = text.IndexOfAny('\n', '\r');
        if (Limited && lineLength + (first < 0 ? count : first) > MaxLineCharacters)
        {
            throw new InputException($"{name}: a line is longer than the limit of {MaxLineCharacters} characters");
        }

        lineLength = first < 0 ? lineLength + count : count - 1 - text.LastIndexOfAny('\n', '\r');
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        rest.Dispose();
        base.Dispose(disposing);
    }
}
