using System.Globalization;
using Odometry.Contracts;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>Which runs make up a campaign.</summary>
/// <param name="FirstSeed">The seed to start from.</param>
/// <param name="Runs">The number of runs.</param>
/// <param name="Sensors">Four or six.</param>
/// <param name="Faults">Skips the seeds that draw another number of faults; null takes every seed.</param>
/// <param name="Conditions">The conditions that a run may draw.</param>
internal sealed record CampaignPlan(
    ulong FirstSeed,
    int Runs,
    int Sensors = CycleSamples.RailSensorCount,
    int? Faults = null,
    FieldConditions Conditions = FieldConditions.None
)
{
    public const int MaxRuns = 1_000_000;

    public bool IsPossible() =>
        Runs is >= 1 and <= MaxRuns
        && Sensors is CycleSamples.RailSensorCount or CycleSamples.MaxSensorCount
        && Faults is null or (>= 0 and <= 2);

    /// <summary>The seeds of a piece. Pieces take runs in turn, so each has the same mix.</summary>
    public ulong[] Seeds(Shard shard) =>
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(step => FirstSeed + (ulong)step)
                .Where(seed => Faults is null || RandomScenario.FaultCount(seed) == Faults)
                .Take(Runs)
                .Where((_, run) => run % shard.Count == shard.Number - 1),
        ];

    /// <summary>The options that ask for it.</summary>
    public override string ToString() =>
        $"--seed {FirstSeed} --runs {Runs} --sensors {Sensors}"
        + (Faults is null ? "" : $" --faults {Faults}")
        + $" --conditions {ConditionNames.Of(Conditions)}";
}

/// <summary>One of so many pieces of a campaign, counted from 1.</summary>
internal sealed record Shard(int Number, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    /// <exception cref="InputException">The text is not I/N, or names no piece of so many runs.</exception>
    public static Shard Parse(string text, int runs) =>
        text.Split('/') is [string first, string second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && new Shard(number, count) is var shard
        && shard.Fits(runs)
            ? shard
            : throw new InputException(
                $"--shard {text}: write I/N, like 2/8, with I from 1 to N, and N at most the {runs} runs"
            );

    public bool Fits(int runs) => Number >= 1 && Number <= Count && Count <= runs;

    public override string ToString() => $"{Number}/{Count}";
}
