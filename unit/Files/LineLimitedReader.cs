using Odometry.Contracts;

namespace Odometry.Unit;

/// <summary>Reads a text whose start has been taken already, and refuses a line beyond the limit before it can fill the memory.</summary>
internal sealed class LineLimitedReader(string start, TextReader rest, string name) : TextReader
{
    public const int MaxLineCharacters = 64 * 1024;

    private int taken, lineLength;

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
        if (lineLength + (first < 0 ? count : first) > MaxLineCharacters)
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
