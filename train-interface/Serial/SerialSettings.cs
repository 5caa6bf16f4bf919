using System.IO.Ports;
using Odometry.Contracts;

namespace Odometry.TrainInterface.Serial;

/// <summary>A serial device and how to drive it.</summary>
/// <param name="Device">Its path.</param>
/// <param name="Baud">Its rate.</param>
/// <param name="Parity">
/// Null is the Modbus default: even, or none on a device that has no parity, such as a pseudo-terminal.
/// </param>
internal sealed record SerialSettings(string Device, int Baud = 19_200, Parity? Parity = null)
{
    /// <summary>
    /// Whether an acceleration frame follows each telegram. It must be asked for: a receiver that knows only the
    /// telegram counts any other byte on the line as a corruption.
    /// </summary>
    public bool AccelerationFrames { get; init; }

    /// <summary>
    /// The silence that ends a frame: 3.5 characters of 11 bits, and no less than 1.75 ms (Modbus over serial line,
    /// 2.5.1.1).
    /// </summary>
    public int SilenceMilliseconds => (int)Math.Ceiling(Math.Max(1.75, 38_500.0 / Baud));

    /// <exception cref="InputException">The device is missing, busy, or refuses the settings.</exception>
    public SerialPort Open()
    {
        // Without parity a second stop bit keeps the character at 11 bits.
        Parity parity = Parity ?? System.IO.Ports.Parity.Even;
        var port = new SerialPort
        {
            BaudRate = Baud,
            Parity = parity,
            StopBits = parity == System.IO.Ports.Parity.None ? StopBits.Two : StopBits.One,
            WriteTimeout = 1000,
        };
        try
        {
            port.PortName = Device;
            port.Open();
            port.DiscardInBuffer();
            return port;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            port.Dispose();
            return !OperatingSystem.IsWindows() && !File.Exists(Device)
                    ? throw new InputException($"{Device}: there is no such serial device", error)
                : Parity is null ? (this with { Parity = System.IO.Ports.Parity.None }).Open()
                : throw new InputException(
                    $"{Device}: cannot be opened as a serial line at {Baud} baud with {parity.ToString().ToLowerInvariant()} parity: {error.GetBaseException().Message}",
                    error
                );
        }
    }
}
