using System.CommandLine;
using Odometry.Recordings.Signals;

namespace Odometry.Cli.Commands;

/// <summary>What several commands share.</summary>
internal static class CommonOptions
{
    public static Argument<string> Recording() =>
        new("REC") { Description = "A WAV or CSV recording; - is standard input." };

    public static Option<string> Config(bool required = true) =>
        new("--config")
        {
            Description = "The unit's TOML configuration.",
            HelpName = "FILE",
            Required = required,
        };

    public static Option<string> Out(string description = "The CSV file to write; - is standard output.") =>
        new("--out")
        {
            Description = description,
            HelpName = "FILE",
            DefaultValueFactory = _ => "-",
        };

    public static Option<string> File(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    /// <summary>Reads a recording to its end, with progress, and passes on its warning.</summary>
    public static void Pump(
        this Terminal terminal,
        Recording recording,
        string label,
        Action<ReadOnlySpan<float>> consume
    )
    {
        float[] block = new float[16 * 1024];
        for (int count; (count = recording.Read(block)) > 0; )
        {
            consume(block.AsSpan(0, count));
            terminal.Progress(label, recording.Progress);
        }

        if (recording.Warning is { } warning)
        {
            terminal.Notify("warning: " + warning);
        }
    }
}
