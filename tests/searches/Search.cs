using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Searches;

/// <summary>
/// Many healthy scenarios of the campaign, each changed in the same way. It counts what they lead to and judges
/// nothing.
/// </summary>
/// <param name="Name">Its name on the command line.</param>
/// <param name="Change">Makes the run from a healthy scenario and the dice of its seed.</param>
/// <param name="HostClock">Whether the unit has the host's clock, as it has live.</param>
internal sealed record Search(string Name, Func<Scenario, Dice, Scenario> Change, bool HostClock = true)
{
    /// <summary>Higher rates cost time; the campaign covers them.</summary>
    private const int MaxSampleRateHz = 5000;

    /// <summary>So many seeds are listed for each finding.</summary>
    private const int Listed = 5;

    /// <summary>The conditions that a run may draw.</summary>
    public FieldConditions Conditions { get; init; }

    public Scenario ScenarioOf(ulong seed)
    {
        Scenario drawn = RandomScenario.For(seed);
        return Change(
                drawn with
                {
                    Faults = [],
                    SampleRateHz = Math.Min(drawn.SampleRateHz, MaxSampleRateHz),
                },
                Dice.For(seed, "search")
            )
            .Among(Conditions);
    }

    public Trial Try(ulong seed) => new(ScenarioOf(seed), hostClock: HostClock);

    public (ulong Seed, Trial Trial)[] TryAll(uint firstSeed, int runs) =>
        [
            .. ParallelEnumerable
                .Range(0, runs)
                .AsOrdered()
                .Select(run => firstSeed + (ulong)run)
                .Select(seed => (seed, Try(seed))),
        ];

    public void Run(uint firstSeed, int runs, TextWriter output)
    {
        (ulong Seed, Trial Trial)[] all = TryAll(firstSeed, runs);
        (string Name, string[] Lines)[] findings =
        [
            ("hazardous", Lines(all, trial => Cycles(trial.Verdict.FirstHazard, trial.Verdict.Hazards))),
            (
                "with a miss by a channel",
                Lines(all, trial => Cycles(trial.Verdict.FirstChannelMiss, trial.Verdict.ChannelMisses))
            ),
            ("end safe", Lines(all, trial => trial.Verdict.SafeAtSeconds is double at ? $"safe at {at:0.00} s" : null)),
            ("with a false alarm", Lines(all, trial => trial.FalseAlarmNames is "" ? null : trial.FalseAlarmNames)),
            ("with a fault that is not reported", Lines(all, Unreported)),
        ];
        output.WriteLine(
            $"{Name}: of {runs} runs, {string.Join(", ", findings.Select(found => $"{found.Lines.Length} {found.Name}"))}"
        );
        Tally sum = Campaign.Sum(all.Select(run => run.Trial));
        output.WriteLine(
            $"  {sum.Metres / 1000:0.0} km, interval within SUBSET-041 {sum.NarrowAtAnySpeed}, "
                + $"{all.Count(run => run.Trial.Verdict.BoundsOverMetres <= 0)} runs within 5 m + 5 %, "
                + $"{all.Count(run => run.Trial.FalseAlarms.HasFlag(Faults.AccuracyImpaired))} with accuracy_impaired, "
                + $"direction after at most {sum.DirectionAfterMetres:0.00} m"
        );
        foreach (
            IGrouping<VehicleLimits, Trial> vehicle in all.Select(run => run.Trial)
                .GroupBy(trial => trial.Scenario.Configuration.Vehicle)
                .OrderBy(vehicle => vehicle.Key.MaxAccelerationMps2)
        )
        {
            output.WriteLine(
                $"  {vehicle.Count()} runs with limits of {vehicle.Key.MaxAccelerationMps2} m/s² and {vehicle.Key.MaxJerkMps3} m/s³: "
                    + $"standstill raised while standing {Campaign.Sum(vehicle).Standstill}"
            );
        }

        foreach (string line in findings.SelectMany(found => found.Lines.Take(Listed)))
        {
            output.WriteLine(line);
        }
    }

    private static string? Cycles(string? first, long count) => first is null ? null : $"{first}, {count} cycles";

    private static string ConditionsOf(Trial trial) =>
        ConditionNames.In(trial.Scenario) is not FieldConditions.None and var set ? $" ({ConditionNames.Of(set)})" : "";

    private static string? Unreported(Trial trial) =>
        trial is { Scenario.Faults: [var fault, ..], DetectionSeconds: null }
            ? "no report of " + Campaign.Describe(fault)
            : null;

    private static string[] Lines((ulong Seed, Trial Trial)[] all, Func<Trial, string?> finding) =>
        [
            .. from run in all
            let text = finding(run.Trial)
            where text is not null
            select $"  seed {run.Seed}: {text}{ConditionsOf(run.Trial)}",
        ];
}
