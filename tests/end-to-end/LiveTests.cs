using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Odometry.Host.Stores;
using Odometry.Simulator;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

/// <summary>
/// The live service as a process. It runs in real time, and a host that stalls it for 200 ms rightly trips its
/// watchdog, so these may try again.
/// </summary>
[Platform("Linux")]
public class LiveTests
{
    [Test]
    [Retry(3)]
    [Category("SR15")]
    [Category("SR21")]
    public async Task It_serves_what_a_replay_gives_on_every_output_and_records_the_fault()
    {
        using Scratch run = Record(
            Simulator.Examples.ByName["station"] with
            {
                Profile = SpeedProfile.From(8).Hold(12),
                Faults = [new(FaultKind.Dead, 1, 6)],
            }
        );
        using Cable rtu = new();
        using Cable serial = new();
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"http://127.0.0.1:{LiveProcess.FreePort()}/"),
        };
        using var unit = new LiveProcess(
            run,
            run["recording.wav"],
            "--modbus-rtu",
            rtu.Near,
            "--serial",
            serial.Near,
            "--serial-acceleration",
            "--web",
            $"{http.BaseAddress.Port}",
            "--fault-log",
            run["log.db"],
            "--map",
            run["map.geojson"],
            "--start",
            "line0:60"
        );
        TrainInterface.OdometryBlock block = unit.Await(block => block.Valid, "a valid report");
        Dictionary<string, string> row = Rows(Done(run.On("replay")))[block.Sequence - 1];
        Assert.That(
            (block.Speed.BoundsMps.Min, block.Speed.BoundsMps.Max),
            Is.EqualTo((row.Number("v_min_mps"), row.Number("v_max_mps")))
        );

        foreach (
            string[] line in new string[][]
            {
                ["--modbus-tcp", $"{unit.Address}"],
                ["--modbus-rtu", rtu.Far],
                ["--serial", serial.Far],
            }
        )
        {
            Assert.That(
                Run(["watch", "--count", "15", .. line]).Output,
                Does.Match(@"(nominal|degraded) +valid +[78]\.\d+ \[.*\] m/s2")
            );
        }

        JsonNode status = JsonNode.Parse(await http.GetStringAsync("status.json"))!;
        Assert.That(((bool)status["valid"]!, status["position"]?["track"]?.ToString()), Is.EqualTo((true, "line0")));
        Assert.That(await http.GetStringAsync(""), Does.Contain("data-id=\"loop0\"").And.Not.Match("https?:"));
        Assert.That((int)(await http.PostAsync("", new StringContent("x"))).StatusCode, Is.EqualTo(405));

        // The input ends, and the process goes on serving.
        block = unit.Await(block => !block.Valid, "the end of the input");
        Assert.That(
            (block.State, block.Faults.HasFlag(Faults.Watchdog), block.Sequence),
            Is.EqualTo((UnitState.Safe, true, 243)).Within(20)
        );
        unit.Await(later => later.Sequence > block.Sequence + 5, "more reports");
        unit.Signal("TERM");
        Assert.That((unit.Process.WaitForExit(Tools.Patience), unit.Process.ExitCode), Is.EqualTo((true, 0)));

        Done(
            "faults",
            run["log.db"],
            "--export",
            Regex.Match(Done("faults", run["log.db"]), @"(\d+) .*yes +rear_coil_dead").Groups[1].Value,
            "--out",
            run["fault"]
        );
        Assert.That(
            Rows(Done("replay", run["fault/recording.wav"], "--config", run["fault/unit.toml"]))[^1],
            Does.ContainKey("faults").WithValue("rear_coil_dead").And.ContainKey("t_s").WithValue("8.00")
        );
    }

    [Test]
    [Retry(3)]
    [Category("SR17")]
    [Category("SR06")]
    public void A_stalled_stream_is_the_safe_state_until_a_reset_at_a_standstill([Values] bool standing)
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(standing ? 0 : 10).Hold(30)));
        using var unit = new LiveProcess(run, "-");
        byte[] wav = File.ReadAllBytes(run["recording.wav"]);
        int sent = 44;
        BitConverter.GetBytes(0x7FFFF000).CopyTo(wav, 40);
        unit.Process.StandardInput.BaseStream.Write(wav, 0, sent);
        void Stream(int cycles)
        {
            var clock = System.Diagnostics.Stopwatch.StartNew();
            for (int cycle = 1; cycle <= cycles; cycle++, sent += 1000)
            {
                Thread.Sleep((int)Math.Max(0, (50 * cycle) - clock.ElapsedMilliseconds));
                unit.Process.StandardInput.BaseStream.Write(wav, sent, 1000);
                unit.Process.StandardInput.BaseStream.Flush();
            }
        }

        Stream(80);
        Assert.That(unit.Read().Valid);
        Thread.Sleep(250);
        Assert.That((unit.Read().Valid, unit.Read().Faults), Is.EqualTo((false, Faults.Watchdog)));
        Stream(70);
        Assert.That(unit.Read().State, Is.EqualTo(UnitState.Safe));
        unit.Signal("USR1");
        Stream(70);
        Assert.That(unit.Said, Does.Contain(standing ? "reset done" : "reset refused: there is no proven standstill"));
        Assert.That(unit.Read().Valid, Is.EqualTo(standing));
    }

    [Test]
    [Retry(3)]
    [Category("SR12")]
    public void Samples_that_come_faster_than_their_rate_are_a_clock_fault()
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(10).Hold(12)));
        using var unit = new LiveProcess(run, "-");
        var clock = System.Diagnostics.Stopwatch.StartNew();
        foreach (
            (int index, byte[] bytes) in File.ReadAllBytes(run["recording.wav"])
                .Chunk(220)
                .Index()
                .TakeWhile(_ => !unit.Said.Contains("sample_clock", StringComparison.Ordinal))
        )
        {
            Thread.Sleep((int)Math.Max(0, (10 * index) - clock.ElapsedMilliseconds));
            unit.Process.StandardInput.BaseStream.Write(bytes);
            unit.Process.StandardInput.BaseStream.Flush();
        }

        Assert.That(unit.Said, Does.Contain("safe sample_clock"));
    }

    [Test]
    [Category("SR21")]
    public void After_a_kill_at_random_moments_the_log_holds_every_committed_entry()
    {
        using Scratch run = Record(
            new Scenario(SpeedProfile.From(10).Hold(0.4)) { Faults = [new(FaultKind.Stuck, 0, 0.1)] }
        );
        Random random = new(1);
        List<LogEntry> seen = [];
        List<LogEntry> Entries()
        {
            using var log = new FaultLog(run["log.db"], create: false);
            return [.. log.Entries().Select(entry => entry with { HasSignal = false })];
        }

        for (int round = 0; round < 8; round++)
        {
            using (var unit = new LiveProcess(run, run["recording.wav"], "--fault-log", run["log.db"]))
            {
                Tools.Await(() => (seen = Entries()).Count > 0 || round > 0, "the first entry");
                Thread.Sleep(random.Next(900));
                seen = Entries();
                Thread.Sleep(random.Next(60));
            }

            Assert.That(Entries().Take(seen.Count), Is.EqualTo(seen).And.Not.Empty);
        }
    }

    [Test]
    [Retry(3)]
    [Category("SR20")]
    [Category("SR21")]
    public void A_log_that_cannot_be_written_is_a_fault_and_odometry_goes_on()
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(10).Hold(20)));
        using var unit = new LiveProcess(run, run["recording.wav"], "--fault-log", run["log.db"]);
        using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={run["log.db"]};Pooling=false");
        connection.Open();
        using Microsoft.Data.Sqlite.SqliteTransaction held = connection.BeginTransaction();
        Assert.That(
            unit.Await(block => block.Faults.HasFlag(Faults.RecorderFailed), "the recorder's fault").State,
            Is.EqualTo(UnitState.Nominal)
        );
    }

    [Test]
    [Category("SR22")]
    public void A_port_in_use_a_missing_device_or_a_foreign_log_is_refused_at_the_start()
    {
        using Scratch run = Record(new Scenario(SpeedProfile.From(10).Hold(1)));
        using var unit = new LiveProcess(run, "-");
        (string Option, string Value, string Cause)[] cases =
        [
            ("--modbus-tcp", $"{unit.Address}", "cannot serve Modbus TCP"),
            ("--web", $"{unit.Address}", "cannot serve the status page"),
            ("--serial", run["tty"], "no such serial device"),
            ("--modbus-rtu", run["tty"], "no such serial device"),
            ("--fault-log", run["unit.toml"], "not a fault log"),
            ("--modbus-tcp", "here", "HOST:PORT"),
        ];
        foreach ((string option, string value, string cause) in cases)
        {
            (int code, string text) = Tools.Run(
                Shell.Program,
                "run",
                "--config",
                run["unit.toml"],
                "--input",
                run["recording.wav"],
                option,
                value
            );
            Assert.That(
                (code, text.Trim().Split('\n').Length, text.Contains(cause, StringComparison.Ordinal)),
                Is.EqualTo((2, 1, true)),
                text
            );
        }
    }
}
