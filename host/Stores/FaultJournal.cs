using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using Odometry.Contracts;
using Odometry.Diagnostics;

namespace Odometry.Host.Stores;

/// <summary>
/// Decides what goes into the fault log. The cycle calls <see cref="Note"/> and <see cref="AddSamples"/>, which touch
/// no disk; another thread calls <see cref="Write"/>. Entries that cannot be written wait in memory.
/// </summary>
/// <param name="open">Opens the log; called again after a failure.</param>
internal sealed class FaultJournal(Func<FaultLog> open) : IDisposable
{
    /// <summary>The time before a fault lets a replay finish its start-up and see the healthy signal first.</summary>
    public const int SecondsBefore = 5;
    public const int SecondsAfter = 3;

    public const int MaxWaiting = 10_000;

    private readonly ConcurrentQueue<(LogEntry Entry, long Frame, bool WantsSignal)> waiting = new();
    private volatile Source? source;
    private volatile bool failed;
    private Condition? noted;
    private (long FirstEntry, long LastEntry, long Frame)? window;
    private FaultLog? log;

    public Faults Faults => failed ? Faults.RecorderFailed : Faults.None;

    /// <summary>The number of entries that are not on the disk yet.</summary>
    public int Waiting => waiting.Count;

    /// <summary>Says what the samples are, before the first of them.</summary>
    public void Describe(double sampleRateHz, string configuration, int samplesPerFrame) =>
        source = new Source(
            sampleRateHz,
            configuration,
            new SignalRing((int)(2 * (SecondsBefore + SecondsAfter) * sampleRateHz), samplesPerFrame)
        );

    public void AddSamples(CycleSamples samples) => source!.Ring.Append(samples);

    /// <summary>Takes in a report, and keeps it if its state or its faults differ from the last one's.</summary>
    public void Note(OdometryReport report, DateTimeOffset time)
    {
        var condition = Condition.Of(report);
        if (noted != condition && Waiting < MaxWaiting)
        {
            // Warnings come and go on healthy track, and their signals would push out the ones that matter.
            bool wantsSignal = condition
                .RaisedSince(noted.GetValueOrDefault())
                .ActiveFaults.Any(fault => fault.Severity != Severity.Warning);
            var entry = new LogEntry(
                time,
                report.TimeSeconds,
                report.State,
                report.Faults,
                report.Speed,
                report.Distance.EstimateMetres
            )
            {
                ExtendedFaults = report.ExtendedFaults,
            };
            waiting.Enqueue((entry, source?.Ring.Written ?? 0, wantsSignal));
            noted = condition;
        }
    }

    /// <summary>Commits the waiting entries, and a signal whose last seconds have come.</summary>
    /// <param name="ended">No more samples are to be expected, so a signal is written as far as it goes.</param>
    /// <exception cref="InputException">The file is not a fault log, or its folder is missing.</exception>
    /// <returns>Why the log cannot be written, or null.</returns>
    public SqliteException? Write(bool ended)
    {
        try
        {
            log ??= open();
            for (; waiting.TryPeek(out (LogEntry Entry, long Frame, bool WantsSignal) next); waiting.TryDequeue(out _))
            {
                CloseWindow(next.Frame);
                long id = log.Add(next.Entry);
                window =
                    window is { } current ? current with { LastEntry = id }
                    : next.WantsSignal && next.Frame > 0 ? (id, id, next.Frame)
                    : null;
                failed = false;
            }

            CloseWindow(ended ? long.MaxValue : source?.Ring.Written ?? 0);
            return null;
        }
        catch (SqliteException error)
        {
            failed = true;
            return error;
        }
    }

    /// <summary>Raises the fault for a failure that <see cref="Write"/> has thrown.</summary>
    public void Fail() => failed = true;

    public void Dispose() => log?.Dispose();

    private void CloseWindow(long frame)
    {
        if (window is (long first, long last, long at) && frame >= at + (SecondsAfter * source!.RateHz))
        {
            // A signal that does not fit is given up, so that it cannot keep the small entries out.
            window = null;
            float[] frames = source.Ring.Copy(
                at - (long)(SecondsBefore * source.RateHz),
                at + (long)(SecondsAfter * source.RateHz)
            );
            if (frames.Length > 0)
            {
                log!.Add(first, last, new LogSignal(source.RateHz, source.Configuration, frames, source.Ring.Width));
            }
        }
    }

    private sealed record Source(double RateHz, string Configuration, SignalRing Ring);
}
