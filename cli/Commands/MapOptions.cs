using System.CommandLine;
using System.Globalization;
using Odometry.Contracts;
using Odometry.Host.Positioning;
using Odometry.Host.Stores;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Recordings.Fixes;
using Odometry.Recordings.Maps;
using Odometry.Recordings.Tables;

namespace Odometry.Cli.Commands;

/// <summary>The options that give a map, and evidence for the position on it.</summary>
internal sealed class MapOptions
{
    private readonly Option<string> map = Map();
    private readonly Option<string> start = Start();
    private readonly Option<string> references = CommonOptions.File(
        "--references",
        "The references that odometry survey has stored for this map."
    );
    private readonly Option<string> aux = CommonOptions.File("--aux", "CSV of t_s, wheel_pulses and yaw_rate_dps.");
    private readonly Option<string> gnss = CommonOptions.File("--gnss", "Satellite fixes as NMEA, GPX or CSV.");
    private readonly Option<string> marks = CommonOptions.File(
        "--marks",
        "CSV of reference marks passed: t_s, track, offset_m, accuracy_m, heading."
    );
    private readonly Option<string> last = CommonOptions.File(
        "--last-position",
        "Keeps the position at a standstill for the next start."
    );

    /// <summary>Adds the options to a command; those of the rail sensors only if it has them.</summary>
    public MapOptions(Command command, bool railSensors)
    {
        map.Required = !railSensors;
        Array.ForEach<Option>(
            railSensors ? [map, start, references, aux, gnss, marks, last] : [map, start, aux, gnss, marks],
            command.Add
        );
    }

    public static Option<string> Map() =>
        CommonOptions.File("--map", "The track map, as GeoJSON or OpenStreetMap XML.");

    public static Option<string> Start() =>
        new("--start")
        {
            Description =
                "Where the front coil starts. Its front points towards rising offsets; add :back if it does not.",
            HelpName = "TRACK:OFFSET",
        };

    /// <summary>Reads TRACK:OFFSET[:back]. An id may hold colons itself.</summary>
    public static TrackPosition ParseStart(string text, TrackMap map)
    {
        bool back = text.EndsWith(":back", StringComparison.Ordinal);
        string place = back ? text[..^5] : text;
        int colon = place.LastIndexOf(':');
        TrackPosition position =
            colon > 0
            && double.TryParse(
                place.AsSpan(colon + 1),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double offset
            )
                ? new TrackPosition(place[..colon], offset, PositionInputs.StartErrorMetres, back ? -1 : 1)
                : throw new InputException($"--start {text}: write it as TRACK:OFFSET, such as west:80.5");
        _ = map.SectionAt(position.Track, position.OffsetMetres, $"--start {text}");
        return position;
    }

    public string?[] Files(ParseResult parsed) =>
        [.. new[] { map, references, aux, gnss, marks, last }.Select(parsed.GetValue)];

    public string? LastPositionFile(ParseResult parsed) => parsed.GetValue(last);

    public string? AuxFile(ParseResult parsed) => parsed.GetValue(aux);

    /// <summary>Reads and checks every file; null without a map.</summary>
    public PositionInputs? Read(ParseResult parsed)
    {
        if (parsed.GetValue(map) is not { } path)
        {
            return
                Array.Find([start, references, gnss, marks, last], option => parsed.GetValue(option) is not null)
                    is { } lonely
                ? throw new InputException($"{lonely.Name} needs --map")
                : null;
        }

        TrackMap tracks = MapReader.Load(path);
        return new PositionInputs(tracks)
        {
            Start = parsed.GetValue(start) is { } text ? ParseStart(text, tracks) : null,
            References = parsed.GetValue(references) is { } stored
                ? ReferenceFile.Load(stored, tracks)
                : References.None,
            Remembered = parsed.GetValue(last) is { } remembered ? LastPosition.Load(remembered, tracks) : null,
            Fixes = parsed.GetValue(gnss) is { } fixes ? FixReader.Read(fixes) : [],
            Marks = parsed.GetValue(marks) is { } passed ? MarkReader.Read(passed, tracks) : [],
            Aux = parsed.GetValue(aux) is { } rows ? AuxReader.Read(rows) : [],
        };
    }
}
