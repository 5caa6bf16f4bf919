using System.IO.Ports;
using System.Threading.Channels;

namespace Odometry.TrainInterface.Serial;

/// <summary>
/// Sends each cycle's block on a serial line. A line that is slow, blocked or gone loses telegrams and holds nothing
/// up.
/// </summary>
internal sealed class TelegramSender : IDisposable
{
    /// <summary>
    /// 54 bytes of 11 bits, 20 times a second, need 11,880 baud. With the 18 of an acceleration frame it is 15,840.
    /// </summary>
    public const int MinBaud = 19_200;

    /// <summary>The watchdog publishes the cycles that it has waited out in one go.</summary>
    private const int Waiting = 8;

    private readonly Channel<byte[]> queue = Channel.CreateBounded<byte[]>(
        new BoundedChannelOptions(Waiting) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly SemaphoreSlim posted = new(0);
    private readonly SerialLine line;
    private readonly bool accelerationFrames;

    public TelegramSender(SerialSettings settings, Action<string> notify)
    {
        accelerationFrames = settings.AccelerationFrames;
        line = new SerialLine(settings, Send, notify);
    }

    /// <summary>What the line carries in one cycle.</summary>
    public static byte[] Encode(RegisterImage image, bool accelerationFrame)
    {
        byte[] telegram = [.. TelegramReader.Sync, .. image.Odometry];
        return accelerationFrame
            ? [.. telegram, .. TelegramReader.AccelerationSync, .. image.Acceleration[AccelerationBlock.HeadBytes..]]
            : telegram;
    }

    public void Post(RegisterImage image)
    {
        queue.Writer.TryWrite(Encode(image, accelerationFrames));
        posted.Release();
    }

    /// <summary>Sends what is still waiting, and closes the line.</summary>
    public void Dispose() => line.Dispose();

    private void Send(SerialPort port)
    {
        posted.Wait(SerialLine.Patience);
        while (queue.Reader.TryRead(out byte[]? telegram))
        {
            port.Write(telegram, 0, telegram.Length);
        }
    }
}
