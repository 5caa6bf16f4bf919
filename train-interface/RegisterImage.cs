using System.IO.Hashing;
using System.Text;
using Odometry.Contracts;

namespace Odometry.TrainInterface;

/// <summary>
/// The registers of one cycle. An image never changes, so a request that is answered from one cannot be torn.
/// </summary>
internal sealed class RegisterImage
{
    public const int PositionAddress = 100;
    public const int DiagnosticsAddress = 200;
    public const int AccelerationAddress = 300;

    private readonly (int Address, byte[] Bytes)[] blocks;

    /// <summary>Encodes a cycle.</summary>
    /// <param name="sourceId">The unit's source id.</param>
    /// <param name="report">The report.</param>
    /// <param name="position">The position; null while it is uncertain.</param>
    /// <param name="positionCycle">The cycle at whose end the position held.</param>
    public RegisterImage(int sourceId, OdometryReport report, TrackPosition? position = null, long positionCycle = 0) =>
        blocks = [
            (0, EncodeOdometry(sourceId, report)),
            (
                PositionAddress,
                EncodePosition(
                    new BlockWriter(40, sourceId, report.Sequence, positionCycle),
                    report.Valid ? position : null
                )
            ),
            (
                DiagnosticsAddress,
                Channel(
                        Channel(new BlockWriter(24, sourceId, report.Sequence, report.Sequence), report.ChannelA),
                        report.ChannelB
                    )
                    .Seal()
            ),
            (AccelerationAddress, EncodeAcceleration(sourceId, report)),
        ];

    /// <summary>Registers 0 to 25.</summary>
    public ReadOnlySpan<byte> Odometry => blocks[0].Bytes;

    /// <summary>Registers 300 to 315.</summary>
    public ReadOnlySpan<byte> Acceleration => Read(AccelerationAddress, AccelerationBlock.Bytes / 2);

    /// <summary>The bytes of some registers; empty unless they all lie in one block.</summary>
    public ReadOnlySpan<byte> Read(int address, int count)
    {
        foreach ((int first, byte[] bytes) in blocks)
        {
            if (address >= first && 2 * (address - first + count) <= bytes.Length)
            {
                return bytes.AsSpan(2 * (address - first), 2 * count);
            }
        }

        return default;
    }

    /// <summary>The first eight registers, which both safe blocks share.</summary>
    private static BlockWriter Head(int blockBytes, int sourceId, OdometryReport report) =>
        new BlockWriter(blockBytes / 2, sourceId, report.Sequence, report.Sequence)
            .Half((int)report.State)
            .Half(
                (report.Valid ? 1 : 0)
                    + (report.Standstill ? 2 : 0)
                    + (report.Direction > 0 ? 4 : 0)
                    + (report.Direction < 0 ? 8 : 0)
            );

    private static byte[] EncodeAcceleration(int sourceId, OdometryReport report) =>
        Head(AccelerationBlock.Bytes, sourceId, report)
            .Bounds(report.AccelerationBoundsMps2.Min, report.AccelerationBoundsMps2.Max, 1000)
            .Word((uint)report.ExtendedFaults)
            .Seal();

    private static byte[] EncodeOdometry(int sourceId, OdometryReport report)
    {
        BoundedSpeed speed = report.Speed;
        DistanceCounters distance = report.Distance;
        return Head(OdometryBlock.Bytes, sourceId, report)
            .Bounded(speed.EstimateMps, speed.BoundsMps.Min, speed.BoundsMps.Max, 1000)
            .Bounded(distance.EstimateMetres, distance.MinMetres, distance.MaxMetres, 100)
            .Half((long)Math.Ceiling(100 * distance.ResolutionMetres))
            .Half((long)Math.Clamp(Math.Round(1000 * report.AccelerationMps2), short.MinValue, short.MaxValue))
            .Word((uint)report.Faults)
            .Seal();
    }

    private static byte[] EncodePosition(BlockWriter block, TrackPosition? position)
    {
        if (position is null)
        {
            return block.Seal();
        }

        // The bound takes up the rounding of the offset.
        byte[] id = Encoding.UTF8.GetBytes(position.Track);
        return block
            .Half(1 + (position.Heading > 0 ? 2 : 0) + (position.Heading < 0 ? 4 : 0))
            .Half(id.Length)
            .Word((long)Math.Round(100 * position.OffsetMetres))
            .Word((long)Math.Ceiling((100 * position.ErrorMetres) + 0.5))
            .Word(Crc32.HashToUInt32(id))
            .Seal(id);
    }

    private static BlockWriter Channel(BlockWriter block, ChannelReading reading) =>
        block
            .Half((int)reading.Status)
            .Half((long)Math.Round(1000 * reading.Quality))
            .Bounded(reading.Speed.EstimateMps, reading.Speed.BoundsMps.Min, reading.Speed.BoundsMps.Max, 1000);
}
