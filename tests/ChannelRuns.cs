using System.Collections.Concurrent;
using System.Globalization;
using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Tests;

/// <summary>Short synthetic runs for one channel alone. Each is simulated once, and its figures are kept on record.</summary>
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

    /// <summary>
    /// Holds a run against its line in a file of figures. A narrower bound passes every test against the truth until the day it fails,
    /// so any change of the bounds must be made on purpose: with ODOMETRY_UPDATE=1, after a campaign.
    /// </summary>
    public static void ExpectFigures(string path, string name, ChannelReading[] readings)
    {
        (ChannelReading Reading, Kinematics Truth)[] run =
        [
            .. readings
                .Select((reading, i) => (reading, ByName[name].TruthAt(0.05 * (i + 1))))
                .SkipWhile(cycle => cycle.reading.Status == ChannelStatus.Predicting),
        ];
        run = run.Length > 0 ? run : [(readings[^1], default)];
        (DistanceCounters first, DistanceCounters last) = (run[0].Reading.Distance, run[^1].Reading.Distance);
        ExpectFigures(
            path,
            name,
            [
                .. Enum.GetValues<ChannelStatus>()
                    .Skip(1)
                    .Select(status => (double)readings.Count(reading => reading.Status == status)),
                readings.Count(reading => reading.Implausible),
                readings.Sum(reading => (int)reading.RestsOn),
                readings.Sum(reading => reading.Quality == 0 ? 0 : 1 - reading.Quality),
                run.Average(cycle => cycle.Truth.SpeedMps - cycle.Reading.Speed.BoundsMps.Min),
                run.Average(cycle => cycle.Reading.Speed.BoundsMps.Max - cycle.Truth.SpeedMps),
                run.Average(cycle => Math.Abs(cycle.Reading.Speed.EstimateMps - cycle.Truth.SpeedMps)),
                run.Average(cycle => Math.Abs(cycle.Reading.AccelerationMps2 - cycle.Truth.AccelerationMps2)),
                last.EstimateMetres - first.EstimateMetres - run[^1].Truth.Metres + run[0].Truth.Metres,
                last.EstimateMetres - last.MinMetres - first.EstimateMetres + first.MinMetres,
                last.MaxMetres - last.EstimateMetres - first.MaxMetres + first.EstimateMetres,
                run.Average(cycle => cycle.Reading.Distance.ResolutionMetres),
            ]
        );
    }

    public static void ExpectFigures(string path, string name, double[] figures)
    {
        string[] lines = Repository.Read(path).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        bool Mine(string line) => line.StartsWith(name + ";", StringComparison.Ordinal);
        if (Environment.GetEnvironmentVariable("ODOMETRY_UPDATE") == "1")
        {
            lines =
            [
                .. lines
                    .Where(line => !Mine(line))
                    .Append($"{name};{string.Join(';', figures.Select(figure => $"{figure:0.#####}"))}")
                    .Order(StringComparer.Ordinal),
            ];
            File.WriteAllLines(Path.Join(Repository.Root, path), lines);
        }

        // The tolerance leaves room for the order in which different vector widths add.
        double[] recorded =
        [
            .. lines.Single(Mine).Split(';').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        Assert.That(
            figures,
            Is.EqualTo(recorded).Using<double>((a, b) => Math.Abs(a - b) <= 3e-4 * (1 + Math.Abs(b))),
            $"{name} differs from {path}"
        );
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
