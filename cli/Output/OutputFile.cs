using System.Runtime.InteropServices;
using System.Text;
using Odometry.Contracts;

namespace Odometry.Cli.Output;

/// <summary>
/// An output that appears whole or not at all: it is written beside its place and moved there on <see cref="Commit"/>.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string? target;
    private readonly string? draft;
    private readonly bool ownsStream;
    private readonly PosixSignalRegistration[] signals = [];
    private StreamWriter? text;

    /// <summary>Opens an output.</summary>
    /// <param name="path">Its path; - is standard output.</param>
    /// <param name="terminal">Holds standard output.</param>
    /// <param name="others">The command's other files, none of which it may replace.</param>
    public OutputFile(string path, Terminal terminal, params string?[] others)
    {
        if (path == "-")
        {
            Stream = terminal.Output;
            return;
        }

        try
        {
            target = Resolve(path);
            if (
                Directory.Exists(target)
                || others.Any(other => other is not (null or "-" or "") && Resolve(other) == target)
            )
            {
                throw new InputException(
                    $"{path}: "
                        + (
                            Directory.Exists(target)
                                ? "this is a folder, not a file"
                                : "the output would overwrite another file of this command"
                        )
                );
            }

            ownsStream = true;
            if (OpenIfSpecial(path) is { } special)
            {
                Stream = special;
                return;
            }

            draft = $"{target}.{Guid.NewGuid():N}.part";
            Stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
            signals =
            [
                .. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM]).Select(signal =>
                    PosixSignalRegistration.Create(signal, _ => File.Delete(draft))
                ),
            ];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                error is DirectoryNotFoundException ? "its folder does not exist"
                : error is UnauthorizedAccessException ? "permission denied"
                : error.Message;
            throw new InputException($"{path}: cannot be written: {cause}", error);
        }
    }

    public Stream Stream { get; }

    public TextWriter Text =>
        text ??= new StreamWriter(Stream, new UTF8Encoding(false), 64 * 1024, leaveOpen: true) { NewLine = "\n" };

    public void Commit()
    {
        text?.Flush();
        Stream.Flush();
        if (draft is not null)
        {
            ((FileStream)Stream).Flush(flushToDisk: true);
            Stream.Dispose();
            File.Move(draft, target!, overwrite: true);
        }
    }

    public void Dispose()
    {
        Array.ForEach(signals, signal => signal.Dispose());
        if (ownsStream)
        {
            Stream.Dispose();
        }

        if (draft is not null)
        {
            File.Delete(draft);
        }
    }

    /// <summary>The path with every link on the way followed, so that two names for one file compare equal.</summary>
    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Join(Resolve(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    /// <summary>A device or a named pipe must be written in place: moving a file over it would destroy it.</summary>
    private static FileStream? OpenIfSpecial(string path)
    {
        string full = Path.GetFullPath(path);
        bool device =
            full.StartsWith("/dev/", StringComparison.Ordinal)
            && !full.StartsWith("/dev/shm/", StringComparison.Ordinal);
        if (!File.Exists(full) || (!device && new FileInfo(full).Length > 0))
        {
            return null;
        }

        var stream = new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (device || !stream.CanSeek)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
