using System.Diagnostics;
using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Benchmarks;

/// <summary>
/// The time and the allocations of every single cycle, on the second pass over each run, when nothing is left to
/// compile.
/// </summary>
internal static class CycleTimes
{
    public static void Run()
    {
        // The second run never finds a lock, so both channels search over all speeds in every cycle.
        Scenario blind = new(SpeedProfile.From(40).Hold(120))
        {
            Seed = 2,
            HiddenFasteners = [new(-99, 9999)],
            NoMagnetism = [new(-99, 9999)],
        };
        Scenario all = new(SpeedProfile.From(0).Hold(5).To(500 / 3.6, 1.2).Hold(20).To(0, 2).Hold(5))
        {
            Turnouts = [50, 3000, 9000],
            HiddenFasteners = [new(900, 80), new(9500, 120)],
            NoMagnetism = [new(400, 60), new(8800, 120)],
        };
        foreach (
            (string name, Scenario scenario) in new[]
            {
                ("ten minutes", Examples.ByName["ten-minutes"]),
                ("0 to 500 km/h with gaps", all),
                ("searching without end", blind),
            }
        )
        {
            Measure(name, scenario);
            Measure(name, scenario.WithAccelerometers());
        }

        Measure("tram service", new Scenario(TramService.Run(new Dice(1), hops: 10)).WithAccelerometers());
    }

    private static void Measure(string name, Scenario scenario)
    {
        float[] frames = Signals.Of(scenario with { SampleRateHz = 11_025 });
        Pass(scenario, frames);
        (List<double> times, int allocating, int changes) = Pass(scenario, frames);
        Console.WriteLine(
            $"cycle, {scenario.Configuration.SamplesPerFrame} sensors, {name}: {Signals.Spread(times)}; "
                + $"{allocating} cycles allocate, {changes} change the state"
        );
    }

    private static (List<double>, int, int) Pass(Scenario scenario, float[] frames)
    {
        OdometryUnit unit = new(scenario.Configuration, 11_025);
        CycleSamples ruler = new(11_025);
        List<double> times = new(20_000);
        int allocating = 0;
        int changes = 0;
        UnitState state = UnitState.Startup;
        Action<OdometryReport> note = report =>
            (changes, state) = (changes + (report.State == state ? 0 : 1), report.State);
        int width = scenario.Configuration.SamplesPerFrame;
        ruler.Advance();
        for (int at = 0; at + (width * ruler.Count) <= frames.Length; at += width * ruler.Count, ruler.Advance())
        {
            long bytes = GC.GetAllocatedBytesForCurrentThread();
            long began = Stopwatch.GetTimestamp();
            unit.Feed(frames.AsSpan(at, width * ruler.Count), note);
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            allocating += GC.GetAllocatedBytesForCurrentThread() > bytes ? 1 : 0;
        }

        return (times, allocating, changes);
    }
}
