using System.CommandLine;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry campaign</c>: many seeded scenarios with faults.</summary>
internal static class CampaignCommand
{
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
        var shard = new Option<string>("--shard")
        {
            Description = "Run only piece I of N, counted from 1: every Nth run of the campaign.",
            HelpName = "I/N",
        };
        var json = new Option<string>("--json")
        {
            Description = "Keep each run's results for campaign merge; - is standard output, in place of the tables.",
            HelpName = "FILE",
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
            shard,
            json,
            Merge(terminal),
        };
        command.SetAction(parsed =>
        {
            var plan = new CampaignPlan(
                parsed.GetValue(seed),
                parsed.GetValue(runs),
                parsed.GetValue(sensors),
                parsed.GetValue(faults),
                ConditionNames.Parse(parsed.GetRequiredValue(conditions))
            );
            if (plan.Runs is < 1 or > CampaignPlan.MaxRuns)
            {
                throw new InputException($"--runs {plan.Runs}: it must lie between 1 and {CampaignPlan.MaxRuns}");
            }

            Shard piece = parsed.GetValue(shard) is { } text ? Shard.Parse(text, plan.Runs) : Shard.Whole;
            return Run(plan, piece, parsed.GetValue(json), terminal);
        });
        return command;
    }

    private static int Run(CampaignPlan plan, Shard shard, string? jsonPath, Terminal terminal)
    {
        // Opened first, so that a path which cannot be written costs no runs.
        using OutputFile? file = jsonPath is null ? null : new(jsonPath, terminal);
        Campaign campaign = Campaign.Run(plan, shard, share => terminal.Progress("campaign", share));
        if (file is not null)
        {
            CampaignPiece.Of(campaign, shard).Write(file.Stream);
            file.Commit();
        }

        if (jsonPath != "-")
        {
            CampaignText.Write(campaign, terminal);
            terminal.Print(
                "\n" + Conclusion(campaign) + (shard == Shard.Whole ? "" : $" This is piece {shard} alone.")
            );
        }

        return ExitCodeOf(campaign);
    }

    private static Command Merge(Terminal terminal)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "The files that campaign --json wrote, in any order.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = new Command("merge", "Print the figures of a campaign that was run in pieces.") { files };
        command.SetAction(parsed =>
        {
            (Campaign campaign, string? missing) = CampaignMerge.Of(parsed.GetRequiredValue(files));
            CampaignText.Write(campaign, terminal);
            terminal.Print("\n" + (missing is null ? Conclusion(campaign) : $"INCOMPLETE: {missing}."));
            return missing is null ? ExitCodeOf(campaign) : throw new InputException(missing);
        });
        return command;
    }

    private static string Conclusion(Campaign campaign) =>
        campaign.Failures.Any()
            ? $"FAILED: {campaign.Failures.Count()} runs break a safety target."
            : "No run breaks a safety target.";

    private static int ExitCodeOf(Campaign campaign) => campaign.Failures.Any() ? ExitCode.CheckFailed : ExitCode.Done;
}
