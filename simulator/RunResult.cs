using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>
/// What a campaign keeps of one run. <see cref="Trial"/> and <see cref="Verdict"/> say what each figure means.
/// </summary>
internal sealed record RunResult(
    ulong Seed,
    IReadOnlyList<InjectedFault> Faults,
    FieldConditions Conditions,
    long Hazards,
    string? FirstHazard,
    long ChannelMisses,
    string? FirstChannelMiss,
    double? SafeAtSeconds,
    double BoundsOverMetres,
    string FalseAlarmNames,
    double? DetectionSeconds,
    double? OnsetSpeedMps,
    Tally Tally
)
{
    public static RunResult Of(ulong seed, Trial trial) =>
        new(
            seed,
            trial.Scenario.Faults,
            ConditionNames.In(trial.Scenario),
            trial.Verdict.Hazards,
            trial.Verdict.FirstHazard,
            trial.Verdict.ChannelMisses,
            trial.Verdict.FirstChannelMiss,
            trial.Verdict.SafeAtSeconds,
            trial.Verdict.BoundsOverMetres,
            trial.FalseAlarmNames,
            trial.DetectionSeconds,
            trial.Scenario.Faults.Count == 0 ? null : trial.OnsetSpeedMps,
            trial.Verdict.Tally
        );
}
