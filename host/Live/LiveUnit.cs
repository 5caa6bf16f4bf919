using System.Diagnostics;
using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Host.Live;

/// <summary>
/// The unit on the host's clock: a thread for the input and the cycle, one for each channel, and one for the watchdog.
/// </summary>
internal sealed class LiveUnit : IDisposable
{
    private const int LookMilliseconds = 10;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly UnitConfiguration configuration;
    private readonly Action<string> notify;
    private volatile bool stopped;
    private volatile bool resetAsked;
    private double arrivedSeconds;

    /// <summary>Starts the watchdog.</summary>
    /// <param name="configuration">The installation.</param>
    /// <param name="publish">Gets every report that the outputs are to serve. It must not block.</param>
    /// <param name="notify">Gets news for the operator. It must not block.</param>
    public LiveUnit(UnitConfiguration configuration, Action<OdometryReport> publish, Action<string> notify)
    {
        this.configuration = configuration;
        this.notify = notify;

        // The sample rate is not known yet, so the watchdog allows for every speed that any rate can follow.
        Watchdog = new Watchdog(
            ConfigurationCheck.FollowedLimits(configuration, ConfigurationCheck.MaxSampleRateHz),
            () => clock.Elapsed.TotalSeconds,
            publish
        );
        new Thread(() =>
        {
            for (; !stopped; Thread.Sleep(LookMilliseconds))
            {
                Watchdog.Look();
            }
        })
        {
            IsBackground = true,
            Name = "watchdog",
        }.Start();
    }

    public Watchdog Watchdog { get; }

    /// <summary>Gets each cycle's samples after its report has been published. It must not block.</summary>
    public Action<OdometryReport, CycleSamples>? AfterCycle { get; set; }

    /// <summary>Faults of the host's own, such as the recorder's.</summary>
    public Func<Faults>? HostFaults { get; set; }

    /// <summary>The time since the samples of the current cycle arrived.</summary>
    public TimeSpan SinceArrival => TimeSpan.FromSeconds(clock.Elapsed.TotalSeconds - arrivedSeconds);

    /// <summary>Asks for the maintenance reset. The next cycle grants or refuses it.</summary>
    public void AskForReset()
    {
        resetAsked = true;
        if (SinceArrival.TotalSeconds > Watchdog.LimitSeconds)
        {
            resetAsked = false;
            notify("reset refused: no samples are arriving");
        }
    }

    /// <summary>
    /// Runs the cycle on the calling thread until the input ends or the unit is disposed. However it ends, the watchdog
    /// takes over.
    /// </summary>
    /// <param name="recording">The samples.</param>
    /// <param name="paced">Whether to hold them back to real time, as a file needs.</param>
    /// <param name="pair">The channels.</param>
    public void Run(Recording recording, bool paced, ChannelPair pair)
    {
        try
        {
            using var channels = new ThreadedChannels(
                pair,
                recording.SampleRateHz,
                ThreadedChannels.Overrun,
                recording.SamplesPerFrame
            );
            var unit = new OdometryUnit(configuration, recording.SampleRateHz, channels)
            {
                HostSeconds = _ => arrivedSeconds,
            };
            Action<OdometryReport> deliver = report => Deliver(unit, report);
            var ruler = new CycleSamples(recording.SampleRateHz);
            float[] block = new float[
                recording.SamplesPerFrame * ((int)(recording.SampleRateHz * CycleSamples.CycleSeconds) + 2)
            ];
            for (
                double began = clock.Elapsed.TotalSeconds;
                !stopped && ReadCycle(recording, ruler, block) is > 0 and int count;

            )
            {
                double early = began + ruler.EndSeconds - clock.Elapsed.TotalSeconds;
                Thread.Sleep(paced && early > 0 ? (int)Math.Ceiling(1000 * early) : 0);
                Volatile.Write(ref arrivedSeconds, clock.Elapsed.TotalSeconds);
                unit.HostFaults =
                    (HostFaults?.Invoke() ?? Faults.None) | (Watchdog.Tripped ? Faults.Watchdog : Faults.None);
                unit.Feed(block.AsSpan(0, count), deliver);
            }
        }
        finally
        {
            Watchdog.Trip();
        }
    }

    /// <summary>Publishes a last, invalid report.</summary>
    public void Dispose()
    {
        stopped = true;
        Watchdog.Trip();
    }

    /// <summary>
    /// Reads the samples of exactly one cycle, so that none waits behind a later one. Returns 0 at the end.
    /// </summary>
    private static int ReadCycle(Recording recording, CycleSamples ruler, float[] block)
    {
        ruler.Advance();
        int wanted = recording.SamplesPerFrame * ruler.Count;
        int held = 0;
        while (held < wanted && recording.Read(block.AsSpan(held, wanted - held)) is > 0 and int count)
        {
            held += count;
        }

        return held == wanted ? held : 0;
    }

    private void Deliver(OdometryUnit unit, OdometryReport report)
    {
        Watchdog.Pass(report);
        AfterCycle?.Invoke(report, unit.Cycle);
        if (resetAsked)
        {
            resetAsked = false;
            bool done = unit.TryReset();
            if (done && !stopped)
            {
                Watchdog.Resume(report.Distance);
            }

            notify(
                done ? "reset done"
                : report.State == UnitState.Safe ? "reset refused: there is no proven standstill"
                : "reset refused: the unit is not in the safe state"
            );
        }
    }
}
