using Odometry.Contracts;
using Odometry.Simulator.Conditions;

namespace Odometry.Simulator;

/// <summary>The results of many seeded scenarios, in the order of their seeds.</summary>
internal sealed record Campaign(CampaignPlan Plan, IReadOnlyList<RunResult> Runs)
{
    /// <summary>A line for each run that breaks a safety target.</summary>
    public IEnumerable<string> Failures =>
        Lines(run =>
            run.Faults.Count switch
            {
                0 => run.FirstHazard ?? run.FirstChannelMiss ?? SafeState(run),
                1 => run.FirstHazard,
                _ => null,
            }
        );

    /// <summary>A line for each run that is worth a look but breaks no target.</summary>
    public IEnumerable<string> Remarks =>
        Lines(run =>
            (run.Faults.Count > 1 ? run.FirstHazard : null)
            ?? (run.Faults is [{ Kind: <= FaultKind.Copied } or { InAccelerometer: true }] ? SafeState(run) : null)
            ?? (run.FalseAlarmNames.Length > 0 ? "false alarm " + run.FalseAlarmNames : null)
        );

    /// <summary>Runs a plan, or a piece of it, on all cores. The result does not depend on their number.</summary>
    /// <param name="plan">The whole campaign.</param>
    /// <param name="shard">The piece; null for all.</param>
    /// <param name="onRun">Gets the share that is done, after each run.</param>
    public static Campaign Run(CampaignPlan plan, Shard? shard = null, Action<double>? onRun = null)
    {
        ulong[] seeds = plan.Seeds(shard ?? Shard.Whole);
        var runs = new RunResult[seeds.Length];
        int done = 0;
        Parallel.ForEach(
            System.Collections.Concurrent.Partitioner.Create(0, seeds.Length, 1),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            range =>
            {
                ulong seed = seeds[range.Item1];
                var trial = new Trial(RandomScenario.For(seed, plan.Sensors).Among(plan.Conditions));
                runs[range.Item1] = RunResult.Of(seed, trial);
                onRun?.Invoke((double)Interlocked.Increment(ref done) / seeds.Length);
            }
        );
        return new Campaign(plan, runs);
    }

    /// <summary>The runs with so many faults.</summary>
    public RunResult[] With(int faults) => [.. Runs.Where(run => run.Faults.Count == faults)];

    public static Tally Sum(IEnumerable<RunResult> runs) => Tally.Sum(runs.Select(run => run.Tally));

    public static Tally Sum(IEnumerable<Trial> trials) => Tally.Sum(trials.Select(trial => trial.Verdict.Tally));

    public static string Describe(InjectedFault fault) =>
        $"{fault.Kind} of {CycleSamples.SensorAt(fault.Sensor)} "
        + (fault.OnsetSeconds < 0 ? "from power-up" : $"at {fault.OnsetSeconds:0.00} s")
        + (fault.Size == 0 ? "" : $", size {fault.Size:0.###}");

    private static string? SafeState(RunResult run) =>
        run.SafeAtSeconds is double at ? $"safe state at {at:0.00} s" : null;

    private IEnumerable<string> Lines(Func<RunResult, string?> finding) =>
        from run in Runs
        let text = finding(run)
        where text is not null
        let faults = string.Join("; ", run.Faults.Select(Describe).DefaultIfEmpty("healthy"))
        select $"seed {run.Seed}: {text} ({faults}; conditions {ConditionNames.Of(run.Conditions)})";
}
