namespace Odometry.TrainInterface.Modbus;

/// <summary>Reads registers 0 to 25 over a stream whose reads time out.</summary>
/// <param name="unitId">The unit's address.</param>
/// <param name="rtu">Whether the frames are those of the serial line, and not those of TCP.</param>
internal sealed class ModbusClient(int unitId, bool rtu)
{
    private ushort transaction;

    /// <summary>The block; empty if the reply is not the answer to this request.</summary>
    /// <exception cref="IOException">The unit has refused, or the stream has failed.</exception>
    public byte[] Poll(Stream stream)
    {
        byte[] request = [(byte)unitId, ModbusFunctions.ReadInput, 0, 0, 0, OdometryBlock.Bytes / 2];
        transaction++;
        byte[] header = rtu ? [] : [(byte)(transaction / 256), (byte)transaction, 0, 0, 0];
        stream.Write(rtu ? RtuFramer.Seal(request) : [.. header, (byte)request.Length, .. request]);

        (int lead, int trail) = rtu ? (0, 2) : (header.Length + 1, 0);
        byte[] reply = new byte[lead + 3 + OdometryBlock.Bytes + trail];
        stream.ReadExactly(reply.AsSpan(0, lead + 3));
        if (reply[lead + 1] == (ModbusFunctions.ReadInput | 0x80))
        {
            throw new IOException($"the unit refuses with Modbus exception {reply[lead + 2]}");
        }

        stream.ReadExactly(reply.AsSpan(lead + 3));
        bool answers =
            (rtu ? RtuFramer.IsSealed(reply) : reply.AsSpan().StartsWith(header))
            && reply.AsSpan(lead).StartsWith(request.AsSpan(0, 2));
        return answers ? reply[(lead + 3)..^trail] : [];
    }
}
