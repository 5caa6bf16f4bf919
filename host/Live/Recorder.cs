using Odometry.Contracts;
using Odometry.Host.Stores;

namespace Odometry.Host.Live;

/// <summary>The thread that takes the fault journal to the disk.</summary>
internal sealed class Recorder : IDisposable
{
    private const int WriteMilliseconds = 50;
    private const int RetryMilliseconds = 1000;

    private readonly ManualResetEventSlim closing = new();
    private readonly Thread thread;

    /// <summary>
    /// Opens the log. A full disk is a fault and no reason not to start; a file that is the wrong one or not ours to
    /// write is.
    /// </summary>
    /// <param name="path">The log.</param>
    /// <param name="stalled">Whether samples have stopped coming.</param>
    /// <param name="notify">Is told why the log cannot be written.</param>
    public Recorder(string path, Func<bool> stalled, Action<string> notify)
    {
        Journal = new FaultJournal(() => new FaultLog(path, create: true));
        if (
            Journal.Write(ended: false) is
            { SqliteErrorCode: not (SQLitePCL.raw.SQLITE_FULL or SQLitePCL.raw.SQLITE_IOERR) } refusal
        )
        {
            throw new InputException($"{path}: cannot be used as a fault log: {refusal.Message}", refusal);
        }

        thread = new Thread(() =>
        {
            string? trouble = null;
            for (bool last = false; !last; )
            {
                last = closing.Wait(trouble is null ? WriteMilliseconds : RetryMilliseconds);
                string? before = trouble;
                trouble = Write(last || stalled());
                if (trouble is not null && trouble != before)
                {
                    notify($"{path}: the fault log cannot be written: {trouble}");
                }
            }

            Journal.Dispose();
        })
        {
            IsBackground = true,
            Name = "recorder",
        };
        thread.Start();
    }

    public FaultJournal Journal { get; }

    /// <summary>Writes what is waiting, unless the disk hangs.</summary>
    public void Dispose()
    {
        closing.Set();
        thread.Join(TimeSpan.FromSeconds(3));
    }

    private string? Write(bool ended)
    {
        try
        {
            return Journal.Write(ended)?.Message;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Journal.Fail();
            return error.Message;
        }
    }
}
