using Odometry.Contracts;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>Many seeded scenarios, and their figures.</summary>
internal sealed class Campaign
{
    private readonly (ulong Seed, Trial Trial)[] runs;

    /// <summary>Runs the seeds on all cores. The result does not depend on their number.</summary>
    /// <param name="firstSeed">The seed to start from.</param>
    /// <param name="count">The number of runs.</param>
    /// <param name="onRun">Called after each.</param>
    /// <param name="sensors">Four or six.</param>
    /// <param name="faults">Skips the seeds that draw another number of faults; null takes every seed.</param>
    /// <param name="conditions">The conditions that a run may draw.</param>
    public Campaign(
        ulong firstSeed,
        int count,
        Action? onRun = null,
        int sensors = CycleSamples.RailSensorCount,
        int? faults = null,
        FieldConditions conditions = FieldConditions.None
    )
    {
        ulong[] seeds =
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(step => firstSeed + (ulong)step)
                .Where(seed => faults is null || RandomScenario.FaultCount(seed) == faults)
                .Take(count),
        ];
        runs = new (ulong, Trial)[count];
        Parallel.ForEach(
            System.Collections.Concurrent.Partitioner.Create(0, count, 1),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            range =>
            {
                ulong seed = seeds[range.Item1];
                runs[range.Item1] = (seed, new Trial(RandomScenario.For(seed, sensors).Among(conditions)));
                onRun?.Invoke();
            }
        );
    }

    /// <summary>A line for each run that breaks a safety target.</summary>
    public IEnumerable<string> Failures =>
        Lines(trial =>
            trial.Scenario.Faults.Count switch
            {
                0 => trial.Verdict.FirstHazard
                    ?? trial.Verdict.FirstChannelMiss
                    ?? (trial.Verdict.SafeAtSeconds is double at ? $"safe state at {at:0.00} s" : null),
                1 => trial.Verdict.FirstHazard,
                _ => null,
            }
        );

    /// <summary>A line for each run that is worth a look but breaks no target.</summary>
    public IEnumerable<string> Remarks =>
        Lines(trial =>
            trial.Scenario.Faults.Count > 1 && trial.Verdict.FirstHazard is { } hazard ? hazard
            : trial
                is {
                    Scenario.Faults: [{ Kind: <= FaultKind.Copied } or { InAccelerometer: true }],
                    Verdict.SafeAtSeconds: double at
                }
                ? $"safe state at {at:0.00} s"
            : trial.FalseAlarmNames.Length > 0 ? "false alarm " + trial.FalseAlarmNames
            : null
        );

    /// <summary>The healthy runs with their seeds.</summary>
    public IEnumerable<(ulong Seed, Trial Trial)> Healthy => runs.Where(run => run.Trial.Scenario.Faults.Count == 0);

    /// <summary>The runs with so many faults.</summary>
    public Trial[] With(int faults) =>
        [.. runs.Select(run => run.Trial).Where(trial => trial.Scenario.Faults.Count == faults)];

    public static Tally Sum(IEnumerable<Trial> trials)
    {
        var sum = new Tally();
        foreach (Trial trial in trials)
        {
            sum.Add(trial.Verdict.Tally);
        }

        return sum;
    }

    public static string Describe(InjectedFault fault) =>
        $"{fault.Kind} of {CycleSamples.SensorAt(fault.Sensor)} "
        + (fault.OnsetSeconds < 0 ? "from power-up" : $"at {fault.OnsetSeconds:0.00} s")
        + (fault.Size == 0 ? "" : $", size {fault.Size:0.###}");

    private IEnumerable<string> Lines(Func<Trial, string?> finding) =>
        from run in runs
        let text = finding(run.Trial)
        where text is not null
        select $"seed {run.Seed}: {text} ({(run.Trial.Scenario.Faults.Count == 0 ? "healthy" : string.Join("; ", run.Trial.Scenario.Faults.Select(Describe)))}; conditions {ConditionNames.Of(ConditionNames.In(run.Trial.Scenario))})";
}
