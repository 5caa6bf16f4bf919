using System.Text.RegularExpressions;
using Odometry.Cli;
using Odometry.Cli.Report;
using Odometry.Recordings.Tables;
using Odometry.Simulator;
using Odometry.TrainInterface;
using static Odometry.EndToEnd.Tests.Shell;

namespace Odometry.EndToEnd.Tests;

public class CommandTests
{
    private static readonly Scenario Short = new(SpeedProfile.From(-15).Hold(8));

    [Test]
    public void The_demo_survives_its_fault_and_writes_a_page_that_needs_nothing_else()
    {
        using var scratch = new Scratch();
        Assert.That(
            Done("demo", "--out", scratch.Folder),
            Does.Contain("rear_coil_dead").And.Contain("The bounds held the truth in every cycle.")
        );
        Assert.That(
            File.ReadAllText(scratch["report.html"]),
            Does.Contain("SUBSET-041 tolerance").And.Contain("rear_coil_dead").And.Not.Match("https?:|src=|<script|NaN")
        );
    }

    [Test]
    [Category("SR15")]
    [Category("SR16")]
    public void Replay_gives_the_published_columns_and_the_same_bytes_twice()
    {
        using Scratch run = Record(Short);
        string csv = Done(run.On("replay"));
        Done(run.On("replay", "--out", run["out.csv"]));
        Assert.That(
            csv,
            Is.EqualTo(File.ReadAllText(run["out.csv"]))
                .And.StartWith(
                    "t_s,state,valid,v_mps,v_min_mps,v_max_mps,d_m,d_min_m,d_max_m,d_res_m,standstill,direction,faults,track,offset_m,offset_error_m,"
                )
        );
        Dictionary<string, string> last = Rows(csv)[^1];
        Assert.That(
            (last["t_s"], last["state"], last["direction"], last.Number("v_mps")),
            Is.EqualTo(("8.00", "nominal", "-1", -15)).Within(0.3)
        );

        using var text = new StringWriter();
        new ReportCsv(text).Write(
            new OdometryReport(
                1,
                UnitState.Nominal,
                new BoundedSpeed(-1.0004, new Interval(-1.0004, -0.0009)),
                new DistanceCounters(0.0004, 0.0004, 0.0004, 1.9991),
                false
            )
        );
        Assert.That(text.ToString(), Does.Contain("0.05,nominal,1,-1.000,-1.001,0.000,0.000,0.000,0.001,2.000,"));
    }

    [Test]
    public void Each_method_alone_measures_the_speed([Values("eddy", "sleeper", "magnetic")] string method)
    {
        using Scratch run = Record(Short);
        Dictionary<string, string> best = Rows(Done(run.On("measure", "--method", method)))
            .MaxBy(row => row.Number("quality"))!;
        Assert.That(
            best.Number("v_mps"),
            Is.EqualTo(method == "sleeper" ? 15 : -15).Within(method == "sleeper" ? 14 : 4).Percent
        );
    }

    [TestCase("missing.wav", "", "", "missing.wav: file not found")]
    [TestCase("recording.wav", "rear = 4", "rear = 5", "is channel 5, but")]
    [TestCase("recording.wav", "max_gap_s", "max_gap", "unknown key [recording] max_gap")]
    [TestCase("recording.wav", "spacing_m = 0.18", "spacing_m = -1", "is impossible")]
    [TestCase("recording.wav", "[0.55, 0.7]", "[0.3, 0.5]", "too low for [vehicle] max_speed_kmh")]
    [TestCase("truth.csv", "", "", "but * is a table")]
    [Category("SR22")]
    public void Bad_input_is_one_message_and_leaves_the_output_as_it_was(
        string input,
        string part,
        string instead,
        string cause
    )
    {
        using Scratch run = Record(Short);
        run.Write(
            "unit.toml",
            part.Length == 0
                ? File.ReadAllText(run["unit.toml"])
                : File.ReadAllText(run["unit.toml"]).Replace(part, instead, StringComparison.Ordinal)
        );
        (int code, string output, string error) = Run(
            "replay",
            run[input],
            "--config",
            run["unit.toml"],
            "--out",
            run.Write("out.csv", "old")
        );
        Assert.That(
            (code, output, File.ReadAllText(run["out.csv"]), Directory.GetFiles(run.Folder).Length),
            Is.EqualTo((2, "", "old", 4))
        );
        Assert.That(
            error,
            Does.Match($"^odometry: .*{Regex.Escape(cause).Replace("\\*", ".*", StringComparison.Ordinal)}.*\r?\n$")
        );
    }

    [Test]
    [Category("SR22")]
    public void A_failure_halfway_leaves_no_file_and_no_input_can_be_overwritten()
    {
        using Scratch run = Record(Short);
        Assert.That(
            Run(
                run.On(
                    "replay",
                    "--out",
                    run["out.csv"],
                    "--report",
                    run["r.html"],
                    "--aux",
                    run.Write("aux.csv", "t_s,yaw_rate_dps\n1,0\n5,oops\n")
                )
            ).Error,
            Does.Contain("line 3")
        );
        Assert.That(Run(run.On("replay", "--out", run["recording.wav"])).Error, Does.Contain("would overwrite"));
        Assert.That(Directory.GetFiles(run.Folder), Has.Length.EqualTo(4));
    }

    [Test]
    public void Init_finds_the_pairs_and_its_configuration_replays()
    {
        using Scratch run = Record(Short);
        string expected = Done(run.On("replay"));
        Assert.That(Run("init", run["recording.wav"], "--out", run["unit.toml"]).Error, Does.Contain("exists already"));
        File.Delete(run["unit.toml"]);
        Done("init", run["recording.wav"], "--out", run["unit.toml"]);
        Assert.That(Done(run.On("replay")), Is.EqualTo(expected));

        string table = run.Write(
            "run.csv",
            "Time;Mag rear;Mag front\n"
                + string.Concat(Enumerable.Range(0, 99).Select(i => $"{i / 250.0};{i % 7};{i % 5}\n"))
        );
        Assert.That(
            Done("init", table),
            Does.Contain("250 Hz, with no coils")
                .And.Contain("front = \"Mag front\"")
                .And.Contain("max_speed_kmh = 290")
        );
    }

    [Test]
    public void Calibrate_finds_the_true_spacings_and_a_swapped_pair([Values] bool byDistance)
    {
        Scenario scenario = new(SpeedProfile.From(0).Hold(3).To(20).Hold(40).To(0).Hold(3))
        {
            Sensors = new() { SpacingScale = (1.06, 0.96) },
            Faults = [new(FaultKind.Swapped, 2, -1)],
        };
        using Scratch run = Record(scenario);
        (int code, string output, _) = Run(
            run.On(
                "calibrate",
                byDistance ? ["--distance", $"{scenario.Profile.End.Metres}"] : ["--truth", run["truth.csv"]]
            )
        );
        Assert.That(
            Regex.Matches(output, @"spacing_m = (\S+)").Select(match => double.Parse(match.Groups[1].Value, null)),
            Is.EqualTo(new[] { 0.18 * 1.06, 0.488 * 0.96 }).Within(0.6).Percent
        );
        Assert.That(
            (code, Regex.Match(output, @"\[(\w+)\] sees the opposite").Groups[1].Value),
            Is.EqualTo((1, "magnetic"))
        );
    }

    [Test]
    public void The_campaign_prints_its_figures() =>
        Assert.That(
            Done("campaign", "--seed", "103", "--runs", "2", "--conditions", "none"),
            Does.Contain("Synthetic signals").And.Contain("No run breaks a safety target.")
        );

    [Test]
    public void Every_command_has_examples_that_parse()
    {
        System.CommandLine.RootCommand root = CommandLine.Create(new Terminal(Stream.Null, TextWriter.Null, false));
        Assert.That(HelpWithExamples.Examples.SelectMany(line => root.Parse(line).Errors), Is.Empty);
        Assert.That(
            root.Subcommands.Where(command =>
                !Done(command.Name, "--help").Contains($"\n  odometry {command.Name}", StringComparison.Ordinal)
            ),
            Is.Empty
        );
        Assert.That(
            Run("replai"),
            Is.EqualTo(
                (2, "", "odometry: 'replai' is not a command or an option here. See --help." + Environment.NewLine)
            )
        );
    }

    [Test]
    public void Progress_is_drawn_on_a_terminal_only([Values] bool interactive)
    {
        using var error = new StringWriter();
        var terminal = new Terminal(Stream.Null, error, interactive);
        Thread.Sleep(250);
        terminal.Progress("replay", 0.5);
        Assert.That(error.ToString(), interactive ? Does.Contain("50 %") : Is.Empty);
    }

    [Test]
    public void A_long_run_is_drawn_in_a_fixed_number_of_columns_that_keep_its_peaks()
    {
        var record = new RunRecord(null);
        for (int cycle = 1; cycle <= 50_000; cycle++)
        {
            record.Add(
                new OdometryReport(
                    cycle,
                    UnitState.Nominal,
                    new BoundedSpeed(1, new Interval(0, cycle == 777 ? 10 : 2)),
                    default,
                    false
                ),
                null
            );
        }

        Assert.That(record.Columns, Has.Count.InRange(RunRecord.MaxColumns / 2, RunRecord.MaxColumns));
        Assert.That(record.Columns[776 / (int)record.CyclesPerColumn][(int)Series.Bounds]?.Max, Is.EqualTo(36));
    }

    [Test]
    public void The_receiver_of_the_manual_works_and_the_page_shows_the_examples()
    {
        TelegramReader line = new();
        Receiver receiver = new(1);
        byte[] telegram =
        [
            0xA5,
            0x5A,
            .. new RegisterImage(
                1,
                new OdometryReport(1, UnitState.Nominal, new BoundedSpeed(2, new Interval(1, 3)), default, false)
            ).Odometry,
        ];
        Assert.That(
            (
                Odometry.Examples.Integration.Receive(telegram, TimeSpan.Zero, line, receiver),
                Odometry.Examples.Integration.Receive([], TimeSpan.FromSeconds(1), line, receiver)
            ),
            Is.EqualTo((new Interval(1, 3), (Interval?)null))
        );
        Repository.ExpectGenerated(
            "docs/integration.md",
            "example",
            "```csharp",
            Repository.Read("examples/Integration.cs").TrimEnd(),
            "```"
        );
    }

    [TestCase("capture0_32kmph.csv", 32)]
    [TestCase("capture1_64kmph.csv", 64)]
    [TestCase("capture2_48kmph.csv", 48)]
    [TestCase("capture3_20kmph.csv", 20)]
    [Category("SR25")]
    public void A_real_car_that_passes_standing_magnetometers_is_measured_and_never_taken_for_own_motion(
        string file,
        double kmh
    )
    {
        string[] input =
        [
            Path.Join(Repository.FieldData("roadside-magnetometers"), file),
            "--config",
            Path.Join(Repository.FieldData("roadside-magnetometers"), "unit.toml"),
        ];
        Assert.That(
            3.6
                * Math.Abs(
                    Rows(Done(["measure", "--method", "magnetic", .. input]))
                        .MaxBy(row => row.Number("quality"))!
                        .Number("v_mps")
                ),
            Is.EqualTo(kmh).Within(20).Percent
        );
        Assert.That(
            Rows(Done(["replay", .. input]))
                .Where(row => row["valid"] == "1" && row.Number("v_min_mps") * row.Number("v_max_mps") > 0),
            Is.Empty
        );
    }
}
