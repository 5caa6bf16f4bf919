using System.Net;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Host.Pages;
using Odometry.Host.Positioning;
using Odometry.Host.Stores;
using Odometry.Recordings;
using Odometry.Recordings.Signals;
using Odometry.Recordings.Tables;
using Odometry.TrainInterface;
using Odometry.TrainInterface.Modbus;
using Odometry.TrainInterface.Serial;
using Odometry.Unit;

namespace Odometry.Host.Live;

/// <summary>What a live unit serves; null for what it does not.</summary>
internal sealed record Outputs(
    IPEndPoint? Tcp = null,
    SerialSettings? Rtu = null,
    SerialSettings? Telegram = null,
    IPEndPoint? Page = null,
    string? FaultLog = null,
    string? LastPosition = null
);

/// <summary>
/// Wires the live unit to its outputs. The cycle only ever swaps a reference or fills a queue; each output has its own
/// thread.
/// </summary>
internal sealed class Service : IDisposable
{
    private readonly UnitConfiguration configuration;
    private readonly Action<string> notify;
    private readonly List<IDisposable> opened = [];
    private volatile Published published;
    private TelegramSender? telegrams;
    private FaultJournal? journal;
    private LivePosition? locator;

    public Service(UnitConfiguration configuration, Action<string> notify)
    {
        this.configuration = configuration;
        this.notify = notify;
        Unit = new LiveUnit(configuration, Publish, notify);
        published = new Published(
            Unit.Watchdog.Last,
            null,
            new RegisterImage(configuration.SourceId, Unit.Watchdog.Last)
        );
    }

    public LiveUnit Unit { get; }

    /// <summary>Where the Modbus TCP server listens.</summary>
    public IPEndPoint? TcpAddress { get; private set; }

    /// <summary>
    /// What is being served. The watchdog looks first, so a process that was frozen cannot answer with what it held
    /// before.
    /// </summary>
    public Published Current
    {
        get
        {
            Unit.Watchdog.Look();
            return published;
        }
    }

    /// <exception cref="InputException">
    /// A port is in use, a device is missing, or the log is some other file.
    /// </exception>
    public void Open(Outputs outputs, PositionInputs? map = null)
    {
        locator = map is null ? null : Keep(new LivePosition(configuration, map, outputs.LastPosition, notify));
        TcpAddress = outputs.Tcp is null
            ? null
            : Keep(new ModbusTcpServer(outputs.Tcp, configuration.UnitId, () => Current.Image)).Address;
        if (outputs.Rtu is not null)
        {
            Keep(ModbusRtuServer.Start(outputs.Rtu, configuration.UnitId, () => Current.Image, notify));
        }

        telegrams = outputs.Telegram is null ? null : Keep(new TelegramSender(outputs.Telegram, notify));
        if (outputs.Page is not null)
        {
            Keep(new StatusServer(outputs.Page, () => Current, map is null ? "" : MapDrawing.Svg(map.Map)));
        }

        journal = outputs.FaultLog is null
            ? null
            : Keep(new Recorder(outputs.FaultLog, () => Unit.SinceArrival.TotalSeconds > 1, notify)).Journal;
        string?[] served =
        [
            TcpAddress is null ? null : $"Modbus TCP on {TcpAddress}",
            outputs.Rtu is null ? null : $"Modbus RTU on {outputs.Rtu.Device}",
            outputs.Telegram is null ? null : $"telegrams on {outputs.Telegram.Device}",
            outputs.Page is null ? null : $"http://{outputs.Page}/",
        ];
        notify("serving " + string.Join(", ", served.OfType<string>().DefaultIfEmpty("nothing")));
    }

    /// <summary>
    /// Runs the cycle until the input ends. Whatever happens once it has begun, the outputs go on, invalid.
    /// </summary>
    /// <exception cref="InputException">The recording does not suit the configuration.</exception>
    public void Run(Recording recording, bool paced)
    {
        using (recording)
        {
            var channels = ChannelPair.For(configuration, recording.SampleRateHz);
            if (journal is { } log)
            {
                log.Describe(
                    recording.SampleRateHz,
                    ConfigurationWriter.WriteForFrames(configuration),
                    recording.SamplesPerFrame
                );
                Unit.AfterCycle += (_, samples) => log.AddSamples(samples);
                Unit.HostFaults = () => log.Faults;
            }

            Unit.AfterCycle += (_, samples) => locator?.Post(published.Report, samples, recording.SampleRateHz);
            try
            {
                Unit.Run(recording, paced, channels);
                notify(
                    $"the input has ended, and every output stays invalid{(recording.Warning is { } warning ? "; " + warning : "")}"
                );
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                notify($"the cycle has stopped, and every output stays invalid: {error.Message}");
            }
        }
    }

    public void Dispose()
    {
        if (published.Report.Sequence > 0)
        {
            notify("shutting down");
        }

        Unit.Dispose();
        opened.ForEach(output => output.Dispose());
    }

    private T Keep<T>(T output)
        where T : IDisposable
    {
        opened.Add(output);
        return output;
    }

    private void Publish(OdometryReport report)
    {
        OdometryReport before = published.Report;
        (TrackPosition? position, long cycle) = locator?.For(report) ?? new(null, report.Sequence);
        published = new Published(report, position, new RegisterImage(configuration.SourceId, report, position, cycle));
        telegrams?.Post(published.Image);
        journal?.Note(report, DateTimeOffset.UtcNow);
        if (before.Sequence > 0 && Condition.Of(report) != Condition.Of(before))
        {
            string faults = FaultCatalogue.Names(report.Faults, report.ExtendedFaults);
            notify($"{report.TimeSeconds:0.00} s: {ReportCsv.NameOf(report.State)} {faults}".TrimEnd());
        }
    }
}

/// <summary>One cycle as the outputs serve it.</summary>
internal sealed record Published(OdometryReport Report, TrackPosition? Position, RegisterImage Image);
