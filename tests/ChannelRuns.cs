using System.Collections.Concurrent;
using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Tests;

/// <summary>Short synthetic runs for one channel alone. Each is simulated once.</summary>
internal static class ChannelRuns
{
    private static readonly ConcurrentDictionary<Scenario, CycleSamples[]> Signals = new();

    public static Scenario Plain { get; } = new(SpeedProfile.From(20).Hold(3)) { SampleRateHz = 2000 };

    public static IReadOnlyDictionary<string, Scenario> ByName { get; } =
        new Dictionary<string, Scenario>
        {
            ["a launch and a stop"] = Plain with
            {
                Profile = SpeedProfile.From(0).Hold(1.5).To(5.5, 1.6, 2).To(0, 2.3, 2.3).Hold(2),
            },
            ["b reverse through a turnout"] = Plain with
            {
                Profile = SpeedProfile.From(-12).Hold(2).To(-6, 2.3, 2.3).Hold(1.5),
                Turnouts = [-50],
                Sensors = new() { TiltDegrees = -2.5 },
            },
            ["c top speed"] = On(new() { TractionHz = 50 }) with
            {
                Profile = SpeedProfile.From(500 / 3.6).Hold(1.5),
                SampleRateHz = 4000,
            },
            ["d nothing to see"] = Plain with
            {
                Profile = SpeedProfile.From(20).Hold(7),
                Seed = 3,
                NoMagnetism = [new(55, 30)],
                HiddenFasteners = [new(100, 25)],
            },
            ["e track circuit"] = Plain with
            {
                Profile = SpeedProfile.From(25).Hold(4),
                TrackCircuits = [new(1, 1, 0, 90, 0.7), new(2.5, 0.8, 1, 60)],
            },
            ["f lost samples and a swap"] = Plain with
            {
                Profile = SpeedProfile.From(-15).Hold(4),
                Faults =
                [
                    new(FaultKind.LostSamples, 0, 1.52),
                    new(FaultKind.Swapped, 0, 3, 0),
                    new(FaultKind.Swapped, 2, 3, 0),
                ],
            },
            ["g passing train, then a crawl"] = On(new() { TractionHz = 0 }) with
            {
                Profile = SpeedProfile.From(0).Hold(6).To(-0.45, 0.5).Hold(7),
                PassingTrains = [new(2, 3, 25)],
            },
            ["h stop on one coil"] = Plain with
            {
                Profile = SpeedProfile.From(7).Hold(2).To(0, 2, 2).Hold(2),
                Faults = [new(FaultKind.Dead, 1, 1.5)],
            },
            ["i stop without magnetometers"] = Plain with
            {
                Profile = SpeedProfile.From(9).Hold(3).To(0, 2, 2).Hold(1),
                Faults = [new(FaultKind.Dead, 2, 2.5)],
            },
            ["j stop without coils"] = On(new(0.6) { TractionHz = 25, SupplyHz = 60 }) with
            {
                Profile = SpeedProfile.From(2).Hold(2).To(0, 1, 2).Hold(2.5),
                Faults = [new(FaultKind.Dead, 0, 0), new(FaultKind.Dead, 1, 0)],
            },
            ["k side peak on wide coils"] = Plain with
            {
                Configuration = Plain.Configuration with { Eddy = new(0.26) },
                Faults = [new(FaultKind.SidePeak, 1, 1, 1.2)],
            },
        };

    public static IEnumerable<string> Names => ByName.Keys;

    public static CycleSamples[] Cycles(string name) => Cycles(ByName[name]);

    /// <summary>The cycles of a run, marked as the monitors would mark them.</summary>
    public static CycleSamples[] Cycles(Scenario scenario) => Signals.GetOrAdd(scenario, Simulate);

    public static void ExpectContainment(string name, ChannelReading[] readings) =>
        ExpectContainment(ByName[name], readings);

    /// <summary>Fails if a reading misses the truth, up to a fault that no channel can see alone.</summary>
    public static void ExpectContainment(Scenario scenario, ChannelReading[] readings)
    {
        double until = scenario.Faults.FirstOrDefault(fault => fault.Kind == FaultKind.Swapped)?.OnsetSeconds
            ?? double.MaxValue;
        var containment = new Containment();
        IEnumerable<string> misses = readings
            .Select((reading, i) => (reading, Seconds: 0.05 * (i + 1)))
            .TakeWhile(cycle => cycle.Seconds < until)
            .Select(cycle =>
                containment.Check(cycle.reading.Speed, cycle.reading.Distance, scenario.TruthAt(cycle.Seconds))
                    is { } miss
                    ? $"{miss} at {cycle.Seconds:0.00} s"
                    : ""
            );
        Assert.That(misses.FirstOrDefault(miss => miss.Length > 0), Is.Null);
    }

    private static Scenario On(MagneticSettings magnetic) =>
        Plain with
        {
            Configuration = Plain.Configuration with { Magnetic = magnetic },
        };

    private static CycleSamples[] Simulate(Scenario scenario)
    {
        using var recording = new SimulatedRecording(scenario);
        float[] all = new float[4 * scenario.Frames];
        ReadOnlySpan<float> frames = all.AsSpan(0, recording.Read(all));
        var assembler = new CycleAssembler(scenario.SampleRateHz);
        List<CycleSamples> cycles = [];
        while (assembler.Fill(ref frames))
        {
            var cycle = new CycleSamples(scenario.SampleRateHz);
            cycle.CopyFrom(assembler.Cycle);
            cycle.Usable = Sensors.All;
            foreach (InjectedFault fault in scenario.Faults.Where(fault => fault.OnsetSeconds < cycle.EndSeconds))
            {
                cycle.Usable &= fault.Kind == FaultKind.Dead ? ~CycleSamples.SensorAt(fault.Sensor) : Sensors.All;
                cycle.SampleGapSeconds +=
                    fault.Kind == FaultKind.LostSamples && cycle.EndSeconds - fault.OnsetSeconds < 0.05 ? 0.5 : 0;
            }

            cycles.Add(cycle);
        }

        return [.. cycles];
    }
}
