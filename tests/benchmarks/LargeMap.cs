using System.Diagnostics;
using Odometry.Host.Positioning;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Recordings.Maps;
using Odometry.Simulator;
using Odometry.Unit;

namespace Odometry.Benchmarks;

/// <summary>
/// Loading a map, and tracking one run from a known start, on a network of 10 tracks and on one of 10,000.
/// </summary>
internal static class LargeMap
{
    public static void Run()
    {
        Scenario scenario = Examples.ByName["station"];
        List<(OdometryReport Report, CycleSamples Samples)> cycles = [];
        var unit = new OdometryUnit(scenario.Configuration, scenario.SampleRateHz);
        unit.Feed(Signals.Of(scenario), report =>
        {
            cycles.Add((report, new CycleSamples(scenario.SampleRateHz)));
            cycles[^1].Samples.CopyFrom(unit.Cycle);
        });
        foreach (int loops in (int[])[3, 3333])
        {
            string path = Path.GetTempFileName();
            File.WriteAllText(path, new Network(loops).GeoJson());
            long began = Stopwatch.GetTimestamp();
            double megabytes = new FileInfo(path).Length / 1e6;
            TrackMap map = MapReader.Load(path);
            double loading = Stopwatch.GetElapsedTime(began).TotalSeconds;
            File.Delete(path);

            TrackPosition start = scenario.Run!.At(0) with { ErrorMetres = 1 };
            var survey = new SurveyRun(scenario.Configuration, map, scenario.Run.Tracks, start, "run");
            cycles.ForEach(cycle => survey.Step(cycle.Report, cycle.Samples));
            var inputs = new PositionInputs(map)
            {
                Start = start,
                References = survey.Finish(),
                Aux = [.. scenario.Run.Aux(scenario)],
            };
            (double milliseconds, int located) = Enumerable
                .Range(0, 7)
                .Select(_ =>
                {
                    using var positioner = new Positioner(scenario.Configuration, inputs);
                    long from = Stopwatch.GetTimestamp();
                    int count = cycles.Count(cycle => positioner.Step(cycle.Report, cycle.Samples) is not null);
                    return (Stopwatch.GetElapsedTime(from).TotalMilliseconds, count);
                })
                .Order()
                .ElementAt(3);
            Console.WriteLine(
                $"map of {map.Tracks.Count} tracks, {megabytes:0.0} MB: loads in {loading:0.00} s; tracking {cycles.Count} cycles takes {milliseconds:0} ms, {located} located"
            );
        }
    }
}
