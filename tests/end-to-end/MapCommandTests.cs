using System.Text.Json.Nodes;
using Odometry.Localisation.Tracking;
using Odometry.Recordings.Tables;
using Odometry.Simulator;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

[Category("SR24")]
public class MapCommandTests
{
    private const string Route = "line0,loop0,line1,main1,line2";
    private Scratch run = null!;

    [OneTimeSetUp]
    public void Survey()
    {
        run = Record(Simulator.Examples.ByName["station"]);
        Assert.That(Done(Survey(Route)), Does.Contain("Added 4 turnouts"));
    }

    [OneTimeTearDown]
    public void End() => run.Dispose();

    [Test]
    public void Replay_finds_the_route_draws_it_and_keeps_the_last_position()
    {
        string csv = Done(
            run.On(
                "replay",
                "--map",
                run["map.geojson"],
                "--references",
                run["r.db"],
                "--start",
                "line0:60",
                "--aux",
                run["aux.csv"],
                "--report",
                run["r.html"],
                "--last-position",
                run["last.json"]
            )
        );
        Assert.That(
            string.Join(',', Rows(csv).Select(row => row["track"]).Where(track => track.Length > 0).Distinct()),
            Is.EqualTo(Route)
        );
        Assert.That(Rows(csv).Select(row => row["wheel"]).Distinct(), Is.SupersetOf(new[] { "slip", "slide", "worn" }));
        Assert.That(File.ReadAllText(run["r.html"]), Does.Contain("class=\"route\" d=\"M"));
        Assert.That(JsonNode.Parse(File.ReadAllText(run["last.json"]))!["track"]!.ToString(), Is.EqualTo("line2"));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void Replay_reads_the_wheel_and_the_gyro_from_a_pipe()
    {
        string[] replay = run.On("replay", "--map", run["map.geojson"], "--start", "line0:60", "--aux");
        using System.Diagnostics.Process piped = Tools.Start(
            Shell.Program,
            [.. replay, "/dev/stdin", "--out", run["piped.csv"]]
        );
        piped.StandardInput.Write(File.ReadAllText(run["aux.csv"]));
        piped.StandardInput.Close();
        string error = piped.StandardError.ReadToEnd();
        piped.WaitForExit();
        Assert.That(piped.ExitCode, Is.Zero, error);
        Assert.That(File.ReadAllText(run["piped.csv"]), Is.EqualTo(Done([.. replay, run["aux.csv"]])));
    }

    [Test]
    [Platform("Linux")]
    public void Locate_reads_its_aux_rows_once_so_they_may_come_from_a_pipe()
    {
        string[] locate = ["locate", "--map", run["map.geojson"], "--config", run["unit.toml"], "--start", "line0:60"];
        using System.Diagnostics.Process piped = Tools.Start(
            Shell.Program,
            [.. locate, "--aux", "/dev/stdin", "--out", run["located.csv"]]
        );
        piped.StandardInput.Write(File.ReadAllText(run["aux.csv"]));
        piped.StandardInput.Close();
        string error = piped.StandardError.ReadToEnd();
        piped.WaitForExit();
        Assert.That(piped.ExitCode, Is.Zero, error);
        Assert.That(File.ReadAllText(run["located.csv"]), Is.EqualTo(Done([.. locate, "--aux", run["aux.csv"]])));
    }

    [Test]
    [Platform("Linux")]
    public void Run_reads_its_aux_rows_once_so_they_may_come_from_a_pipe()
    {
        string pipe = run["aux.pipe"];
        Assert.That(Tools.Run("mkfifo", pipe).Code, Is.Zero);
        _ = Task.Run(() =>
        {
            using var writer = new FileStream(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            writer.Write(File.ReadAllBytes(run["aux.csv"]));
        });
        string[] map = ["--map", run["map.geojson"], "--start", "line0:60", "--aux", pipe];
        int port = LiveProcess.FreePort();
        using var unit = new LiveProcess(run, run["recording.wav"], [.. map, "--web", $"{port}"]);
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        Tools.Await(
            () =>
                http.GetStringAsync($"http://127.0.0.1:{port}/status.json")
                    .Result.Contains("line0", StringComparison.Ordinal),
            "a position"
        );
    }

    [Test]
    public void Locate_works_from_wheel_and_gyro_alone()
    {
        Dictionary<string, string> last = Rows(
            Done(
                "locate",
                "--map",
                run["map.geojson"],
                "--aux",
                run["aux.csv"],
                "--config",
                run["unit.toml"],
                "--start",
                "line0:60"
            )
        )[^1];
        Scenario scenario = Simulator.Examples.ByName["station"];
        Assert.That(
            (last["track"], last.Number("offset_m")),
            Is.EqualTo(("line2", scenario.Run!.At(scenario.Profile.End.Metres).OffsetMetres))
                .Within(last.Number("offset_error_m"))
        );
        Assert.That(
            Run("locate", "--map", run["map.geojson"], "--aux", run["aux.csv"]).Error,
            Does.Contain("[wheel] metres_per_pulse")
        );
    }

    [TestCase("line0,nowhere", "map.geojson", "has no track \"nowhere\"")]
    [TestCase("line0,line1", "map.geojson", "no permitted move")]
    [TestCase("line0,loop0", "map.geojson", "passed the end of --route")]
    [TestCase(Route, "other.geojson", "another map")]
    [TestCase(Route, "broken.geojson", "not valid JSON")]
    public void A_survey_that_fails_leaves_the_references_as_they_were(string route, string map, string cause)
    {
        run.Write("other.geojson", new Network(4).GeoJson());
        run.Write("broken.geojson", new Network(4).GeoJson()[..999]);
        byte[] before = File.ReadAllBytes(run["r.db"]);
        (int code, _, string error) = Run(Survey(route, map));
        Assert.That((code, File.ReadAllBytes(run["r.db"])), Is.EqualTo((2, before)));
        Assert.That(error, Does.Contain(cause));
    }

    [Test]
    public void Map_check_counts_and_writes_its_defects()
    {
        Assert.That(
            Done("map", "check", run["map.geojson"]),
            Does.StartWith("10 tracks, 2.599 km, 6 turnouts").And.Contain("0 defects")
        );
        string map = run.Write(
            "kink.geojson",
            """{"id":"k","geometry":{"type":"LineString","coordinates":[[8,48],[8.001,48],[8.001,48.001]]}}"""
        );
        (int code, string output, _) = Run("map", "check", map, "--out", run["defects.geojson"]);
        Assert.That(
            (
                code,
                JsonNode.Parse(File.ReadAllText(run["defects.geojson"]))!["features"]![0]!["geometry"]![
                    "coordinates"
                ]!.ToJsonString()
            ),
            Is.EqualTo((1, "[8.001,48]"))
        );
        Assert.That(output, Does.Contain("kink at 48.0000000, 8.0010000: track k"));
    }

    [Test]
    public void A_track_id_stays_text_in_a_page_and_in_a_spreadsheet()
    {
        string map = run.Write(
            "odd.geojson",
            File.ReadAllText(run["map.geojson"]).Replace("line0", "=<b>,\\\"x", StringComparison.Ordinal)
        );
        string csv = Done(run.On("replay", "--map", map, "--start", "=<b>,\"x:60", "--report", run["odd.html"]));
        Assert.That(csv, Does.Contain(",\"'=<b>,\"\"x\",60.00,"));
        Assert.That(File.ReadAllText(run["odd.html"]), Does.Contain("=&lt;b&gt;,&quot;x").And.Not.Contain("<b>"));
        Assert.That(
            ReportCsv.Cells(new TrackPosition("-17", 1, 2, 1)),
            Is.EqualTo("-17,1.00,2.01"),
            "a number is no formula"
        );
    }

    private string[] Survey(string route, string map = "map.geojson") =>
        run.On("survey", "--map", run[map], "--route", route, "--start", "line0:60", "--references", run["r.db"]);
}
