using System.CommandLine;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry campaign</c>: many seeded scenarios with faults.</summary>
internal static class CampaignCommand
{
    private const int MaxRuns = 1_000_000;

    public static Command Create(Terminal terminal)
    {
        var seed = new Option<ulong>("--seed")
        {
            Description = "The seed of the first run; each further run takes the next.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var runs = new Option<int>("--runs")
        {
            Description = "The number of runs, of about 4 km each.",
            HelpName = "N",
            DefaultValueFactory = _ => 100,
        };
        Option<int> sensors = SimulateCommand.SensorsOption();
        var faults = new Option<int?>("--faults")
        {
            Description = "Take only the seeds that draw so many faults; 0 gives healthy runs.",
        }.AcceptOnlyFromAmong("0", "1", "2");
        var conditions = new Option<string>("--conditions")
        {
            Description = $"The conditions that a run may draw: all, none, or some of {ConditionNames.Listed}.",
            HelpName = "NAME,...",
            DefaultValueFactory = _ => "all",
        };
        var command = new Command(
            "campaign",
            "Run seeded random scenarios with faults, and check every cycle against the truth."
        )
        {
            seed,
            runs,
            sensors,
            faults,
            conditions,
        };
        command.SetAction(parsed =>
        {
            int count = parsed.GetValue(runs);
            int done = 0;
            if (count is < 1 or > MaxRuns)
            {
                throw new InputException($"--runs {count}: it must lie between 1 and {MaxRuns}");
            }

            var campaign = new Campaign(
                parsed.GetValue(seed),
                count,
                () => terminal.Progress("campaign", (double)Interlocked.Increment(ref done) / count),
                parsed.GetValue(sensors),
                parsed.GetValue(faults),
                ConditionNames.Parse(parsed.GetRequiredValue(conditions))
            );
            PrintTables(campaign, parsed.GetValue(sensors), terminal);
            return campaign.Failures.Any() ? ExitCode.CheckFailed : ExitCode.Done;
        });
        return command;
    }

    private static void PrintTables(Campaign campaign, int sensors, Terminal terminal)
    {
        terminal.Print(
            $"Synthetic signals of {sensors} sensors.\n\nFaults   Runs        km     Cycles  Hazardous  Runs to safe  Valid"
        );
        for (int faults = 0; faults <= 2; faults++)
        {
            Trial[] group = campaign.With(faults);
            Tally sum = Campaign.Sum(group);
            terminal.Print(
                $"{faults, 6} {group.Length, 6} {sum.Metres / 1000, 9:0.0} {sum.Valid.Of, 10} {group.Sum(trial => trial.Verdict.Hazards), 10} {group.Count(trial => trial.Verdict.SafeAtSeconds is not null), 13}  {sum.Valid}"
            );
        }

        Trial[] healthy = campaign.With(0);
        terminal.Print("\nHealthy runs");
        VerdictText.Write(
            VerdictText
                .Figures(Campaign.Sum(healthy))
                .Concat([
                    (
                        "Runs with bounds within 5 m + 5 %",
                        ShareOf(healthy, trial => trial.Verdict.BoundsOverMetres <= 0)
                    ),
                    (
                        "Runs in which each channel holds the truth",
                        ShareOf(healthy, trial => trial.Verdict.ChannelMisses == 0)
                    ),
                    (
                        "Cycles in which a channel misses the truth",
                        $"{healthy.Sum(trial => trial.Verdict.ChannelMisses)}"
                    ),
                    ("Runs with a false alarm", ShareOf(healthy, trial => trial.FalseAlarmNames.Length > 0)),
                ]),
            terminal.Print
        );

        terminal.Print("\nHealthy runs with     Runs  Hazardous  Runs to safe  False alarms  Nominal");
        foreach (FieldConditions condition in ConditionNames.Each(FieldConditions.All).Prepend(FieldConditions.None))
        {
            Trial[] group =
            [
                .. healthy.Where(trial =>
                    condition == FieldConditions.None
                        ? ConditionNames.In(trial.Scenario) == condition
                        : ConditionNames.In(trial.Scenario).HasFlag(condition)
                ),
            ];
            if (group.Length > 0)
            {
                terminal.Print(
                    $"{ConditionNames.Of(condition), -19} {group.Length, 6} {group.Count(trial => trial.Verdict.Hazards > 0), 10} {group.Count(trial => trial.Verdict.SafeAtSeconds is not null), 13} {group.Count(trial => trial.FalseAlarmNames.Length > 0), 13}  {Campaign.Sum(group).Nominal}"
                );
            }
        }

        List("Healthy runs that miss a mark, by seed, the worst first", Shortfalls.Of(campaign), terminal);

        terminal.Print(
            "\nSingle fault               Runs  Reported  Median s  Worst s  Worst above 10 km/h  Stayed valid"
        );
        foreach (
            IGrouping<(bool InAccelerometer, FaultKind Kind), Trial> kind in campaign
                .With(1)
                .GroupBy(trial => (trial.Scenario.Faults[0].InAccelerometer, trial.Scenario.Faults[0].Kind))
                .OrderBy(kind => kind.Key)
        )
        {
            double[] times = [.. kind.Select(trial => trial.DetectionSeconds).OfType<double>().Order()];
            double? moving = kind.Where(trial => Math.Abs(trial.OnsetSpeedMps) > 10 / 3.6)
                .Max(trial => trial.DetectionSeconds);
            (double? median, double? worst) =
                times.Length == 0 ? (null, null) : ((double?)times[times.Length / 2], (double?)times[^1]);
            string name = (kind.Key.InAccelerometer ? "Accelerometer " : "") + kind.Key.Kind;
            terminal.Print(
                $"{name, -25} {kind.Count(), 5} {times.Length, 9} {median, 9:0.00} {worst, 8:0.00} {moving, 20:0.00} {kind.Count(trial => trial.Verdict.SafeAtSeconds is null), 13}"
            );
        }

        List("Remarks, which break no target", campaign.Remarks, terminal);
        List(
            $"Failures; odometry simulate --sensors {sensors} --seed N --conditions NAME,... --out FOLDER writes the run",
            campaign.Failures,
            terminal
        );
        terminal.Print(
            campaign.Failures.Any()
                ? $"\nFAILED: {campaign.Failures.Count()} runs break a safety target."
                : "\nNo run breaks a safety target."
        );
    }

    private static string ShareOf(Trial[] trials, Func<Trial, bool> has) =>
        $"{trials.Count(has)} of {trials.Length}"
        + (trials.Length == 0 ? "" : $", {100.0 * trials.Count(has) / trials.Length:0.0} %");

    private static void List(string title, IEnumerable<string> lines, Terminal terminal)
    {
        if (lines.Any())
        {
            terminal.Print($"\n{title}\n{string.Join('\n', lines)}");
        }
    }
}
