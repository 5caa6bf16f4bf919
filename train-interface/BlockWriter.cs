using System.Buffers.Binary;
using System.IO.Hashing;

namespace Odometry.TrainInterface;

/// <summary>
/// Fills a block of registers, high byte first. Every block starts with the same six registers and ends with its safety
/// code.
/// </summary>
internal sealed class BlockWriter
{
    public const int LayoutVersion = 1;

    private readonly byte[] bytes;
    private int at;

    public BlockWriter(int registers, int sourceId, long sequence, long heldAtCycle)
    {
        bytes = new byte[2 * registers];
        Half(LayoutVersion).Half(sourceId).Word(sequence).Word(50 * heldAtCycle);
    }

    /// <summary>Whether a block ends in the safety code of what comes before.</summary>
    public static bool IsSealed(ReadOnlySpan<byte> block) =>
        BinaryPrimitives.ReadUInt32BigEndian(block[^4..]) == Crc32.HashToUInt32(block[..^4]);

    /// <summary>One register: the low 16 bits.</summary>
    public BlockWriter Half(long value)
    {
        BinaryPrimitives.WriteUInt16BigEndian(bytes.AsSpan(at), unchecked((ushort)value));
        at += 2;
        return this;
    }

    /// <summary>Two registers: the low 32 bits, so that a counter wraps.</summary>
    public BlockWriter Word(long value)
    {
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(at), unchecked((uint)value));
        at += 4;
        return this;
    }

    /// <summary>An estimate, its minimum rounded down and its maximum rounded up.</summary>
    public BlockWriter Bounded(double estimate, double min, double max, int scale) =>
        Word((long)Math.Round(scale * estimate)).Bounds(min, max, scale);

    /// <summary>A minimum rounded down and a maximum rounded up.</summary>
    public BlockWriter Bounds(double min, double max, int scale) =>
        Word((long)Math.Floor(scale * min)).Word((long)Math.Ceiling(scale * max));

    /// <summary>Fills the rest of the block with as much of a text as fits, and the safety code.</summary>
    public byte[] Seal(ReadOnlySpan<byte> text = default)
    {
        text[..Math.Min(text.Length, bytes.Length - 4 - at)].CopyTo(bytes.AsSpan(at));
        BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(^4), Crc32.HashToUInt32(bytes.AsSpan(..^4)));
        return bytes;
    }
}
