using System.Runtime.InteropServices;

namespace Odometry.Cli.Live;

/// <summary>Turns SIGTERM and Ctrl-C into an orderly end.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly TaskCompletionSource stop = new();
    private readonly PosixSignalRegistration[] registrations;

    public StopSignal() =>
        registrations = [
            .. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM]).Select(signal =>
                PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = true;
                    stop.TrySetResult();
                })
            ),
        ];

    public Task Raised => stop.Task;

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
