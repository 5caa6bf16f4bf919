using System.Buffers.Binary;
using Odometry.Contracts;

namespace Odometry.TrainInterface;

/// <summary>
/// Registers 300 to 315 as a receiver gets them. Only a <see cref="Receiver"/> makes one, from bytes with a right
/// safety code.
/// </summary>
public sealed class AccelerationBlock
{
    /// <summary>The length of the block.</summary>
    public const int Bytes = 32;

    /// <summary>The block begins with a copy of registers 0 to 7 of its cycle.</summary>
    internal const int HeadBytes = 16;

    private readonly byte[] bytes;

    private AccelerationBlock(byte[] bytes) => this.bytes = bytes;

    /// <summary>The <see cref="OdometryBlock.Sequence"/> of the same cycle.</summary>
    public uint Sequence => (uint)Word(2);

    public bool Valid => (Half(7) & 1) != 0;

    /// <summary>Safe bounds on the mean acceleration of the last second, if the block is <see cref="Valid"/>.</summary>
    public Interval BoundsMps2 => new(Word(8) / 1000.0, Word(10) / 1000.0);

    public ExtendedFaults ExtendedFaults => (ExtendedFaults)Word(12);

    internal int SourceId => Half(1);

    internal uint TimeMilliseconds => (uint)Word(4);

    internal static bool IsSealed(ReadOnlySpan<byte> bytes) => bytes.Length == Bytes && BlockWriter.IsSealed(bytes);

    /// <summary>Null for a wrong length, safety code or layout, or for contents that no unit sends.</summary>
    internal static AccelerationBlock? Decode(ReadOnlySpan<byte> bytes)
    {
        if (!IsSealed(bytes))
        {
            return null;
        }

        var block = new AccelerationBlock(bytes.ToArray());
        var state = (UnitState)block.Half(6);
        bool layoutKnown = block.Half(0) == BlockWriter.LayoutVersion && Enum.IsDefined(state);
        bool validMatchesState = block.Valid == state is not (UnitState.Startup or UnitState.Safe);
        bool boundsInOrder = block.Word(8) <= block.Word(10);
        return layoutKnown && validMatchesState && boundsInOrder ? block : null;
    }

    private ushort Half(int offset) => BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(2 * offset));

    private int Word(int offset) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(2 * offset));
}
