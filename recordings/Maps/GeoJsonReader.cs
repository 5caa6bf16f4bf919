using System.Text.Json;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Recordings.Maps;

/// <summary>
/// Reads GeoJSON lines, and the netrelations of RailTopoModel where there are any. Other features are not track, and
/// are passed over.
/// </summary>
internal static class GeoJsonReader
{
    public static void Read(string text, MapSource source)
    {
        int number = 0;
        try
        {
            using var document = JsonDocument.Parse(
                text,
                new JsonDocumentOptions
                {
                    MaxDepth = MapSource.MaxNesting,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }
            );
            JsonElement root = document.RootElement;
            foreach (
                JsonElement feature in Member(root, "features") is { } features
                    ? features.EnumerateArray()
                    : (IEnumerable<JsonElement>)[root]
            )
            {
                ReadFeature(feature, ++number, source);
            }
        }
        catch (JsonException error)
        {
            throw source.Error(
                $"line {error.LineNumber + 1}: this is not valid JSON, or it is nested more than {MapSource.MaxNesting} deep",
                error
            );
        }
        catch (Exception error)
            when (error is InvalidOperationException or IndexOutOfRangeException or FormatException or ArgumentException
            )
        {
            throw source.Error(
                $"feature {Math.Max(1, number)}: "
                    + (
                        error is FormatException
                            ? error.Message
                            : "its coordinates or properties do not have the form that GeoJSON prescribes"
                    ),
                error
            );
        }
    }

    private static void ReadFeature(JsonElement feature, int number, MapSource source)
    {
        JsonElement properties = Member(feature, "properties") ?? default;
        JsonElement geometry = Member(feature, "geometry") ?? default;
        string? Text(string name) => Member(properties, name)?.ToString();
        if (Text("netelementA") is { } a)
        {
            int End(string name) =>
                Text(name) switch
                {
                    "0" or "0.0" => 0,
                    "1" or "1.0" => 1,
                    _ => throw new FormatException($"{name} must be 0 or 1"),
                };
            bool navigable = Text("navigability")?.ToUpperInvariant() switch
            {
                "BOTH" or "AB" or "BA" => true,
                "NONE" => false,
                _ => throw new FormatException("navigability must be both, AB, BA or none"),
            };
            source.Relations.Add(
                new MapRelation(
                    a,
                    End("positionOnA"),
                    Text("netelementB") ?? throw new FormatException("netelementB is missing"),
                    End("positionOnB"),
                    navigable
                )
            );
            return;
        }

        JsonElement coordinates = Member(geometry, "coordinates") ?? default;
        JsonElement[] parts = Member(geometry, "type")?.ToString() switch
        {
            "LineString" => [coordinates],
            "MultiLineString" => [.. coordinates.EnumerateArray()],
            _ => [],
        };
        string id = Text("id") ?? Member(feature, "id")?.ToString() ?? Text("name") ?? $"{number}";
        for (int part = 0; part < parts.Length; part++)
        {
            source.Add(
                new MapLine(
                    parts.Length == 1 ? id : $"{id}.{part + 1}",
                    [
                        .. parts[part]
                            .EnumerateArray()
                            .Select(point => new GeoPoint(point[0].GetDouble(), point[1].GetDouble())),
                    ]
                )
            );
        }
    }

    /// <summary>A member in any letter case; null if it is absent or null.</summary>
    private static JsonElement? Member(JsonElement owner, string name) =>
        owner.ValueKind != JsonValueKind.Object
            ? null
            : owner
                .EnumerateObject()
                .Where(member =>
                    member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                    && member.Value.ValueKind != JsonValueKind.Null
                )
                .Select(member => (JsonElement?)member.Value)
                .FirstOrDefault();
}
