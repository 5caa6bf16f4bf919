namespace Odometry.TrainInterface.Modbus;

/// <summary>Reads the safe blocks over a stream whose reads time out.</summary>
/// <param name="unitId">The unit's address.</param>
/// <param name="rtu">Whether the frames are those of the serial line, and not those of TCP.</param>
internal sealed class ModbusClient(int unitId, bool rtu)
{
    private ushort transaction;
    private bool unitLacksAcceleration;

    /// <summary>Registers 0 to 25; empty if the reply is not the answer to this request.</summary>
    /// <exception cref="IOException">The unit has refused, or the stream has failed.</exception>
    public byte[] Poll(Stream stream) =>
        Read(stream, 0, OdometryBlock.Bytes) ?? throw Refusal(ModbusFunctions.IllegalAddress);

    /// <summary>The same for registers 300 to 315. Null if the unit has none; it is then not asked again.</summary>
    /// <exception cref="IOException">The unit has refused for another reason, or the stream has failed.</exception>
    public byte[]? PollAcceleration(Stream stream)
    {
        byte[]? block = unitLacksAcceleration
            ? null
            : Read(stream, RegisterImage.AccelerationAddress, AccelerationBlock.Bytes);
        unitLacksAcceleration = block is null;
        return block;
    }

    private static IOException Refusal(byte exception) => new($"the unit refuses with Modbus exception {exception}");

    /// <summary>Null if the unit has no such registers.</summary>
    private byte[]? Read(Stream stream, int address, int bytes)
    {
        byte[] request =
        [
            (byte)unitId,
            ModbusFunctions.ReadInput,
            (byte)(address / 256),
            (byte)address,
            0,
            (byte)(bytes / 2),
        ];
        transaction++;
        byte[] header = rtu ? [] : [(byte)(transaction / 256), (byte)transaction, 0, 0, 0];
        stream.Write(rtu ? RtuFramer.Seal(request) : [.. header, (byte)request.Length, .. request]);

        (int lead, int trail) = rtu ? (0, 2) : (header.Length + 1, 0);
        byte[] reply = new byte[lead + 3 + bytes + trail];
        stream.ReadExactly(reply.AsSpan(0, lead + 3));
        if (reply[lead + 1] == (ModbusFunctions.ReadInput | 0x80))
        {
            // What is left of the refusal is read too, or it would be taken for the start of the next reply.
            stream.ReadExactly(reply.AsSpan(lead + 3, trail));
            return reply[lead + 2] == ModbusFunctions.IllegalAddress ? null : throw Refusal(reply[lead + 2]);
        }

        stream.ReadExactly(reply.AsSpan(lead + 3));
        bool answers =
            (rtu ? RtuFramer.IsSealed(reply) : reply.AsSpan().StartsWith(header))
            && reply.AsSpan(lead).StartsWith(request.AsSpan(0, 2));
        return answers ? reply[(lead + 3)..^trail] : [];
    }
}
