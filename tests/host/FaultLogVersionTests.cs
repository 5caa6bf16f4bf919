using Microsoft.Data.Sqlite;
using Odometry.Host.Stores;

namespace Odometry.Host.Tests;

/// <summary>
/// The files in stored/ were written by <c>odometry run</c> in the first release with each version, from 3.5 s of noise
/// at 200 Hz with one sensor failed.
/// </summary>
[Category("SR21")]
public sealed class FaultLogVersionTests : IDisposable
{
    private Scratch scratch = null!;

    private string Log => scratch["faults.db"];

    [SetUp]
    public void Start() => scratch = new Scratch();

    [TearDown]
    public void Dispose() => scratch.Dispose();

    [Test]
    public void A_log_of_version_1_is_read_and_left_as_it_is()
    {
        byte[] before = Restore(1);
        using (var log = new FaultLog(Log, create: false))
        {
            LogEntry entry = log.Entries()[1];
            LogSignal signal = log.Signal(entry.Id)!;
            Assert.That(
                (log.Entries().Count, entry.Seconds, entry.Faults, entry.ExtendedFaults),
                Is.EqualTo((4, 0.5, Faults.RearMagnetometerStuck, ExtendedFaults.None))
            );
            Assert.That((signal.SamplesPerFrame, signal.Frames[3]), Is.EqualTo((4, 3200 / 32768f)));
            Assert.That(signal.Frames, Has.Length.EqualTo(4 * 690));
        }

        Assert.That(File.ReadAllBytes(Log), Is.EqualTo(before));
    }

    [Test]
    public void A_log_of_version_1_is_migrated_for_writing_and_loses_nothing()
    {
        Restore(1);
        (List<LogEntry> entries, LogSignal signal) = Contents();
        using (var log = new FaultLog(Log, create: true))
        {
            long id = log.Add(entries[0] with { ExtendedFaults = ExtendedFaults.AccelerometersDisagree });
            log.Add(id, id, new LogSignal(200, "", [1, 2, 3, 4, 5, 6], 6));
            Assert.That((id, log.Signal(id)!.SamplesPerFrame), Is.EqualTo((5, 6)));
        }

        (List<LogEntry> entriesAfter, LogSignal signalAfter) = Contents();
        Assert.That(entriesAfter[..^1], Is.EqualTo(entries));
        Assert.That(entriesAfter[^1].ExtendedFaults, Is.EqualTo(ExtendedFaults.AccelerometersDisagree));
        Assert.That(signalAfter with { Frames = signal.Frames }, Is.EqualTo(signal));
        Assert.That(signalAfter.Frames, Is.EqualTo(signal.Frames));
        using var database = new VersionedDatabase(Log, FaultLog.Format, create: false);
        Assert.That(database.Version, Is.EqualTo(2));
    }

    [Test]
    public void A_migration_that_fails_halfway_leaves_the_old_version_whole()
    {
        byte[] before = Restore(1);
        DatabaseFormat failing = FaultLog.Format with { Steps = [.. FaultLog.Format.Steps, "DROP TABLE missing"] };
        Assert.That(() => new VersionedDatabase(Log, failing, create: true), Throws.TypeOf<SqliteException>());
        Assert.That(File.ReadAllBytes(Log), Is.EqualTo(before));
    }

    [Test]
    public void A_log_of_version_2_opens_with_its_second_word_and_six_sensors()
    {
        Restore(2);
        (List<LogEntry> entries, LogSignal signal) = Contents();
        Assert.That(entries[1].ExtendedFaults, Is.EqualTo(ExtendedFaults.AccelerometerBDead));
        Assert.That((signal.SamplesPerFrame, signal.Frames[^1]), Is.EqualTo((6, float.NaN)));
        Assert.That(signal.Configuration, Does.Contain("[inertial]"));
    }

    private byte[] Restore(int version)
    {
        byte[] bytes = File.ReadAllBytes(Path.Join(Repository.Root, $"tests/host/stored/fault-log-{version}.db"));
        File.WriteAllBytes(Log, bytes);
        return bytes;
    }

    private (List<LogEntry> Entries, LogSignal Signal) Contents()
    {
        using var log = new FaultLog(Log, create: false);
        return (log.Entries(), log.Signal(2)!);
    }
}
