using System.CommandLine;
using Odometry.Cli.Output;
using Odometry.Cli.Report;
using Odometry.Contracts;
using Odometry.Host.Positioning;
using Odometry.Host.Stores;
using Odometry.Localisation.Odometers;
using Odometry.Recordings.Signals;
using Odometry.Recordings.Tables;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry replay</c>: the whole unit on a recording.</summary>
internal static class ReplayCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = CommonOptions.Recording();
        Option<string> config = CommonOptions.Config();
        Option<string> output = CommonOptions.Out();
        Option<string> report = CommonOptions.File("--report", "Also write a self-contained HTML report.");
        Option<string> truth = CommonOptions.File(
            "--truth",
            "CSV of t_s, v_mps and optionally d_m, to hold the result against."
        );
        var command = new Command("replay", "Run the whole unit on a recording, and write a row every 50 ms.")
        {
            input,
            config,
            output,
            report,
            truth,
        };
        var options = new MapOptions(command, railSensors: true);
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(input);
            string? page = parsed.GetValue(report);
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            PositionInputs? inputs = options.Read(parsed);
            using var recording = Recording.Open(name, configuration.Wiring);
            var unit = new OdometryUnit(configuration, recording.SampleRateHz);

            // The file may be a pipe, so its rows are read once, here, for both the positioner and the wheel.
            using var aux = new Timeline<AuxSample>(
                options.AuxFile(parsed) is { } auxFile ? AuxReader.Read(auxFile) : [],
                sample => sample.Seconds
            );
            using Positioner? positioner = inputs is null
                ? null
                : new Positioner(configuration, inputs with { Aux = [] });
            var wheel = new WheelWatch(configuration);
            RunRecord? record = (page ?? parsed.GetValue(truth)) is null
                ? null
                : new RunRecord(parsed.GetValue(truth) is { } path ? ReferenceRun.Load(path).At : null);

            string?[] read = [name, parsed.GetValue(config), parsed.GetValue(truth), .. options.Files(parsed)];
            using var file = new OutputFile(parsed.GetRequiredValue(output), terminal, read);
            using OutputFile? html =
                page is null ? null
                : page == parsed.GetValue(output) ? throw new InputException("--out and --report need a file each")
                : new OutputFile(page, terminal, [.. read, parsed.GetValue(output)]);
            var csv = new ReportCsv(file.Text);
            TrackPosition? stoodAt = null;
            Action<OdometryReport> write = cycle =>
            {
                foreach (AuxSample sample in aux.Until(cycle.TimeSeconds))
                {
                    positioner?.AddAux(sample, cycle.Standstill);
                    wheel.AddAux(sample);
                }

                TrackPosition? position = positioner?.Step(cycle, unit.Cycle);
                csv.Write(cycle, position, wheel.Step(cycle));
                record?.Add(cycle, position);
                stoodAt = cycle.Standstill ? position ?? stoodAt : stoodAt;
            };
            terminal.Pump(recording, "replay", frames => unit.Feed(frames, write));
            html?.Text.Write(ReportPage.Write(Path.GetFileName(name), record!, inputs?.Map));
            file.Commit();
            html?.Commit();
            if (stoodAt is not null && options.LastPositionFile(parsed) is { } last)
            {
                LastPosition.Save(last, inputs!.Map, stoodAt);
            }

            if (record?.Verdict is { } verdict)
            {
                terminal.Notify(VerdictText.Sentence(verdict));
            }

            return ExitCode.Done;
        });
        return command;
    }
}
