using System.CommandLine;
using Odometry.Cli.Installation;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry check</c>: whether freshly mounted sensors are fit, and what to change.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = CommonOptions.Recording();
        Option<string> config = CommonOptions.Config();
        Option<string> truth = CommonOptions.File(
            "--truth",
            "CSV of t_s and a reference speed, v_mps or v_kmh. Without it the pairs are held against each other."
        );
        truth.Aliases.Add("--reference");
        var command = new Command(
            "check",
            "Judge an installation from a test run: each input, each pair, what limits the interval, and what to "
                + "change. Record from stop to stop, as fast as the line allows. The exit code is 1 if it is not fit."
        )
        {
            input,
            config,
            truth,
        };
        command.SetAction(parsed =>
        {
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            ReferenceRun? reference = parsed.GetValue(truth) is { } path ? ReferenceRun.Load(path) : null;
            using var recording = Recording.Open(parsed.GetRequiredValue(input), configuration.Wiring);
            var inspection = new Inspection(configuration, recording, reference);
            terminal.Pump(recording, "check", inspection.Feed);
            Finding[] findings = Finding.In(inspection);
            terminal.Print(string.Join('\n', CheckText.Lines(inspection, findings)));
            return findings.Any(finding => finding.Unfit) ? ExitCode.CheckFailed : ExitCode.Done;
        });
        return command;
    }
}
