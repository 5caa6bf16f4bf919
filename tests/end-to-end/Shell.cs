using System.Text;
using Odometry.Cli;
using Odometry.Cli.Commands;
using Odometry.Simulator;

namespace Odometry.EndToEnd.Tests;

/// <summary>Runs the command in this process.</summary>
internal static class Shell
{
    /// <summary>The command as a program of its own.</summary>
    public static string Program { get; } =
        Path.Join(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "odometry.exe" : "odometry");

    public static (int Code, string Output, string Error) Run(params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int code = CommandLine.Run(arguments, new Terminal(output, error, interactive: false));
        return (code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>The output of a command that must succeed.</summary>
    public static string Done(params string[] arguments)
    {
        (int code, string output, string error) = Run(arguments);
        Assert.That(code, Is.Zero, error + output);
        return output;
    }

    /// <summary>A folder with recording.wav, unit.toml and truth.csv.</summary>
    public static Scratch Record(Scenario scenario)
    {
        var scratch = new Scratch();
        SimulateCommand.Write(scenario, scratch.Folder, new Terminal(Stream.Null, TextWriter.Null, false));
        return scratch;
    }

    public static string[] On(this Scratch run, string command, params string[] more) =>
        [command, run["recording.wav"], "--config", run["unit.toml"], .. more];

    public static Dictionary<string, string>[] Rows(string csv)
    {
        string[][] lines = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
        return [.. lines[1..].Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], System.Globalization.CultureInfo.InvariantCulture);
}
