using Microsoft.Data.Sqlite;
using Odometry.Contracts;

namespace Odometry.Host.Stores;

/// <summary>
/// An SQLite file that says what it is and which version of its format it has, so that no other file is ever taken for
/// it or written to.
/// </summary>
internal sealed class VersionedDatabase : IDisposable
{
    private readonly SqliteConnection connection;

    /// <summary>
    /// Opens the file. SQLite's defaults, a rollback journal and a full sync, make each transaction survive a kill or a
    /// power cut.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="format">What it must be.</param>
    /// <param name="create">
    /// Whether it is to be written: a missing or empty file is then given the schema, and an older one is migrated.
    /// </param>
    /// <exception cref="InputException">The file is missing, something else, or from a later release.</exception>
    /// <exception cref="SqliteException">The file cannot be read or written.</exception>
    public VersionedDatabase(string path, DatabaseFormat format, bool create)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path}: this is a folder, not a file");
        }

        if (create && (path.Length == 0 || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))))
        {
            throw new InputException($"{path}: its folder does not exist");
        }

        if (!create && !File.Exists(path))
        {
            throw new InputException($"{path}: file not found");
        }

        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = create ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
            Pooling = false,
            DefaultTimeout = 5,
        };
        connection = new SqliteConnection(settings.ToString());
        try
        {
            connection.Open();
            bool empty = Number("PRAGMA application_id") == 0 && Number("SELECT count(*) FROM sqlite_schema") == 0;
            Version = empty ? 0 : CheckedVersion(path, format);
            if (create && Version < format.Version)
            {
                // One transaction, so that a power cut leaves the old version or the new one, and both are whole.
                string steps = string.Join("; ", format.Steps[Version..]);
                Execute(
                    $"BEGIN; {steps}; PRAGMA application_id = {format.ApplicationId}; "
                        + $"PRAGMA user_version = {format.Version}; COMMIT"
                );
                Version = format.Version;
            }
        }
        catch (Exception error)
        {
            connection.Dispose();
            if (error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_NOTADB })
            {
                throw new InputException($"{path}: this is not a {format.Name}", error);
            }

            throw;
        }
    }

    /// <summary>The file has no tables, as after a kill before its first commit.</summary>
    public bool IsEmpty => Version == 0;

    /// <summary>The version of the file's format; 0 while it is empty.</summary>
    public int Version { get; }

    /// <summary>Runs statements, with the values as $1, $2 and so on.</summary>
    public void Execute(string sql, params object?[] values)
    {
        using SqliteCommand command = Command(sql, values);
        command.ExecuteNonQuery();
    }

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using SqliteCommand command = Command(sql, values);
        using SqliteDataReader reader = command.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public long Number(string sql, params object?[] values) => Query(sql, row => row.GetInt64(0), values)[0];

    /// <summary>Does all of some work or none of it.</summary>
    public void Atomically(Action work)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();
        work();
        transaction.Commit();
    }

    public void Dispose() => connection.Dispose();

    private int CheckedVersion(string path, DatabaseFormat format)
    {
        if (Number("PRAGMA application_id") != format.ApplicationId)
        {
            throw new InputException($"{path}: this is not a {format.Name}");
        }

        long version = Number("PRAGMA user_version");
        string known = format.Version == 1 ? "version 1" : $"versions 1 to {format.Version}";
        return version >= 1 && version <= format.Version
            ? (int)version
            : throw new InputException(
                $"{path}: this {format.Name} has format version {version}, and this release reads {known}"
            );
    }

    private SqliteCommand Command(string sql, object?[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(
            values.Select((value, index) => new SqliteParameter($"${index + 1}", value ?? DBNull.Value))
        );
        return command;
    }
}

/// <summary>A kind of SQLite file.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="ApplicationId">The number in its header that marks it.</param>
/// <param name="Steps">
/// The statements that make version 1 from nothing, then those that make each version from the one before. A released
/// step is never changed.
/// </param>
internal sealed record DatabaseFormat(string Name, int ApplicationId, params string[] Steps)
{
    /// <summary>The version that this release writes.</summary>
    public int Version => Steps.Length;
}
