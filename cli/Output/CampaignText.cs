using Odometry.Recordings.Text;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Cli.Output;

/// <summary>The tables of a campaign.</summary>
internal static class CampaignText
{
    /// <summary>A line may hold words from a merged file, which must not flood or drive the terminal.</summary>
    private const int LongestLine = 2000;

    public static void Write(Campaign campaign, Terminal terminal)
    {
        terminal.Print(
            $"Synthetic signals of {campaign.Plan.Sensors} sensors.\n\nFaults   Runs        km     Cycles  Hazardous  Runs to safe  Valid"
        );
        for (int faults = 0; faults <= 2; faults++)
        {
            RunResult[] group = campaign.With(faults);
            Tally sum = Campaign.Sum(group);
            terminal.Print(
                $"{faults, 6} {group.Length, 6} {sum.Metres / 1000, 9:0.0} {sum.Valid.Of, 10} {group.Sum(run => run.Hazards), 10} {group.Count(run => run.SafeAtSeconds is not null), 13}  {sum.Valid}"
            );
        }

        RunResult[] healthy = campaign.With(0);
        terminal.Print("\nHealthy runs");
        VerdictText.Write(
            VerdictText
                .Figures(Campaign.Sum(healthy))
                .Concat([
                    ("Runs with bounds within 5 m + 5 %", ShareOf(healthy, run => run.BoundsOverMetres <= 0)),
                    ("Runs in which each channel holds the truth", ShareOf(healthy, run => run.ChannelMisses == 0)),
                    ("Cycles in which a channel misses the truth", $"{healthy.Sum(run => run.ChannelMisses)}"),
                    ("Runs with a false alarm", ShareOf(healthy, run => run.FalseAlarmNames.Length > 0)),
                ]),
            terminal.Print
        );

        WriteConditions(healthy, terminal);
        List("Healthy runs that miss a mark, by seed, the worst first", Shortfalls.Of(campaign), terminal);

        terminal.Print(
            "\nSingle fault               Runs  Reported  Median s  Worst s  Worst above 10 km/h  Stayed valid"
        );
        foreach (
            IGrouping<(bool InAccelerometer, FaultKind Kind), RunResult> kind in campaign
                .With(1)
                .GroupBy(run => (run.Faults[0].InAccelerometer, run.Faults[0].Kind))
                .OrderBy(kind => kind.Key)
        )
        {
            double[] times = [.. kind.Select(run => run.DetectionSeconds).OfType<double>().Order()];
            double? moving = kind.Where(run => Math.Abs(run.OnsetSpeedMps ?? 0) > 10 / 3.6)
                .Max(run => run.DetectionSeconds);
            (double? median, double? worst) =
                times.Length == 0 ? (null, null) : ((double?)times[times.Length / 2], (double?)times[^1]);
            string name = (kind.Key.InAccelerometer ? "Accelerometer " : "") + kind.Key.Kind;
            terminal.Print(
                $"{name, -25} {kind.Count(), 5} {times.Length, 9} {median, 9:0.00} {worst, 8:0.00} {moving, 20:0.00} {kind.Count(run => run.SafeAtSeconds is null), 13}"
            );
        }

        List("Remarks, which break no target", campaign.Remarks, terminal);
        List(
            $"Failures; odometry simulate --sensors {campaign.Plan.Sensors} --seed N --conditions NAME,... --out FOLDER writes the run",
            campaign.Failures,
            terminal
        );
    }

    /// <summary>A run with several conditions counts in the row of each.</summary>
    private static void WriteConditions(RunResult[] healthy, Terminal terminal)
    {
        (string Name, Func<FieldConditions, bool> Counts)[] rows =
        [
            ("none", set => set == FieldConditions.None),
            .. ConditionNames.Each(FieldConditions.All).Select(Row),
            ("several", set => ConditionNames.Each(set).Length > 1),
        ];
        terminal.Print("\nHealthy runs with     Runs  Hazardous  Runs to safe  False alarms  Nominal");
        foreach ((string name, Func<FieldConditions, bool> counts) in rows)
        {
            RunResult[] group = [.. healthy.Where(run => counts(run.Conditions))];
            int hazardous = group.Count(run => run.Hazards > 0);
            int safe = group.Count(run => run.SafeAtSeconds is not null);
            int alarmed = group.Count(run => run.FalseAlarmNames.Length > 0);
            if (group.Length > 0)
            {
                terminal.Print(
                    $"{name, -19} {group.Length, 6} {hazardous, 10} {safe, 13} {alarmed, 13}  {Campaign.Sum(group).Nominal}"
                );
            }
        }

        static (string, Func<FieldConditions, bool>) Row(FieldConditions one) =>
            (ConditionNames.Of(one), set => set.HasFlag(one));
    }

    private static string ShareOf(RunResult[] runs, Func<RunResult, bool> has) =>
        $"{runs.Count(has)} of {runs.Length}"
        + (runs.Length == 0 ? "" : $", {100.0 * runs.Count(has) / runs.Length:0.0} %");

    private static void List(string title, IEnumerable<string> lines, Terminal terminal)
    {
        if (lines.Any())
        {
            terminal.Print($"\n{title}\n{string.Join('\n', lines.Select(line => Excerpt.Of(line, LongestLine)))}");
        }
    }
}
