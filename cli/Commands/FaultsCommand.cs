using System.CommandLine;
using Microsoft.Data.Sqlite;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Host.Stores;
using Odometry.Recordings.Signals;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry faults</c>: lists a fault log, and exports the signal around an entry.</summary>
internal static class FaultsCommand
{
    public static Command Create(Terminal terminal)
    {
        var input = new Argument<string>("FILE") { Description = "A fault log of odometry run." };
        var export = new Option<long?>("--export")
        {
            Description = "Write the signal around this entry as recording.wav and unit.toml.",
            HelpName = "ID",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder to export into. The default is fault-ID.",
            HelpName = "FOLDER",
        };
        var command = new Command("faults", "List a fault log, or export the signal around a fault for replay.")
        {
            input,
            export,
            output,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(input);
            try
            {
                using var log = new FaultLog(path, create: false);
                if (parsed.GetValue(export) is long id)
                {
                    LogSignal signal = log.Signal(id)
                        ?? throw new InputException(
                            $"{path}: entry {id} has no signal; the list marks those that have one"
                        );
                    Export(signal, parsed.GetValue(output) ?? $"fault-{id}", path, terminal);
                }
                else
                {
                    List(log.Entries(), terminal);
                }
            }
            catch (Exception error)
                when (error is SqliteException or FormatException or ArgumentException or InvalidOperationException)
            {
                throw new InputException($"{path}: the fault log cannot be read: {error.Message}", error);
            }

            return ExitCode.Done;
        });
        return command;
    }

    private static void List(List<LogEntry> entries, Terminal terminal)
    {
        terminal.Print("    id  time (UTC)                     t_s  state        km/h          d_m  signal  faults");
        foreach (LogEntry entry in entries)
        {
            terminal.Print(
                (
                    $"{entry.Id, 6}  {entry.Time.UtcDateTime:yyyy-MM-dd HH:mm:ss.fff} {entry.Seconds, 10:0.00}  {entry.State.ToString().ToLowerInvariant(), -9} {3.6 * entry.Speed.EstimateMps, 7:0.0} "
                    + $"{entry.Metres, 12:0.00}  {(entry.HasSignal ? "yes" : "-"), -6}  {FaultCatalogue.Names(entry.Faults, entry.ExtendedFaults)}"
                ).TrimEnd()
            );
        }
    }

    private static void Export(LogSignal signal, string folder, string log, Terminal terminal)
    {
        string soundPath = Path.Join(folder, "recording.wav");
        string configPath = Path.Join(folder, "unit.toml");
        if (folder.Length == 0 || File.Exists(soundPath) || File.Exists(configPath))
        {
            throw new InputException($"--out {folder}: give a folder that holds no recording.wav and no unit.toml");
        }

        if (signal.SamplesPerFrame is not (CycleSamples.RailSensorCount or CycleSamples.MaxSensorCount))
        {
            throw new InputException($"{log}: the signal is damaged: it claims {signal.SamplesPerFrame} sensors");
        }

        Directory.CreateDirectory(folder);
        using OutputFile sound = new(soundPath, terminal, log);
        using OutputFile config = new(configPath, terminal, log);
        int frames = signal.Frames.Length / signal.SamplesPerFrame;
        int rateHz = (int)Math.Round(signal.SampleRateHz);
        new WavWriter(sound.Stream, rateHz, frames, floats: true, signal.SamplesPerFrame).Write(signal.Frames);
        config.Text.Write(signal.Configuration);
        sound.Commit();
        config.Commit();
        terminal.Print(
            $"Wrote {frames / signal.SampleRateHz:0.0} s. Replay it with: odometry replay {soundPath} --config {configPath}"
        );
    }
}
