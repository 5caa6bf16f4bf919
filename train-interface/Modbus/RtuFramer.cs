namespace Odometry.TrainInterface.Modbus;

/// <summary>
/// Finds this unit's requests on a shared serial line. A general-purpose host sees pauses that were never on the wire
/// and misses real ones, so a pause only says when to look: a request is what ends there with a right CRC.
/// </summary>
internal sealed class RtuFramer(int unitId, Func<RegisterImage> current)
{
    public const int MaxFrameBytes = 256;

    /// <summary>A function code with this bit marks an exception reply, which is never a request.</summary>
    private const byte ExceptionFlag = 0x80;

    /// <summary>The bytes since the last whole frame, and for each whether a pause came before it.</summary>
    private readonly List<(byte Value, bool AfterPause)> received = [];

    private byte[] lastReply = [];
    private bool paused = true;

    /// <summary>A frame: an address and a data unit, then the CRC with its low byte first.</summary>
    public static byte[] Seal(ReadOnlySpan<byte> content)
    {
        int crc = Crc(content);
        return [.. content, (byte)crc, (byte)(crc / 256)];
    }

    /// <summary>The CRC of a frame with its own CRC at the end is zero.</summary>
    public static bool IsSealed(ReadOnlySpan<byte> frame) => frame.Length >= 4 && Crc(frame) == 0;

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            received.Add((value, paused));
            paused = false;
        }

        received.RemoveRange(0, Math.Max(0, received.Count - MaxFrameBytes));
    }

    /// <summary>The line has fallen silent. Returns the reply to send; empty for none.</summary>
    public byte[] Pause()
    {
        paused = true;
        byte[] bytes = [.. received.Select(entry => entry.Value)];
        for (int start = 0; start < bytes.Length; start++)
        {
            // Without a pause before it, only a request of the exact length counts: chance would find others in a
            // neighbour's data.
            ReadOnlySpan<byte> frame = bytes.AsSpan(start);
            bool isExactRequest = frame[0] == unitId && frame.Length == LengthOf(frame);
            if ((received[start].AfterPause || isExactRequest) && IsSealed(frame))
            {
                received.Clear();
                return lastReply = Reply(frame);
            }
        }

        return [];
    }

    private static int Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc / 2) ^ (crc % 2 * 0xA001);
            }
        }

        return crc;
    }

    private static int? LengthOf(ReadOnlySpan<byte> frame) =>
        frame switch
        {
            [_, ModbusFunctions.ReadHolding or ModbusFunctions.ReadInput, ..] => 8,
            [_, ModbusFunctions.Encapsulated, ..] => 7,
            _ => null,
        };

    /// <summary>
    /// Silent for other addresses, for broadcasts, for exception replies, and for the unit's own reply, which a
    /// two-wire adapter hears.
    /// </summary>
    private byte[] Reply(ReadOnlySpan<byte> frame)
    {
        if (frame[0] != unitId || frame[1] >= ExceptionFlag || frame.SequenceEqual(lastReply))
        {
            return [];
        }

        // A driver that lets go of the line can add a zero byte, and that leaves the CRC right.
        frame = frame[^1] == 0 && frame.Length - 1 == LengthOf(frame) ? frame[..^1] : frame;
        return Seal([frame[0], .. ModbusFunctions.Answer(frame[1..^2], current())]);
    }
}
