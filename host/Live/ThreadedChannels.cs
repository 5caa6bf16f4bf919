using System.Diagnostics;
using Odometry.Contracts;
using Odometry.Unit;

namespace Odometry.Host.Live;

/// <summary>
/// Runs the two channels side by side, each on its own thread and its own copy of the samples. One that overruns is
/// left out for good.
/// </summary>
internal sealed class ThreadedChannels : ChannelPair, IDisposable
{
    /// <summary>
    /// A hundred times what a cycle takes, and short enough to leave the other channel a report before the watchdog
    /// trips.
    /// </summary>
    public static readonly TimeSpan Overrun = TimeSpan.FromMilliseconds(120);

    /// <summary>During the self-test the code is still being compiled, and nothing valid is published.</summary>
    private const int LenientCycles = 45;

    private readonly Worker a;
    private readonly Worker b;
    private readonly TimeSpan overrun;

    public ThreadedChannels(
        ChannelPair pair,
        double sampleRateHz,
        TimeSpan overrun,
        int samplesPerFrame = CycleSamples.RailSensorCount
    )
        : base(pair.A, pair.B)
    {
        a = new Worker(pair.A, new CycleSamples(sampleRateHz, samplesPerFrame), "channel A");
        b = new Worker(pair.B, new CycleSamples(sampleRateHz, samplesPerFrame), "channel B");
        this.overrun = overrun;
    }

    public override (ChannelReading A, ChannelReading B) Step(CycleSamples samples)
    {
        long began = Stopwatch.GetTimestamp();
        TimeSpan allowed = samples.Sequence <= LenientCycles ? 20 * overrun : overrun;
        a.Begin(samples);
        b.Begin(samples);
        return (a.End(allowed), b.End(allowed - Stopwatch.GetElapsedTime(began)));
    }

    public void Dispose()
    {
        a.Stop();
        b.Stop();
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Design",
        "CA1001",
        Justification = "The semaphores hold no handle, and a thread that has overrun may still use them."
    )]
    private sealed class Worker
    {
        private readonly SemaphoreSlim begun = new(0);
        private readonly SemaphoreSlim ended = new(0);
        private readonly CycleSamples samples;
        private ChannelReading reading;
        private volatile bool stopped;

        public Worker(GuardedChannel channel, CycleSamples ownSamples, string name)
        {
            samples = ownSamples;
            new Thread(() =>
            {
                for (begun.Wait(); !stopped; begun.Wait())
                {
                    reading = channel.Step(samples);
                    ended.Release();
                }
            })
            {
                IsBackground = true,
                Name = name,
            }.Start();
        }

        public void Begin(CycleSamples cycle)
        {
            if (!stopped)
            {
                samples.CopyFrom(cycle);
                begun.Release();
            }
        }

        public ChannelReading End(TimeSpan left)
        {
            if (!stopped && !ended.Wait(left > TimeSpan.Zero ? left : TimeSpan.Zero))
            {
                Stop();
            }

            return stopped ? default : reading;
        }

        public void Stop()
        {
            stopped = true;
            begun.Release();
        }
    }
}
