using System.CommandLine;
using System.Diagnostics;
using System.IO.Ports;
using System.Net;
using System.Net.Sockets;
using Odometry.Cli.Live;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.TrainInterface;
using Odometry.TrainInterface.Modbus;
using Odometry.TrainInterface.Serial;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry watch</c>: reads a unit as train control would, and checks every report.</summary>
internal sealed class WatchCommand(Receiver receiver, long limit, Terminal terminal)
{
    /// <summary>Twice a cycle, so that none is skipped.</summary>
    private const int PollMilliseconds = 20;

    private const int ReplyMilliseconds = 250;

    /// <summary>On a slower RTU line, a second request would leave the odometry block close to its timeout.</summary>
    private const int TwoBlockBaud = 19_200;

    /// <summary>How long a unit may take to be heard for the first time.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private long accepted;
    private long rejected;
    private bool timedOut;
    private bool over;
    private uint? shown;
    private OdometryBlock? waiting;

    public static Command Create(Terminal terminal)
    {
        var unit = new Option<byte>("--unit-id")
        {
            Description = "The unit's Modbus address.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var source = new Option<ushort>("--source-id")
        {
            Description = "The source id that the reports must carry.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var count = new Option<uint?>("--count")
        {
            Description = "Stop after so many reports, rejections and timeouts.",
            HelpName = "N",
        };
        var seconds = new Option<double?>("--seconds") { Description = "Stop after this time.", HelpName = "S" };
        var command = new Command(
            "watch",
            "Read a live unit and check every report. The exit code is 1 if any check failed."
        );
        var lines = new LineOptions(command);
        Array.ForEach<Option>([unit, source, count, seconds], command.Add);
        command.SetAction(parsed =>
        {
            (IPEndPoint? tcp, SerialSettings? rtu, SerialSettings? telegram) = lines.Read(parsed);
            var watch = new WatchCommand(
                new Receiver(parsed.GetValue(source)) { Polled = telegram is null },
                parsed.GetValue(count) ?? long.MaxValue,
                terminal
            );
            var client = new ModbusClient(parsed.GetValue(unit), rtu is not null);
            using IDisposable line = (tcp, rtu, telegram) switch
            {
                (not null, null, null) => watch.PollTcp(tcp, client),
                (null, not null, null) => new SerialLine(
                    rtu,
                    port => watch.PollRtu(port, rtu, client),
                    terminal.Notify
                ),
                (null, null, not null) => watch.Listen(telegram),
                _ => throw new InputException("give exactly one of --modbus-tcp, --modbus-rtu and --serial"),
            };
            return watch.Run(parsed.GetValue(seconds) ?? double.MaxValue);
        });
        return command;
    }

    private static TcpClient Connect(IPEndPoint address)
    {
        var client = new TcpClient(address.AddressFamily)
        {
            ReceiveTimeout = ReplyMilliseconds,
            SendTimeout = 2000,
            NoDelay = true,
        };
        try
        {
            client.Connect(address);
            return client;
        }
        catch (SocketException error)
        {
            client.Dispose();
            throw new InputException($"cannot connect to {address}: {error.SocketErrorCode}", error);
        }
    }

    private int Run(double seconds)
    {
        using var stop = new StopSignal();
        while (!stop.Raised.Wait(10) && clock.Elapsed.TotalSeconds < seconds && !over)
        {
            lock (gate)
            {
                bool dataExpected = accepted > 0 || clock.Elapsed > Grace;
                if (!timedOut && receiver.Current(clock.Elapsed) is null && dataExpected)
                {
                    Show();
                    timedOut = true;
                    Count(ref rejected, "REJECTED timeout");
                }
            }
        }

        lock (gate)
        {
            Show();
            over = true;
            terminal.Print($"{accepted} accepted, {rejected} rejected");
            return rejected == 0 && accepted > 0 ? ExitCode.Done : ExitCode.CheckFailed;
        }
    }

    private void Count(ref long counter, string line)
    {
        if (!over)
        {
            counter++;
            terminal.Print(line);
            over = accepted + rejected >= limit;
        }
    }

    /// <summary>
    /// Checks an odometry block. True if it is new and accepted; it then waits for <see cref="Show"/>.
    /// </summary>
    private bool Check(byte[] bytes)
    {
        lock (gate)
        {
            TimeSpan now = clock.Elapsed;
            Reception reception = receiver.Receive(bytes, now);
            if (reception == Reception.Accepted && receiver.Current(now) is { } block && block.Sequence != shown)
            {
                timedOut = false;
                shown = block.Sequence;
                waiting = block;
                return true;
            }

            CountIfRejected(reception, "");
            return false;
        }
    }

    private void CheckAcceleration(byte[] bytes)
    {
        lock (gate)
        {
            // Without a current odometry block there is nothing to date it by, and that has been counted.
            TimeSpan now = clock.Elapsed;
            if (receiver.Current(now) is not null)
            {
                CountIfRejected(receiver.ReceiveAcceleration(bytes, now), " acceleration");
            }
        }
    }

    private void CountIfRejected(Reception reception, string what)
    {
        if (reception != Reception.Accepted && !(reception == Reception.Repeated && receiver.Polled))
        {
            Count(ref rejected, $"REJECTED {reception.ToString().ToLowerInvariant()}{what}");
        }
    }

    /// <summary>Prints the block that is waiting, with the acceleration if there is one.</summary>
    private void Show()
    {
        lock (gate)
        {
            if (waiting is not null)
            {
                Count(ref accepted, BlockText.Of(waiting, receiver.CurrentAcceleration(clock.Elapsed)));
                waiting = null;
            }
        }
    }

    private SerialLine Listen(SerialSettings settings)
    {
        var reader = new TelegramReader();
        byte[] buffer = new byte[1024];
        bool frameExpected = false;
        bool telegramAccepted = false;

        // A telegram waits for its acceleration frame only if the one before had one.
        void OnTelegram(byte[] bytes)
        {
            Show();
            telegramAccepted = Check(bytes);
            if (!frameExpected)
            {
                Show();
            }

            frameExpected = false;
        }

        void OnAcceleration(byte[] bytes)
        {
            frameExpected = true;
            if (telegramAccepted)
            {
                CheckAcceleration(bytes);
                Show();
            }
        }

        return new SerialLine(
            settings,
            port =>
                reader.Feed(
                    buffer.AsSpan(0, SerialLine.Read(port, buffer, SerialLine.Patience)),
                    OnTelegram,
                    OnAcceleration
                ),
            terminal.Notify
        );
    }

    /// <summary>Reads the odometry block and, if that is new, the acceleration block.</summary>
    private void Poll(Func<byte[]> readOdometry, Func<byte[]?> readAcceleration)
    {
        try
        {
            if (Check(readOdometry()) && readAcceleration() is byte[] acceleration)
            {
                CheckAcceleration(acceleration);
            }
        }
        finally
        {
            Show();
        }
    }

    private void PollRtu(SerialPort port, SerialSettings settings, ModbusClient client)
    {
        Stream After(int milliseconds)
        {
            Thread.Sleep(milliseconds);
            port.DiscardInBuffer();
            port.ReadTimeout = ReplyMilliseconds;
            return port.BaseStream;
        }

        Poll(
            () => client.Poll(After(PollMilliseconds)),
            () => settings.Baud < TwoBlockBaud ? null : client.PollAcceleration(After(settings.SilenceMilliseconds))
        );
    }

    /// <summary>
    /// Polls until it is disposed, and connects again after any failure. The timeout reports the time without an
    /// answer.
    /// </summary>
    private Timer PollTcp(IPEndPoint address, ModbusClient client)
    {
        TcpClient? connection = Connect(address);
        string? told = null;
        var polling = new Lock();
        return new Timer(
            _ =>
            {
                if (!polling.TryEnter())
                {
                    return;
                }

                try
                {
                    NetworkStream stream = (connection ??= Connect(address)).GetStream();
                    Poll(() => client.Poll(stream), () => client.PollAcceleration(stream));
                }
                catch (Exception error) when (error is IOException or InputException or InvalidOperationException)
                {
                    connection?.Dispose();
                    connection = null;
                    if (told != (told = error.Message))
                    {
                        terminal.Notify(error.Message);
                    }
                }
                finally
                {
                    polling.Exit();
                }
            },
            null,
            PollMilliseconds,
            PollMilliseconds
        );
    }
}
