using System.CommandLine;
using System.Text.Json.Nodes;
using Odometry.Cli.Output;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Maps;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry map check</c>: the topology of a map, and its defects.</summary>
internal static class MapCommand
{
    public static Command Create(Terminal terminal)
    {
        var input = new Argument<string>("FILE") { Description = "GeoJSON or OpenStreetMap XML." };
        Option<string> output = CommonOptions.File(
            "--out",
            "Also write the defects as GeoJSON points; - is standard output."
        );
        var check = new Command(
            "check",
            "Build a map's topology and list its defects. The exit code is 1 if it has any."
        )
        {
            input,
            output,
        };
        check.SetAction(parsed =>
        {
            TrackMap map = MapReader.Load(parsed.GetRequiredValue(input));
            List<MapDefect> defects = MapCheck.Run(map);
            if (parsed.GetValue(output) is { } path)
            {
                using var file = new OutputFile(path, terminal, parsed.GetValue(input));
                file.Text.WriteLine(
                    new JsonObject
                    {
                        ["type"] = "FeatureCollection",
                        ["features"] = new JsonArray([.. defects.Select(Feature)]),
                    }.ToJsonString()
                );
                file.Commit();
            }

            Describe(map, defects, parsed.GetValue(output) == "-" ? terminal.Notify : terminal.Print);
            return defects.Count == 0 ? ExitCode.Done : ExitCode.CheckFailed;
        });
        return new Command("map", "Work with track maps.") { check };
    }

    private static void Describe(TrackMap map, List<MapDefect> defects, Action<string> say)
    {
        say(
            $"{map.Tracks.Count} tracks, {map.Tracks.Sum(track => track.Metres) / 1000:0.000} km, {map.Junctions.Count(junction => junction.IsTurnout)} turnouts, "
                + $"{map.Junctions.Count(junction => junction.IsCrossing)} plain crossings, {map.Junctions.Count(junction => junction.Legs.Length == 1)} ends"
        );
        if (map.Source.Tags.Count(tag => tag.Value == NodeTag.Switch) is > 0 and int tagged)
        {
            int agreed = map.Junctions.Count(junction => junction is { IsTurnout: true, Tag: NodeTag.Switch });
            int blocked = map.Junctions.Count(junction =>
                junction is { IsTurnout: false, Tag: NodeTag.Switch, Legs.Length: > 2 }
            );
            say(
                $"{tagged} tagged switches: {agreed} are turnouts, {tagged - agreed - blocked} have fewer than three legs in use within the file, {blocked} have angles that leave no choice; "
                    + $"{map.Junctions.Count(junction => junction.IsTurnout) - agreed} turnouts have no tag"
            );
        }

        defects.ForEach(defect =>
            say(
                $"{defect.Kind} at {defect.Point.Latitude:0.0000000}, {defect.Point.Longitude:0.0000000}: track {defect.Track}: {defect.Detail}"
            )
        );
        say($"{defects.Count} {(defects.Count == 1 ? "defect" : "defects")}");
    }

    private static JsonObject Feature(MapDefect defect) =>
        new()
        {
            ["type"] = "Feature",
            ["properties"] = new JsonObject
            {
                ["kind"] = defect.Kind,
                ["track"] = defect.Track,
                ["detail"] = defect.Detail,
            },
            ["geometry"] = new JsonObject
            {
                ["type"] = "Point",
                ["coordinates"] = new JsonArray(
                    Math.Round(defect.Point.Longitude, 8),
                    Math.Round(defect.Point.Latitude, 8)
                ),
            },
        };
}
