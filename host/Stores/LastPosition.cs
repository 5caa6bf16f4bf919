using System.Text.Json;
using System.Text.Json.Nodes;
using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Text;

namespace Odometry.Host.Stores;

/// <summary>
/// The position at the last standstill, in a small JSON file. The vehicle may have been moved since, so it is only ever
/// a hint.
/// </summary>
internal static class LastPosition
{
    public const int FormatVersion = 1;

    /// <summary>The position; null if there is no file yet, or if it belongs to another map.</summary>
    /// <exception cref="InputException">The file is something else.</exception>
    public static TrackPosition? Load(string path, TrackMap map)
    {
        if (!Path.Exists(path))
        {
            return Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
                ? null
                : throw new InputException($"{path}: its folder does not exist");
        }

        try
        {
            using var document = JsonDocument.Parse(TextFile.ReadAll(path, 4096));
            JsonElement Member(string name) => document.RootElement.GetProperty(name);
            return Member("version").GetInt32() != FormatVersion
                    ? throw new InputException(
                        $"{path}: this release reads last positions of version {FormatVersion} only"
                    )
                : Member("map").GetString() != map.Fingerprint ? null
                : new TrackPosition(
                    Member("track").ToString(),
                    Member("offset_m").GetDouble(),
                    Math.Clamp(Member("offset_error_m").GetDouble(), 0, 1e4),
                    Math.Sign(Member("heading").GetInt32())
                );
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{path}: this is not a last position", error);
        }
    }

    /// <summary>Replaces the file in one step, so that a power cut leaves the old position or the new one.</summary>
    public static void Save(string path, TrackMap map, TrackPosition position)
    {
        var json = new JsonObject
        {
            ["version"] = FormatVersion,
            ["map"] = map.Fingerprint,
            ["track"] = position.Track,
            ["offset_m"] = position.OffsetMetres,
            ["offset_error_m"] = position.ErrorMetres,
            ["heading"] = position.Heading,
        };
        using (var draft = new FileStream(path + ".part", FileMode.Create))
        {
            draft.Write(System.Text.Encoding.UTF8.GetBytes(json.ToJsonString() + "\n"));
            draft.Flush(flushToDisk: true);
        }

        File.Move(path + ".part", path, overwrite: true);
    }
}
