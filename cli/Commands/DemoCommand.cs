using System.CommandLine;
using Odometry.Cli.Output;
using Odometry.Cli.Report;
using Odometry.Contracts;
using Odometry.Diagnostics;
using Odometry.Recordings.Tables;
using Odometry.Simulator;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry demo</c>: a simulated run with a fault, from the signals to the verdict.</summary>
internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for its files.",
            HelpName = "FOLDER",
            DefaultValueFactory = _ => "odometry-demo",
        };
        var command = new Command(
            "demo",
            "Simulate a run with a fault, process it, and print the verdict and write a report."
        )
        {
            output,
        };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(output), terminal));
        return command;
    }

    /// <summary>A line is printed whenever this changes.</summary>
    private static (UnitState, Faults, ExtendedFaults, bool) Condition(OdometryReport report) =>
        (report.State, report.Faults, report.ExtendedFaults, report.Standstill);

    private static int Run(string folder, Terminal terminal)
    {
        Scenario scenario = Examples.Demo;
        SimulateCommand.Write(scenario, folder, terminal);
        terminal.Print(
            "A synthetic run from stop to stop at up to 120 km/h, on two coils, two magnetometers and two "
                + $"accelerometers.\nThe rear coil dies at {scenario.Faults[0].OnsetSeconds} s.\n"
        );
        terminal.Print("    time  state      speed and its bounds, km/h   faults");
        using var rows = new OutputFile(Path.Join(folder, "out.csv"), terminal);
        var csv = new ReportCsv(rows.Text);
        var record = new RunRecord(seconds =>
            scenario.TruthAt(seconds) is var state ? (state.SpeedMps, state.Metres) : null
        );
        OdometryReport shown = default;
        var trial = new Trial(scenario, report =>
        {
            csv.Write(report);
            record.Add(report, null);
            if (Condition(report) != Condition(shown))
            {
                shown = report;
                Interval bounds = report.Speed.BoundsMps;
                string note = report.Standstill ? "(standstill) " : "";
                terminal.Print(
                    $"{report.TimeSeconds, 6:0.00} s  {ReportCsv.NameOf(report.State), -9} {3.6 * report.Speed.EstimateMps, 6:0.0}  [{3.6 * bounds.Min, 6:0.0}, {3.6 * bounds.Max, 6:0.0}]      {note}{FaultCatalogue.Names(report.Faults, report.ExtendedFaults)}".TrimEnd()
                );
            }
        });
        using var page = new OutputFile(Path.Join(folder, "report.html"), terminal);
        page.Text.Write(ReportPage.Write("a synthetic run in which the rear coil dies", record, null));
        rows.Commit();
        page.Commit();
        terminal.Print();
        VerdictText.Write(trial.Verdict, terminal.Print);
        terminal.Print(
            $"\nThe report is {Path.Join(folder, "report.html")}. The recording, its configuration and the rows are beside it."
        );
        return trial.Verdict.Hazards == 0 ? ExitCode.Done : ExitCode.CheckFailed;
    }
}
