using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Odometry.Contracts;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Host.Stores;

/// <summary>
/// The references of one map, in SQLite. Places are stored as track ids and offsets, so they do not depend on how a
/// release cuts the map.
/// </summary>
internal static class ReferenceFile
{
    public static readonly DatabaseFormat Format = new(
        "reference file",
        0x4F444F52,
        """
        CREATE TABLE map (fingerprint TEXT NOT NULL);
        CREATE TABLE signature (id INTEGER PRIMARY KEY, route TEXT NOT NULL, from_m REAL NOT NULL, error_m REAL NOT NULL, facing INTEGER NOT NULL, signal BLOB NOT NULL);
        CREATE TABLE stretch (id INTEGER PRIMARY KEY, track TEXT NOT NULL, from_m REAL NOT NULL, power BLOB NOT NULL, sleepers BLOB NOT NULL)
        """
    );

    public static References Load(string path, TrackMap map) =>
        Use(path, map, create: false, database =>
            database.IsEmpty
                ? References.None
                : new References(
                    database.Query(
                        "SELECT route, from_m, error_m, facing, signal FROM signature ORDER BY id",
                        row => new Signature(
                            RouteOf(row.GetString(0), map, path),
                            row.GetDouble(1),
                            row.GetDouble(2),
                            row.GetInt32(3),
                            Floats(row, 4)
                        )
                    ),
                    database.Query("SELECT track, from_m, power, sleepers FROM stretch ORDER BY id", row =>
                    {
                        var profile = new TrackProfile(Floats(row, 2), Floats(row, 3));
                        return new SurveyedStretch(
                            map.SectionAt(row.GetString(0), row.GetDouble(1) + (profile.Metres / 2), path),
                            row.GetDouble(1),
                            profile
                        );
                    })
                )
        );

    /// <summary>Adds a survey, all of it or none.</summary>
    public static void Add(string path, TrackMap map, References found) => Use(path, map, create: true, database =>
        {
            database.Atomically(() =>
            {
                database.Execute("INSERT INTO map SELECT $1 WHERE NOT EXISTS (SELECT 1 FROM map)", map.Fingerprint);
                foreach (Signature signature in found.Signatures)
                {
                    var route = new JsonArray([
                        .. signature.Route.Sections.Select(directed => new JsonArray(
                            directed.Track.Id,
                            directed.OffsetAt(0),
                            directed.OffsetAt(directed.Metres)
                        )),
                    ]);
                    database.Execute(
                        "INSERT INTO signature VALUES (NULL, $1, $2, $3, $4, $5)",
                        route.ToJsonString(),
                        signature.FromMetres,
                        signature.ErrorMetres,
                        signature.Facing,
                        Bytes(signature.Signal)
                    );
                }

                foreach (SurveyedStretch stretch in found.Stretches)
                {
                    database.Execute(
                        "INSERT INTO stretch VALUES (NULL, $1, $2, $3, $4)",
                        stretch.Section.Track.Id,
                        stretch.FromOffset,
                        Bytes(stretch.Profile.Power),
                        Bytes(stretch.Profile.Sleepers)
                    );
                }
            });
            return found;
        });

    private static References Use(string path, TrackMap map, bool create, Func<VersionedDatabase, References> work)
    {
        try
        {
            using var database = new VersionedDatabase(path, Format, create);
            return
                database.IsEmpty
                || database.Number("SELECT count(*) FROM map WHERE fingerprint <> $1", map.Fingerprint) == 0
                ? work(database)
                : throw new InputException(
                    $"{path}: these references were surveyed on another map than {map.Source.Name}, or on another edition of it"
                );
        }
        catch (Exception error)
            when (error
                    is SqliteException
                        or JsonException
                        or InvalidOperationException
                        or ArgumentException
                        or FormatException
            )
        {
            throw new InputException(
                $"{path}: the references cannot be {(create ? "written" : "read")}: {error.Message}",
                error
            );
        }
    }

    private static Route RouteOf(string json, TrackMap map, string path)
    {
        using var sections = JsonDocument.Parse(json);
        return new Route([
            .. sections
                .RootElement.EnumerateArray()
                .Select(directed =>
                    map.SectionAt(directed[0].ToString(), (directed[1].GetDouble() + directed[2].GetDouble()) / 2, path)
                        .Going(Math.Sign(directed[2].GetDouble() - directed[1].GetDouble()))
                ),
        ]);
    }

    private static byte[] Bytes(float[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static float[] Floats(SqliteDataReader row, int column) =>
        MemoryMarshal.Cast<byte, float>(row.GetFieldValue<byte[]>(column)).ToArray();
}
