namespace Odometry.Simulator;

/// <summary>Names the healthy runs of a campaign that miss a mark of performance.</summary>
internal static class Shortfalls
{
    /// <summary>So many seeds are named for each mark.</summary>
    private const int Listed = 12;

    /// <summary>The share of cycles in which the interval should be within SUBSET-041.</summary>
    private const double NarrowPercent = 95;

    /// <summary>Half of the 2 m after which ETCS brakes a vehicle that rolls away.</summary>
    private const double DirectionMetres = 1;

    /// <summary>A line for each mark that is missed, and for each fault that is raised falsely.</summary>
    public static IEnumerable<string> Of(Campaign campaign)
    {
        RunResult[] runs = campaign.With(0);
        IEnumerable<string> missed =
            from run in runs
            where run.ChannelMisses > 0
            orderby run.ChannelMisses descending
            select $"{run.Seed} ({run.ChannelMisses} cycles)";
        IEnumerable<string> over =
            from run in runs
            where run.BoundsOverMetres > 0
            orderby run.BoundsOverMetres descending
            select $"{run.Seed} (by {run.BoundsOverMetres:0.0} m)";
        IEnumerable<string> wide =
            from run in runs
            where run.Tally.NarrowAtAnySpeed.Percent < NarrowPercent
            orderby run.Tally.NarrowAtAnySpeed.Percent
            select $"{run.Seed} ({run.Tally.NarrowAtAnySpeed})";
        IEnumerable<string> late =
            from run in runs
            where run.Tally.DirectionAfterMetres > DirectionMetres
            orderby run.Tally.DirectionAfterMetres descending
            select $"{run.Seed} ({run.Tally.DirectionAfterMetres:0.0} m)";
        IEnumerable<string> falseAlarms =
            from run in runs
            from name in run.FalseAlarmNames.Split('+', StringSplitOptions.RemoveEmptyEntries)
            group $"{run.Seed}" by name into seeds
            orderby seeds.Count() descending, seeds.Key
            from line in Line("False alarm " + seeds.Key, [.. seeds])
            select line;
        return
        [
            .. Line("A channel misses the truth", [.. missed]),
            .. Line("Distance bounds over 5 m + 5 %", [.. over]),
            .. Line($"Interval within SUBSET-041 in under {NarrowPercent} % of cycles", [.. wide]),
            .. Line($"No direction after {DirectionMetres} m", [.. late]),
            .. falseAlarms,
        ];
    }

    private static IEnumerable<string> Line(string mark, string[] seeds)
    {
        if (seeds.Length > 0)
        {
            string runs = seeds.Length == 1 ? "1 run" : $"{seeds.Length} runs";
            string more = seeds.Length > Listed ? $" and {seeds.Length - Listed} more" : "";
            yield return $"{mark}, {runs}: {string.Join(", ", seeds.Take(Listed))}{more}";
        }
    }
}
