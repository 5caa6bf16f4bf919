using System.Buffers.Binary;
using Odometry.Contracts;

namespace Odometry.TrainInterface;

/// <summary>
/// Registers 0 to 25 as a receiver gets them. Only a <see cref="Receiver"/> makes one, from bytes with a right safety
/// code.
/// </summary>
public sealed class OdometryBlock
{
    /// <summary>The length of the block.</summary>
    public const int Bytes = 52;

    private readonly byte[] bytes;

    private OdometryBlock(byte[] bytes) => this.bytes = bytes;

    public int SourceId => Half(1);

    /// <summary>One more each cycle; it wraps.</summary>
    public uint Sequence => (uint)Word(2);

    /// <summary>The time since the unit's start at which the data held; it wraps.</summary>
    public uint TimeMilliseconds => (uint)Word(4);

    public UnitState State => (UnitState)Half(6);

    public bool Valid => (Half(7) & 1) != 0;

    public bool Standstill => (Half(7) & 2) != 0;

    /// <summary>1 forward, -1 backward, 0 unknown.</summary>
    public int Direction =>
        (Half(7) & 12) switch
        {
            4 => 1,
            8 => -1,
            _ => 0,
        };

    public BoundedSpeed Speed => new(Word(8) / 1000.0, new Interval(Word(10) / 1000.0, Word(12) / 1000.0));

    /// <summary>The estimate of the distance counter; it wraps.</summary>
    public int DistanceCentimetres => Word(14);

    /// <summary>An estimate without a safety claim.</summary>
    public double AccelerationMps2 => (short)Half(21) / 1000.0;

    public Faults Faults => (Faults)Word(22);

    /// <summary>
    /// Bounds on the true distance in metres since an earlier block, across a wrap of the counters. It holds for up to
    /// 21,000 km.
    /// </summary>
    public Interval MetresSince(OdometryBlock earlier)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        long least = unchecked(Word(16) - earlier.Word(16)) - (long)Half(20);
        long most = unchecked(Word(18) - earlier.Word(18)) + (long)Half(20);
        return new Interval(Math.Min(least, most) / 100.0, Math.Max(least, most) / 100.0);
    }

    internal static bool IsSealed(ReadOnlySpan<byte> bytes) => bytes.Length == Bytes && BlockWriter.IsSealed(bytes);

    /// <summary>Null for a wrong length, safety code or layout, or for contents that no unit sends.</summary>
    internal static OdometryBlock? Decode(ReadOnlySpan<byte> bytes)
    {
        if (!IsSealed(bytes))
        {
            return null;
        }

        var block = new OdometryBlock(bytes.ToArray());
        bool layoutKnown = block.Half(0) == BlockWriter.LayoutVersion && Enum.IsDefined(block.State);
        bool validMatchesState = block.Valid == block.State is not (UnitState.Startup or UnitState.Safe);
        bool speedWithinBounds = block.Word(10) <= block.Word(8) && block.Word(8) <= block.Word(12);
        return layoutKnown && validMatchesState && speedWithinBounds ? block : null;
    }

    private ushort Half(int address) => BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(2 * address));

    private int Word(int address) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(2 * address));
}
