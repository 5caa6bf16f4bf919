using System.Globalization;
using System.Runtime.InteropServices;
using Odometry.Contracts;

namespace Odometry.Host.Stores;

/// <summary>A change of the state or of the faults.</summary>
/// <param name="Time">The host's date and time.</param>
/// <param name="Seconds">The unit's time.</param>
/// <param name="State">The state from then on.</param>
/// <param name="Faults">The faults from then on.</param>
/// <param name="Speed">The speed.</param>
/// <param name="Metres">The distance counter.</param>
internal sealed record LogEntry(
    DateTimeOffset Time,
    double Seconds,
    UnitState State,
    Faults Faults,
    BoundedSpeed Speed,
    double Metres
)
{
    public long Id { get; init; }

    /// <summary>The second word of the faults.</summary>
    public ExtendedFaults ExtendedFaults { get; init; }

    public bool HasSignal { get; init; }
}

/// <summary>The raw signal around a fault.</summary>
/// <param name="SampleRateHz">Its rate.</param>
/// <param name="Configuration">The text of a configuration that replays it.</param>
/// <param name="Frames">The samples, frame by frame.</param>
/// <param name="SamplesPerFrame">Four, or six from a unit with accelerometers.</param>
internal sealed record LogSignal(double SampleRateHz, string Configuration, float[] Frames, int SamplesPerFrame);

/// <summary>The fault store of Henke 6.2.5, in SQLite. The oldest entries and signals make room for new ones.</summary>
internal sealed class FaultLog(
    VersionedDatabase database,
    int maxEntries = FaultLog.MaxEntries,
    long maxSignalBytes = FaultLog.MaxSignalBytes
) : IDisposable
{
    private const int MaxEntries = 10_000;
    private const long MaxSignalBytes = 64_000_000;

    public FaultLog(string path, bool create, int maxEntries = MaxEntries, long maxSignalBytes = MaxSignalBytes)
        : this(new VersionedDatabase(path, Format, create), maxEntries, maxSignalBytes) { }

    public static DatabaseFormat Format =>
        new(
            "fault log",
            0x4F444F46,
            """
            CREATE TABLE entry (id INTEGER PRIMARY KEY AUTOINCREMENT, utc TEXT NOT NULL, t_s REAL NOT NULL, state INTEGER NOT NULL, faults INTEGER NOT NULL,
                v_mps REAL NOT NULL, v_min_mps REAL NOT NULL, v_max_mps REAL NOT NULL, d_m REAL NOT NULL);
            CREATE TABLE signal (first_entry INTEGER PRIMARY KEY, last_entry INTEGER NOT NULL, sample_rate_hz REAL NOT NULL, configuration TEXT NOT NULL, frames BLOB NOT NULL)
            """,
            // Version 2. The defaults say what version 1 held: no second word of faults, and four sensors.
            """
            ALTER TABLE entry ADD COLUMN extended_faults INTEGER NOT NULL DEFAULT 0;
            ALTER TABLE signal ADD COLUMN samples_per_frame INTEGER NOT NULL DEFAULT 4
            """
        );

    /// <summary>A log of version 1 that is only read is not migrated, so it lacks the two columns below.</summary>
    private bool IsVersion1 => database.Version == 1;

    private string ExtendedFaultsColumn => IsVersion1 ? "0" : "extended_faults";

    private string SamplesPerFrameColumn => IsVersion1 ? "4" : "samples_per_frame";

    /// <summary>Commits an entry, and returns its id.</summary>
    public long Add(LogEntry entry)
    {
        long id = 0;
        database.Atomically(() =>
        {
            id = database.Number(
                "INSERT INTO entry VALUES (NULL, $1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id",
                entry.Time.ToString("O", CultureInfo.InvariantCulture),
                entry.Seconds,
                (int)entry.State,
                (long)entry.Faults,
                entry.Speed.EstimateMps,
                entry.Speed.BoundsMps.Min,
                entry.Speed.BoundsMps.Max,
                entry.Metres,
                (long)entry.ExtendedFaults
            );
            database.Execute(
                "DELETE FROM entry WHERE id <= $1; DELETE FROM signal WHERE last_entry <= $1",
                id - maxEntries
            );
        });
        return id;
    }

    /// <summary>Commits the signal of a run of entries.</summary>
    public void Add(long firstEntry, long lastEntry, LogSignal signal) =>
        database.Atomically(() =>
        {
            byte[] frames = MemoryMarshal.AsBytes(signal.Frames.AsSpan()).ToArray();
            database.Execute(
                "DELETE FROM signal WHERE first_entry IN (SELECT first_entry FROM (SELECT first_entry, sum(length(frames)) OVER (ORDER BY first_entry DESC) AS bytes FROM signal) WHERE bytes > $1)",
                maxSignalBytes - frames.Length
            );
            database.Execute(
                "INSERT INTO signal VALUES ($1, $2, $3, $4, $5, $6)",
                firstEntry,
                lastEntry,
                signal.SampleRateHz,
                signal.Configuration,
                frames,
                signal.SamplesPerFrame
            );
        });

    public List<LogEntry> Entries() =>
        database.IsEmpty
            ? []
            : database.Query(
                $"""
                SELECT id, utc, t_s, state, faults, v_mps, v_min_mps, v_max_mps, d_m, {ExtendedFaultsColumn},
                    EXISTS (SELECT 1 FROM signal WHERE id BETWEEN first_entry AND last_entry)
                FROM entry ORDER BY id
                """,
                row => new LogEntry(
                    row.GetDateTimeOffset(1),
                    row.GetDouble(2),
                    (UnitState)row.GetInt32(3),
                    (Faults)row.GetInt64(4),
                    new BoundedSpeed(row.GetDouble(5), new Interval(row.GetDouble(6), row.GetDouble(7))),
                    row.GetDouble(8)
                )
                {
                    Id = row.GetInt64(0),
                    ExtendedFaults = (ExtendedFaults)row.GetInt64(9),
                    HasSignal = row.GetBoolean(10),
                }
            );

    /// <summary>The signal around an entry, or null.</summary>
    public LogSignal? Signal(long entry) =>
        database.IsEmpty
            ? null
            : database
                .Query(
                    $"""
                    SELECT sample_rate_hz, configuration, frames, {SamplesPerFrameColumn}
                    FROM signal WHERE $1 BETWEEN first_entry AND last_entry
                    """,
                    row => new LogSignal(
                        row.GetDouble(0),
                        row.GetString(1),
                        MemoryMarshal.Cast<byte, float>(row.GetFieldValue<byte[]>(2)).ToArray(),
                        row.GetInt32(3)
                    ),
                    entry
                )
                .FirstOrDefault();

    public void Dispose() => database.Dispose();
}
