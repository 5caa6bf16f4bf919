using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Odometry.Simulator;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

/// <summary>The commands on frames of six samples.</summary>
public class SixSensorTests
{
    private const string Stuck = "accelerometer_b_stuck";

    private static readonly Scenario Healthy = new Scenario(SpeedProfile.From(15).Hold(8)).WithAccelerometers();
    private static readonly Scenario Faulty = Healthy with { Faults = [new(FaultKind.Stuck, 5, 4)] };

    [Test]
    public void Replay_and_its_report_name_a_failed_accelerometer()
    {
        using Scratch run = Record(Faulty);
        string csv = Done(run.On("replay", "--report", run["report.html"]));
        Assert.That(csv.Split('\n')[0], Does.EndWith(",b_quality,wheel,acc_min_mps2,acc_max_mps2"));
        Assert.That((Rows(csv)[70]["faults"], Rows(csv)[^1]["faults"]), Is.EqualTo(("", Stuck)));
        Assert.That(File.ReadAllText(run["report.html"]), Does.Contain($">{Stuck}<").And.Not.Contain("NaN"));
    }

    [Test]
    public void An_accelerometer_that_is_not_fitted_is_not_missed([Values("a = 5", "b = 6")] string leftOut)
    {
        using Scratch run = Record(Healthy);
        Edit(run, leftOut, "");
        Dictionary<string, string> last = Rows(Done(run.On("replay")))[^1];
        Assert.That((last["state"], last["faults"], last.Number("v_mps")), Is.EqualTo(("nominal", "", 15)).Within(0.3));
    }

    [Test]
    public void A_table_gives_what_the_WAV_file_gives()
    {
        using Scratch run = Record(Faulty);
        string expected = Done(run.On("replay"));
        IEnumerable<string> rows = File.ReadAllBytes(run["recording.wav"])[44..]
            .Chunk(2)
            .Select(bytes => BitConverter.ToInt16(bytes) / 32768.0)
            .Chunk(6)
            .Select(frame => string.Join(',', frame));
        string table = run.Write("run.csv", "in1,in2,in3,in4,in5,in6\n" + string.Join('\n', rows));
        Edit(run, @"(front|rear|a|b) = (\d)", "$1 = \"in$2\"");
        Edit(run, @"\[recording\]", $"[recording]\nsample_rate_hz = {Faulty.SampleRateHz}");
        Assert.That(Done("replay", table, "--config", run["unit.toml"]), Is.EqualTo(expected));

        Edit(run, "b = \"in6\"", "b = \"in7\"");
        Assert.That(Run("replay", table, "--config", run["unit.toml"]).Error, Does.Contain("in7"));
    }

    [Test]
    public void Measure_gives_the_same_with_and_without_accelerometers([Values("eddy", "magnetic")] string method)
    {
        using Scratch run = Record(Healthy);
        string six = Done(run.On("measure", "--method", method));
        run.Write("unit.toml", Recordings.ConfigurationWriter.Write(new Scenario(Healthy.Profile).Configuration));
        Assert.That(six, Is.EqualTo(Done(run.On("measure", "--method", method))));
    }

    [Test]
    [Category("SR22")]
    public void An_input_that_the_file_lacks_is_named()
    {
        using Scratch run = Record(Healthy);
        Edit(run, "b = 6", "b = 7");
        (int code, _, string error) = Run(run.On("replay"));
        Assert.That(code, Is.EqualTo(2));
        Assert.That(error, Does.Match(@"line \d+: \[inertial\] b is channel 7, but .* has only 6"));
    }

    [Test]
    public void A_survey_with_accelerometers_serves_a_replay()
    {
        using Scratch run = Record(Simulator.Examples.ByName["station"].WithAccelerometers());
        string[] map = ["--map", run["map.geojson"], "--start", "line0:60", "--references", run["references.db"]];
        Assert.That(
            Done(run.On("survey", ["--route", "line0,loop0,line1,main1,line2", .. map])),
            Does.Contain("Added 4 turnouts")
        );
        Assert.That(Rows(Done(run.On("replay", map)))[^1]["track"], Is.EqualTo("line2"));
    }

    [Test]
    [Platform("Linux")]
    [Retry(3)]
    [Category("SR21")]
    public async Task The_live_unit_takes_a_stream_and_shows_and_records_a_failed_accelerometer()
    {
        using Scratch run = Record(Faulty);
        int port = LiveProcess.FreePort();
        using var unit = new LiveProcess(run, "-", "--web", $"{port}", "--fault-log", run["log.db"]);
        StreamInRealTime(File.ReadAllBytes(run["recording.wav"]), unit.Process.StandardInput.BaseStream);
        unit.AwaitMessage("the input has ended");
        Assert.That(unit.Said, Does.Contain($"nominal {Stuck}").And.Not.Contain("internal_error"));

        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        JsonNode status = JsonNode.Parse(await http.GetStringAsync($"http://127.0.0.1:{port}/status.json"))!;
        Assert.That(status["faults"]!.AsArray().Select(fault => $"{fault!["name"]}"), Does.Contain(Stuck));
        Assert.That((double)status["acc_mps2"]![1]!, Is.AtLeast(2.5), "the watchdog serves the vehicle's limits");
        unit.Signal("TERM");
        Assert.That(unit.Process.WaitForExit(Tools.Patience));

        string entry = Regex.Match(Done("faults", run["log.db"]), $@"(\d+) .*yes +{Stuck}").Groups[1].Value;
        Done("faults", run["log.db"], "--export", entry, "--out", run["fault"]);
        string csv = Done("replay", run["fault/recording.wav"], "--config", run["fault/unit.toml"]);
        Assert.That((Rows(csv)[^1]["faults"], Rows(csv)[^1].Number("v_mps")), Is.EqualTo((Stuck, 15)).Within(0.3));
    }

    [Test]
    public void The_example_of_the_manual_works()
    {
        using var recording = new SimulatedRecording(Healthy);
        float[] frames = new float[6 * Healthy.Frames];
        recording.Read(frames);
        List<(Interval Mps, Interval Mps2)?> heard = [];
        Odometry.Examples.Integration.Measure(frames.Chunk(6 * 250), Healthy.SampleRateHz, heard.Add);
        Assert.That(heard[0], Is.Null);
        Assert.That((heard[^1]!.Value.Mps.Contains(15), heard[^1]!.Value.Mps2.Contains(0)), Is.EqualTo((true, true)));
    }

    /// <summary>Replaces whole lines of the configuration.</summary>
    private static void Edit(Scratch run, string line, string instead) =>
        run.Write("unit.toml", Regex.Replace(File.ReadAllText(run["unit.toml"]), $"(?m)^{line}$", instead));

    /// <summary>The blocks end inside a frame, as a pipe's may.</summary>
    private static void StreamInRealTime(byte[] wav, Stream pipe)
    {
        double bytesPerSecond = 12.0 * Faulty.SampleRateHz;
        var clock = Stopwatch.StartNew();
        long sent = 0;
        foreach (byte[] block in wav.Chunk(301))
        {
            Thread.Sleep((int)Math.Max(0, (1000 * sent / bytesPerSecond) - clock.ElapsedMilliseconds));
            pipe.Write(block);
            pipe.Flush();
            sent += block.Length;
        }

        pipe.Close();
    }
}
