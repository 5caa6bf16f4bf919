using System.Collections.Concurrent;
using Odometry.Contracts;
using Odometry.Host.Positioning;
using Odometry.Host.Stores;
using Odometry.Unit;

namespace Odometry.Host.Live;

/// <summary>
/// Runs localisation behind the cycle, on a thread of its own. If it falls behind or fails, there is no position, and
/// odometry goes on.
/// </summary>
internal sealed class LivePosition : IDisposable
{
    /// <summary>
    /// A position is served for 250 ms. Cycles wait for 20 s, which a search of many references may need.
    /// </summary>
    private const int FreshCycles = 5;
    private const int WaitingCycles = 400;

    private readonly BlockingCollection<(OdometryReport Report, CycleSamples? Samples)> waiting = new(WaitingCycles);
    private readonly Thread thread;
    private volatile Held held = new(null, 0);

    public LivePosition(
        UnitConfiguration configuration,
        PositionInputs inputs,
        string? lastPositionFile,
        Action<string> notify
    )
    {
        var positioner = new Positioner(configuration, inputs);
        thread = new Thread(() =>
        {
            try
            {
                bool saved = false;
                foreach ((OdometryReport report, CycleSamples? samples) in waiting.GetConsumingEnumerable())
                {
                    // The counters carry the distance across a cycle that was dropped, but its samples are gone.
                    held = new Held(
                        positioner.Step(report, report.Sequence == held.Cycle + 1 ? samples : null),
                        report.Sequence
                    );
                    if (!report.Standstill)
                    {
                        saved = false;
                    }
                    else if (!saved && held.Position is { } position)
                    {
                        saved = Save(lastPositionFile, inputs, position, notify);
                    }
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                notify($"localisation has stopped, and there is no position: {error.Message}");
            }
            finally
            {
                positioner.Dispose();
            }
        })
        {
            IsBackground = true,
            Name = "localisation",
        };
        thread.Start();
    }

    /// <summary>Hands over a report as it was published, with the samples behind it.</summary>
    public void Post(OdometryReport report, CycleSamples samples, double sampleRateHz)
    {
        var copy = new CycleSamples(sampleRateHz);
        copy.CopyFrom(samples);
        if (!waiting.IsAddingCompleted)
        {
            waiting.TryAdd((report, copy));
        }
    }

    /// <summary>The newest position and the cycle at whose end it held, if that is recent.</summary>
    public Held For(OdometryReport report) =>
        held is var newest && report.Valid && report.Sequence - newest.Cycle <= FreshCycles
            ? newest
            : new Held(null, report.Sequence);

    public void Dispose()
    {
        waiting.CompleteAdding();
        thread.Join(TimeSpan.FromSeconds(2));
    }

    private static bool Save(string? path, PositionInputs inputs, TrackPosition position, Action<string> notify)
    {
        try
        {
            if (path is not null)
            {
                LastPosition.Save(path, inputs.Map, position);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            notify($"{path}: the last position cannot be written: {error.Message}");
        }

        return true;
    }

    public sealed record Held(TrackPosition? Position, long Cycle);
}
