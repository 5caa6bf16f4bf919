using System.CommandLine;
using System.IO.Ports;
using System.Net;
using Odometry.Contracts;
using Odometry.TrainInterface.Serial;

namespace Odometry.Cli.Live;

/// <summary>The options that name a connection to train control, for both of its ends.</summary>
internal sealed class LineOptions
{
    private readonly Option<string> tcp = new("--modbus-tcp")
    {
        Description = "Modbus TCP; a port alone is on loopback.",
        HelpName = "HOST:PORT",
    };
    private readonly Option<string> rtu = new("--modbus-rtu")
    {
        Description = "Modbus RTU on a serial device.",
        HelpName = "DEVICE",
    };
    private readonly Option<string> serial = new("--serial")
    {
        Description = "The cyclic telegram on a serial device.",
        HelpName = "DEVICE",
    };
    private readonly Option<int> baud = new("--baud")
    {
        Description = "The rate of the serial devices.",
        HelpName = "N",
        DefaultValueFactory = _ => 19_200,
    };
    private readonly Option<string> parity = new Option<string>("--parity")
    {
        Description = "The default is even, or none on a device without parity.",
    }.AcceptOnlyFromAmong("even", "odd", "none");

    public LineOptions(Command command) => Array.ForEach<Option>([tcp, rtu, serial, baud, parity], command.Add);

    /// <summary>Only the sending end needs this option.</summary>
    public Option<bool> AccelerationFrames { get; } =
        new("--serial-acceleration")
        {
            Description = "Follow each telegram with the acceleration frame, which older receivers count as damage.",
        };

    public (IPEndPoint? Tcp, SerialSettings? Rtu, SerialSettings? Telegram) Read(ParseResult parsed)
    {
        int rate = parsed.GetValue(baud);
        int least = parsed.GetValue(serial) is null ? 1200 : TelegramSender.MinBaud;
        if (rate < least || rate > 4_000_000)
        {
            throw new InputException(
                $"--baud {rate}: it must lie between {least} and 4000000"
                    + (least > 1200 ? ", to carry a telegram every 50 ms" : "")
            );
        }

        if (parsed.GetValue(rtu) is { } device && device == parsed.GetValue(serial))
        {
            throw new InputException($"{device}: --modbus-rtu and --serial need a device each");
        }

        bool frames = parsed.GetValue(AccelerationFrames);
        if (frames && parsed.GetValue(serial) is null)
        {
            throw new InputException("--serial-acceleration needs --serial");
        }

        Parity? chosen = parsed.GetValue(parity) is { } name ? Enum.Parse<Parity>(name, ignoreCase: true) : null;
        SerialSettings? Line(Option<string> option) =>
            parsed.GetValue(option) is { } path ? new SerialSettings(path, rate, chosen) : null;
        SerialSettings? telegram = Line(serial) is { } line ? line with { AccelerationFrames = frames } : null;
        return (parsed.GetValue(tcp) is { } text ? Endpoint.Parse(tcp.Name, text) : null, Line(rtu), telegram);
    }
}
