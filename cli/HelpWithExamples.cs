using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Odometry.Simulator;

namespace Odometry.Cli;

/// <summary>The usual help, followed by examples of the command that it is about.</summary>
internal sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
{
    public static IReadOnlyList<string> Examples { get; } =
    [
        "demo",
        "init run.wav --out unit.toml",
        "check run.wav --config unit.toml",
        "check run.wav --config unit.toml --truth reference.csv",
        "calibrate run.wav --config unit.toml --distance 2000",
        "calibrate run.wav --config unit.toml --truth reference.csv",
        "replay run.wav --config unit.toml --out out.csv --report report.html",
        "replay run.wav --config unit.toml --map map.geojson --references references.db --start west:60",
        "measure run.wav --config unit.toml --method magnetic --out magnetic.csv",
        "run --config unit.toml --input run.wav --modbus-tcp 1502 --web 8080 --fault-log faults.db",
        "run --config unit.toml --input - --serial /dev/ttyS0 --modbus-rtu /dev/ttyS1",
        "watch --modbus-tcp 1502 --seconds 10",
        "faults faults.db",
        "faults faults.db --export 3 --out fault-3",
        "map check map.geojson --out defects.geojson",
        "survey run.wav --config unit.toml --map map.geojson --route west,loop,east --start west:40 --references references.db",
        "locate --map map.osm --gnss log.nmea --out positions.csv",
        "locate --map map.geojson --aux aux.csv --config unit.toml --start west:80",
        "simulate --scenario emergency-brake --fault dead:rear-coil@12 --out run",
        "simulate --scenario regional --conditions band-limited,motor --out run",
        "campaign --seed 1 --runs 100",
        "campaign --runs 600 --faults 0 --shard 1/2 --json first.json",
        "campaign merge first.json second.json",
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int code = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> lines =
            command is RootCommand
                ? Examples.DistinctBy(line => line.Split(' ')[0]).Take(5)
                : Examples.Where(line => $"{line} ".StartsWith(PathOf(command), StringComparison.Ordinal));
        parseResult.InvocationConfiguration.Output.WriteLine(
            "Examples:" + string.Concat(lines.Select(line => "\n  odometry " + line))
        );
        return code;
    }

    /// <summary>The words that call a command, such as "map check ".</summary>
    private static string PathOf(Command command) =>
        command is RootCommand ? "" : $"{PathOf(command.Parents.OfType<Command>().Single())}{command.Name} ";
}
