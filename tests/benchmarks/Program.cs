using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Odometry.Benchmarks;

Dictionary<string, Action> benchmarks = new()
{
    ["kernels"] = () =>
        BenchmarkRunner.Run<KernelTimes>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
        ),
    ["cycle"] = CycleTimes.Run,
    ["campaign"] = CampaignTimes.Run,
    ["replay"] = WholeProcess.Run,
    ["live"] = LiveLoad.Run,
    ["map"] = LargeMap.Run,
};
if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark \"{unknown}\". Choose from: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

Array.ForEach(args.Length > 0 ? args : [.. benchmarks.Keys], name => benchmarks[name]());
return 0;
