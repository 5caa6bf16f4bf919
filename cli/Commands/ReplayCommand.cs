using System.CommandLine;
using Odometry.Contracts;
using Odometry.Unit;

namespace Odometry.Cli;

/// <summary><c>odometry replay</c>: the whole unit on a recording.</summary>
internal static class ReplayCommand
{
    public static Command Create(Terminal terminal)
    {
        (Argument<string> input, Option<string> config, Option<string> output) = (CommonOptions.Recording(), CommonOptions.Config(), CommonOptions.Out());
        var command = new Command("replay", "Run the whole unit on a recording, and write a row every 50 ms.") { input, config, output };
        command.SetAction(parsed =>
        {
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            using var recording = Recording.Open(parsed.GetRequiredValue(input), configuration.Wiring);
            var unit = new OdometryUnit(configuration, recording.SampleRateHz);
            using var file = new OutputFile(parsed.GetRequiredValue(output), terminal, parsed.GetValue(input), parsed.GetValue(config));
            Action<OdometryReport> write = new ReportCsv(file.Text).Write;
            terminal.Pump(recording, "replay", frames => unit.Feed(frames, write));
            file.Commit();
            return ExitCode.Done;
        });
        return command;
    }
}
