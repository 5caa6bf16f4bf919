using Microsoft.Data.Sqlite;
using Odometry.Host.Stores;

namespace Odometry.Host.Tests;

[Category("SR21")]
public sealed class FaultLogTests : IDisposable
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 4, 12, 0, 0, 123, TimeSpan.Zero);
    private static readonly LogEntry Entry = new(
        Noon,
        12.5,
        UnitState.Degraded,
        Faults.RecorderFailed | Faults.RearCoilDead,
        new BoundedSpeed(-3, new Interval(-4, -1)),
        77.5
    );
    private Scratch scratch = null!;

    private string Log => scratch["faults.db"];

    [SetUp]
    public void Start() => scratch = new Scratch();

    [TearDown]
    public void Dispose() => scratch.Dispose();

    [Test]
    public void Entries_and_signals_come_back_as_they_were_written()
    {
        using (var log = new FaultLog(Log, create: true))
        {
            Assert.That((log.Add(Entry), log.Add(Entry), log.Add(Entry)), Is.EqualTo((1, 2, 3)));
            log.Add(2, 2, new LogSignal(2500, "it's; text", [1, float.NaN, 3, -4], 4));
        }

        using var read = new FaultLog(Log, create: true);
        Assert.That(
            read.Entries(),
            Is.EqualTo(new[] { Entry with { Id = 1 }, Entry with { Id = 2, HasSignal = true }, Entry with { Id = 3 } })
        );
        Assert.That(
            (read.Signal(1), read.Signal(2)!.SampleRateHz, read.Signal(2)!.Configuration),
            Is.EqualTo(((LogSignal?)null, 2500, "it's; text"))
        );
        Assert.That(read.Signal(2)!.Frames, Is.EqualTo(new[] { 1, float.NaN, 3, -4 }));
    }

    [Test]
    public void A_log_of_format_version_1_opens()
    {
        Sql(
            """
            PRAGMA application_id = 1329876806; PRAGMA user_version = 1;
            CREATE TABLE entry (id INTEGER PRIMARY KEY AUTOINCREMENT, utc, t_s, state, faults, v_mps, v_min_mps, v_max_mps, d_m);
            CREATE TABLE signal (first_entry INTEGER PRIMARY KEY, last_entry, sample_rate_hz, configuration, frames);
            INSERT INTO entry VALUES (9, '2026-03-04T12:00:00.1230000+00:00', 12.5, 2, 2147483664, -3, -4, -1, 77.5);
            INSERT INTO signal VALUES (9, 9, 2000, '', x'0000803F');
            """
        );
        using var log = new FaultLog(Log, create: false);
        Assert.That(
            (log.Entries().Single(), log.Signal(9)!.Frames.Single()),
            Is.EqualTo((Entry with { Id = 9, HasSignal = true }, 1))
        );
    }

    [Test]
    public void The_oldest_entries_and_signals_make_room()
    {
        using var log = new FaultLog(Log, create: true, maxEntries: 4, maxSignalBytes: 48);
        for (int id = 1; id <= 6; id++)
        {
            log.Add(log.Add(Entry), id, new LogSignal(2000, "", new float[4], 4));
        }

        Assert.That(
            log.Entries().Select(entry => (entry.Id, entry.HasSignal)),
            Is.EqualTo(new[] { (3, false), (4, true), (5, true), (6, true) })
        );
        log.Add(Entry);
        log.Add(Entry);
        Assert.That(log.Signal(4), Is.Null);
    }

    [TestCase("CREATE TABLE other (x)", "this is not a fault log")]
    [TestCase("PRAGMA application_id = 7", "this is not a fault log")]
    [TestCase(
        "PRAGMA application_id = 1329876806; PRAGMA user_version = 3",
        "this fault log has format version 3, and this release reads versions 1 to 2"
    )]
    [TestCase(null, "this is not a fault log")]
    public void Another_file_is_refused_and_left_alone(string? sql, string cause)
    {
        File.WriteAllText(Log, sql is null ? "my notes, which are no database" : "");
        Sql(sql);
        byte[] before = File.ReadAllBytes(Log);
        Assert.That(
            () => new FaultLog(Log, create: true),
            Throws.TypeOf<InputException>().With.Message.EqualTo($"{Log}: {cause}")
        );
        Assert.That((File.ReadAllBytes(Log), IsOpen()), Is.EqualTo((before, false)));
    }

    [TestCase("missing.db", false, "file not found")]
    [TestCase("missing/faults.db", true, "its folder does not exist")]
    [TestCase(".", true, "this is a folder, not a file")]
    public void A_wrong_path_is_named(string name, bool create, string cause) =>
        Assert.That(
            () => new FaultLog(scratch[name], create),
            Throws.TypeOf<InputException>().With.Message.EqualTo($"{scratch[name]}: {cause}")
        );

    [Test]
    public void A_file_from_before_the_first_commit_is_an_empty_log()
    {
        using (var log = new FaultLog(scratch.Write("faults.db", ""), create: false))
        {
            Assert.That(
                (log.Entries().Count, log.Signal(1), new FileInfo(Log).Length),
                Is.EqualTo((0, (LogSignal?)null, 0))
            );
        }

        Assert.That(IsOpen(), Is.False);
    }

    [Test]
    public void The_journal_keeps_each_change_and_the_seconds_around_a_new_error()
    {
        using var journal = new FaultJournal(() => new FaultLog(Log, create: true));
        journal.Note(Report(0, Faults.Watchdog), Noon);
        Assert.That(journal.Write(ended: false), Is.Null);
        journal.Describe(20, "text", 4);
        (int Cycle, Faults Faults)[] changes =
        [
            (0, Faults.Watchdog),
            (10, Faults.ChannelALost),
            (400, Faults.FrontCoilDead),
            (459, Faults.FrontCoilDead | Faults.CoilsCopied),
            (460, Faults.CoilsCopied),
            (600, Faults.TimeLimit),
        ];
        var samples = new CycleSamples(20);
        for (int cycle = 1; cycle <= 610; cycle++)
        {
            samples.Advance();
            samples[0][0] = cycle;
            samples[3][0] = -cycle;
            journal.AddSamples(samples);
            journal.Note(Report(cycle, changes.Last(change => change.Cycle <= cycle).Faults), Noon);
            if (cycle % 50 == 0)
            {
                journal.Write(ended: false);
            }
        }

        using var log = new FaultLog(Log, create: false);
        Assert.That(
            log.Entries().Select(entry => (entry.Seconds, entry.HasSignal)),
            Is.EqualTo(new[] { (0, false), (0.5, false), (20, true), (22.95, true), (23, false), (30, false) })
                .Within(1e-9)
        );
        Assert.That(
            log.Entries()[2],
            Is.EqualTo(Entry with { Id = 3, Seconds = 20, Faults = Faults.FrontCoilDead, HasSignal = true })
        );
        Assert.That(
            log.Signal(3)!.Frames,
            Is.EqualTo(Enumerable.Range(301, 160).SelectMany(cycle => new float[] { cycle, 0, 0, -cycle }))
        );
        journal.Write(ended: true);
        Assert.That(
            (log.Signal(6)!.Frames.Length, log.Signal(6)!.Configuration, journal.Faults),
            Is.EqualTo((4 * 110, "text", Faults.None))
        );
    }

    [Test]
    public void A_full_disk_is_a_fault_and_the_entries_wait_for_room()
    {
        var database = new VersionedDatabase(Log, FaultLog.Format, create: true);
        var log = new FaultLog(database);

        // At this limit SQLite fails as it does on a full disk.
        void LimitGrowth(long pages) =>
            database.Execute($"PRAGMA max_page_count = {database.Number("PRAGMA page_count") + pages}");

        using (var journal = new FaultJournal(() => log))
        {
            LimitGrowth(0);
            Enumerable.Range(0, 90).ToList().ForEach(i => journal.Note(Report(i, (Faults)i), Noon));
            Assert.That(
                (journal.Write(ended: false)?.SqliteErrorCode, journal.Faults),
                Is.EqualTo((13, Faults.RecorderFailed))
            );
            LimitGrowth(10);
            Assert.That(
                (journal.Write(ended: false), journal.Faults, log.Entries().Count),
                Is.EqualTo(((SqliteException?)null, Faults.None, 90))
            );
            journal.Fail();
            Assert.That(journal.Faults, Is.EqualTo(Faults.RecorderFailed));
        }

        Assert.That(IsOpen(), Is.False);
    }

    [Test]
    public void The_journal_opens_its_log_once_and_writes_a_signal_as_soon_as_it_is_whole([Values(70, 400)] int cycles)
    {
        int opened = 0;
        using var journal = new FaultJournal(() =>
            opened++ == 0 ? new FaultLog(Log, create: true) : throw new InvalidOperationException()
        );
        var samples = new CycleSamples(20);
        journal.Describe(20, "", 4);
        journal.Write(ended: false);
        for (int cycle = 1; cycle <= cycles; cycle++)
        {
            samples.Advance();
            journal.AddSamples(samples);
            journal.Note(Report(cycle, Faults.TimeLimit), Noon);
        }

        journal.Write(ended: false);
        using var log = new FaultLog(Log, create: false);
        Assert.That(
            log.Entries().Single().HasSignal,
            Is.EqualTo(cycles == 70),
            "a signal that has been overwritten is not stored"
        );
    }

    [Test]
    public void Entries_that_wait_for_the_disk_are_limited()
    {
        using var journal = new FaultJournal(() => throw new InvalidOperationException());
        Enumerable
            .Range(0, FaultJournal.MaxWaiting + 5)
            .ToList()
            .ForEach(i => journal.Note(Report(i, (Faults)i), Noon));
        Assert.That(journal.Waiting, Is.EqualTo(FaultJournal.MaxWaiting));
    }

    [Test]
    public void The_ring_gives_only_what_has_come_and_is_not_overwritten()
    {
        SignalRing ring = new(5, 4);
        CycleSamples samples = new(60);
        for (int cycle = 0; cycle < 3; cycle++)
        {
            samples.Advance();
            new float[] { 3 * cycle, (3 * cycle) + 1, (3 * cycle) + 2 }.CopyTo(samples[1]);
            ring.Append(samples);
        }

        float[] Second(long from, long to) => [.. ring.Copy(from, to).Where((_, i) => i % 4 == 1)];
        Assert.That(
            (Second(-3, 20), Second(5, 7), Second(1, 3)),
            Is.EqualTo((new[] { 4, 5, 6, 7, 8 }, new[] { 5, 6 }, Array.Empty<int>()))
        );
    }

    private static OdometryReport Report(long cycle, Faults faults) =>
        new(cycle, Entry.State, Entry.Speed, new DistanceCounters(77.5, 0, 99, 2), false) { Faults = faults };

    private bool IsOpen() =>
        OperatingSystem.IsLinux()
        && Directory.GetFiles("/proc/self/fd").Any(handle => new FileInfo(handle).LinkTarget == Log);

    private void Sql(string? text)
    {
        using var connection = new SqliteConnection($"Data Source={Log};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(text ?? "", connection);
        command.ExecuteNonQuery();
    }
}
