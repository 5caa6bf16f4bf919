using System.CommandLine;
using System.Globalization;
using Odometry.Cli.Output;
using Odometry.Contracts;
using Odometry.Recordings;
using Odometry.Recordings.Signals;
using Odometry.Simulator;
using Odometry.Simulator.Conditions;

namespace Odometry.Cli.Commands;

/// <summary><c>odometry simulate</c>: writes a synthetic recording with its configuration and its truth.</summary>
internal static class SimulateCommand
{
    private static readonly string[] SensorNames =
    [
        "front-coil",
        "rear-coil",
        "front-magnetometer",
        "rear-magnetometer",
        "accelerometer-a",
        "accelerometer-b",
    ];
    private static readonly string[] KindNames =
    [
        "dead",
        "stuck",
        "saturated",
        "noisy",
        "copied",
        "swapped",
        "drift",
        "repeated-buffer",
        "lost-samples",
        "wrong-clock",
        "side-peak",
        "offset",
        "offset-ramp",
        "mis-scaled",
        "reversed",
    ];

    public static Command Create(Terminal terminal)
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for recording.wav, unit.toml and truth.csv.",
            HelpName = "FOLDER",
            Required = true,
        };
        var name = new Option<string>("--scenario")
        {
            Description = "The run. The default is regional, or with --seed the campaign's run of that seed.",
        }.AcceptOnlyFromAmong([.. Examples.ByName.Keys]);
        var seed = new Option<ulong?>("--seed")
        {
            Description = "A campaign's seed; with --scenario, another track and other noise.",
            HelpName = "N",
        };
        var faults = new Option<string[]>("--fault")
        {
            Description =
                $"A fault to add; may be repeated. Kinds: {string.Join(", ", KindNames)}. Sensors: {string.Join(", ", SensorNames)}.",
            HelpName = "KIND[:SENSOR]@SECONDS",
        };
        var conditions = new Option<string>("--conditions")
        {
            Description =
                $"The conditions to switch on: none, all, or some of {ConditionNames.Listed}. The seed sets their strengths. The default is none, or for a campaign's seed those that it draws.",
            HelpName = "NAME,...",
        };
        Option<int> sensors = SensorsOption();
        var command = new Command("simulate", "Write a synthetic recording with its configuration and its truth.")
        {
            output,
            name,
            seed,
            faults,
            conditions,
            sensors,
        };
        command.SetAction(parsed =>
        {
            Scenario scenario = (parsed.GetValue(name), parsed.GetValue(seed)) switch
            {
                (null, ulong number) => RandomScenario.For(number, parsed.GetValue(sensors)),
                (var named, var number) => Example(named ?? "regional", parsed.GetValue(sensors)) with
                {
                    Seed = number ?? 1,
                },
            };
            if (parsed.GetValue(conditions) is { } names)
            {
                scenario = Under(scenario, ConditionNames.Parse(names), terminal);
            }
            else if (parsed.GetValue(name) is null && parsed.GetValue(seed) is not null)
            {
                scenario = scenario.Among(FieldConditions.All);
            }

            scenario = scenario with
            {
                Faults =
                [
                    .. scenario.Faults,
                    .. (parsed.GetValue(faults) ?? []).Select(text =>
                        Fitting(ParseFault(text, scenario.Profile.Seconds), text, scenario)
                    ),
                ],
            };
            Write(scenario, parsed.GetRequiredValue(output), terminal);
            terminal.Print(
                $"Wrote {scenario.Profile.Seconds:0} s of synthetic signal at {scenario.SampleRateHz} Hz to {parsed.GetRequiredValue(output)}."
            );
            return ExitCode.Done;
        });
        return command;
    }

    public static Option<int> SensorsOption() =>
        new Option<int>("--sensors")
        {
            Description = "The coils and magnetometers alone, or with an accelerometer for each channel.",
            DefaultValueFactory = _ => CycleSamples.RailSensorCount,
        }.AcceptOnlyFromAmong("4", "6");

    /// <summary>
    /// Writes recording.wav, unit.toml and truth.csv into a folder; on a network also map.geojson and aux.csv.
    /// </summary>
    public static void Write(Scenario scenario, string folder, Terminal terminal)
    {
        Directory.CreateDirectory(
            folder.Length > 0 ? folder : throw new InputException("--out needs the name of a folder")
        );
        using OutputFile sound = new(Path.Join(folder, "recording.wav"), terminal);
        using OutputFile config = new(Path.Join(folder, "unit.toml"), terminal);
        using OutputFile truth = new(Path.Join(folder, "truth.csv"), terminal);
        using var recording = new SimulatedRecording(scenario);
        terminal.Pump(
            recording,
            "simulate",
            new WavWriter(
                sound.Stream,
                scenario.SampleRateHz,
                scenario.Frames,
                floats: false,
                recording.SamplesPerFrame
            ).Write
        );
        config.Text.Write(ConfigurationWriter.Write(scenario.Configuration));
        truth.Text.WriteLine("t_s,v_mps,d_m");
        for (int step = 0; step <= scenario.Profile.Seconds * 100; step++)
        {
            Kinematics state = scenario.TruthAt(step / 100.0);
            truth.Text.WriteLine($"{step / 100.0:F2},{state.SpeedMps + 0:F4},{state.Metres + 0:F4}");
        }

        if (scenario.Run is { } run)
        {
            using OutputFile map = new(Path.Join(folder, "map.geojson"), terminal);
            using OutputFile aux = new(Path.Join(folder, "aux.csv"), terminal);
            map.Text.Write(run.Network.GeoJson());
            aux.Text.Write(
                string.Concat(
                    run.Aux(scenario)
                        .Select(row => $"{row.Seconds:F2},{row.WheelPulses + 0},{row.YawRateDps:F3}\n")
                        .Prepend("t_s,wheel_pulses,yaw_rate_dps\n")
                )
            );
            map.Commit();
            aux.Commit();
            terminal.Print(
                $"The run starts at {run.At(0).Track}:{run.At(0).OffsetMetres} of map.geojson, and takes the route {string.Join(',', run.Tracks)}."
            );
        }

        sound.Commit();
        config.Commit();
        truth.Commit();
    }

    private static Scenario Under(Scenario plain, FieldConditions wanted, Terminal terminal)
    {
        Scenario scenario = plain.With(wanted);
        FieldConditions missing = wanted & ~ConditionNames.In(scenario);
        if (missing != FieldConditions.None)
        {
            terminal.Print($"This run has no place for {ConditionNames.Of(missing)}, and goes without.");
        }

        return scenario;
    }

    private static Scenario Example(string name, int sensors) =>
        sensors == CycleSamples.MaxSensorCount ? Examples.ByName[name].WithAccelerometers() : Examples.ByName[name];

    /// <summary>The fault, if the scenario has its sensor and that sensor can fail in this way.</summary>
    private static InjectedFault Fitting(InjectedFault fault, string text, Scenario scenario)
    {
        if (fault.Sensor >= scenario.Configuration.SamplesPerFrame)
        {
            throw new InputException($"--fault {text}: an accelerometer needs --sensors 6");
        }

        IReadOnlyList<FaultKind> kinds = fault.InAccelerometer
            ? InjectedFault.AccelerometerKinds
            : InjectedFault.FourSensorKinds;
        return kinds.Contains(fault.Kind)
            ? fault
            : throw new InputException(
                $"--fault {text}: the kinds for {SensorNames[fault.Sensor]} are "
                    + string.Join(", ", kinds.Select(kind => KindNames[(int)kind]))
            );
    }

    private static InjectedFault ParseFault(string text, double runSeconds)
    {
        string[] parts = text.Split('@');
        string[] names = parts[0].Split(':');
        int kind = Array.IndexOf(KindNames, names[0]);
        int sensor = names.Length == 2 ? Array.IndexOf(SensorNames, names[1]) : 0;
        bool wellFormed = parts.Length == 2 && names.Length <= 2;
        bool namesKnown = kind >= 0 && sensor >= 0;
        bool WithinRun(double time) => time >= 0 && time < runSeconds;
        return
            wellFormed
            && namesKnown
            && double.TryParse(parts[1], CultureInfo.InvariantCulture, out double seconds)
            && WithinRun(seconds)
            ? new InjectedFault((FaultKind)kind, sensor, seconds == 0 ? -1e-9 : seconds)
            : throw new InputException(
                $"--fault {text}: write it like dead:rear-coil@12, with a time within the run's {runSeconds:0} s. See --help for the kinds and sensors."
            );
    }
}
