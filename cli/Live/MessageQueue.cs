using System.Threading.Channels;

namespace Odometry.Cli.Live;

/// <summary>
/// The live unit's messages. A reader of standard error that has stopped costs messages, never a cycle.
/// </summary>
internal sealed class MessageQueue : IDisposable
{
    private readonly Channel<string> queue = Channel.CreateBounded<string>(
        new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly Task printing;

    public MessageQueue(Terminal terminal) =>
        printing = Task.Run(async () =>
        {
            await foreach (string message in queue.Reader.ReadAllAsync())
            {
                terminal.Notify(message);
            }
        });

    public void Notify(string message) => queue.Writer.TryWrite(message);

    public void Dispose()
    {
        queue.Writer.TryComplete();
        Task.WaitAny([printing], 500);
    }
}
