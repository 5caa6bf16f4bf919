using System.CommandLine;
using Odometry.Contracts;
using Odometry.Host.Positioning;
using Odometry.Host.Stores;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Recordings.Maps;
using Odometry.Recordings.Signals;
using Odometry.Unit;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry survey</c>: adds a run over a known route to the references.</summary>
internal static class SurveyCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = CommonOptions.Recording();
        Option<string> config = CommonOptions.Config();
        Option<string> map = MapOptions.Map();
        Option<string> start = MapOptions.Start();
        Option<string> references = CommonOptions.File(
            "--references",
            "The SQLite file to add to; it is made if it is missing."
        );
        var route = new Option<string>("--route")
        {
            Description = "The tracks in the order of travel.",
            HelpName = "A,B,C",
        };
        Array.ForEach([map, start, references, route], option => option.Required = true);
        var command = new Command("survey", "Add a run over a known route to the references.")
        {
            input,
            config,
            map,
            route,
            start,
            references,
        };
        command.SetAction(parsed =>
        {
            var configuration = UnitConfiguration.Load(parsed.GetRequiredValue(config));
            TrackMap tracks = MapReader.Load(parsed.GetRequiredValue(map));
            string path = parsed.GetRequiredValue(references);
            string name = parsed.GetRequiredValue(input);
            TrackPosition from = MapOptions.ParseStart(parsed.GetRequiredValue(start), tracks);
            if (Path.Exists(path))
            {
                ReferenceFile.Load(path, tracks);
            }

            var survey = new SurveyRun(
                configuration,
                tracks,
                parsed.GetRequiredValue(route).Split(',', StringSplitOptions.TrimEntries),
                from,
                name
            );
            using var recording = Recording.Open(name, configuration.Wiring);
            var unit = new OdometryUnit(configuration, recording.SampleRateHz);
            terminal.Pump(recording, "survey", frames => unit.Feed(frames, report => survey.Step(report, unit.Cycle)));
            References found = survey.Finish();
            ReferenceFile.Add(path, tracks, found);
            terminal.Print(
                $"Added {found.Signatures.Count} turnouts and the profile of {found.Stretches.DistinctBy(stretch => stretch.Section.Track).Count()} tracks to {path}."
            );
            return ExitCode.Done;
        });
        return command;
    }
}
