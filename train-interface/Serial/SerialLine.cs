using System.IO.Ports;
using Odometry.Contracts;

namespace Odometry.TrainInterface.Serial;

/// <summary>
/// Works a serial device on a thread of its own, and opens it again when it has vanished and come back.
/// </summary>
internal sealed class SerialLine : IDisposable
{
    /// <summary>
    /// How long a piece of work may wait for something to do, and how often a missing device is tried, in milliseconds.
    /// </summary>
    public const int Patience = 100;

    private readonly Thread thread;
    private volatile bool closing;

    /// <summary>Opens the device.</summary>
    /// <param name="settings">The device.</param>
    /// <param name="work">Called again and again, and once more on closing.</param>
    /// <param name="notify">Is told of the device's going and coming.</param>
    /// <exception cref="InputException">The device cannot be opened now.</exception>
    public SerialLine(SerialSettings settings, Action<SerialPort> work, Action<string> notify)
    {
        SerialPort first = settings.Open();
        thread = new Thread(() =>
        {
            for (SerialPort? port = first; port is not null && !Work(port, work); port = Reopen(settings, notify))
            {
                notify($"{settings.Device}: the device has gone");
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
    }

    /// <summary>Reads what has arrived, after waiting for no longer than so many milliseconds.</summary>
    public static int Read(SerialPort port, byte[] buffer, int milliseconds)
    {
        try
        {
            port.ReadTimeout = milliseconds;
            return port.Read(buffer, 0, buffer.Length);
        }
        catch (TimeoutException)
        {
            return 0;
        }
    }

    public void Dispose()
    {
        closing = true;
        thread.Join(10 * Patience);
    }

    /// <summary>True when the line is closed, and false when it fails.</summary>
    private bool Work(SerialPort port, Action<SerialPort> work)
    {
        try
        {
            using (port)
            {
                for (bool last = false; !last; )
                {
                    last = closing;
                    Attempt(port, work);
                }
            }

            return true;
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Attempt(SerialPort port, Action<SerialPort> work)
    {
        try
        {
            work(port);
        }
        catch (TimeoutException)
        {
            // Nobody is reading, and what has piled up is stale.
            port.DiscardOutBuffer();
        }

        // A read of a device that has been hung up only times out, but asking for its state fails.
        if (port.BytesToRead < 0)
        {
            throw new IOException();
        }
    }

    private SerialPort? Reopen(SerialSettings settings, Action<string> notify)
    {
        while (!closing)
        {
            try
            {
                Thread.Sleep(Patience);
                SerialPort port = settings.Open();
                notify($"{settings.Device}: the device is back");
                return port;
            }
            catch (InputException)
            {
                // It is still away.
            }
        }

        return null;
    }
}
