using System.Threading.Channels;

namespace Odometry.Cli.Live;

/// <summary>The live unit's messages. A reader of standard error that has stopped costs messages, never a cycle.</summary>
internal sealed class Bulletin : IDisposable
{
    private readonly Channel<string> queue = Channel.CreateBounded<string>(
        new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly Task printing;

    public Bulletin(Terminal terminal) =>
        printing = Task.Run(async () =>
        {
            await foreach (string message in queue.Reader.ReadAllAsync())
            {
                terminal.Tell(message);
            }
        });

    public void Tell(string message) => queue.Writer.TryWrite(message);

    public void Dispose()
    {
        queue.Writer.TryComplete();
        Task.WaitAny([printing], 500);
    }
}
