using System.Globalization;
using System.Text;
using Odometry.Contracts;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings;

/// <summary>Writes a configuration as TOML, with a comment on each key.</summary>
internal static class ConfigurationWriter
{
    private const string Leads = "The sensor that leads at a positive speed: a WAV channel from 1, or a CSV column.";
    private const string Follows = "The sensor that follows it.";

    /// <summary>The key of each sensor, in the order of a frame.</summary>
    private static readonly (string Section, string Name, string Meaning)[] InputKeys =
    [
        ("eddy", "front", Leads),
        ("eddy", "rear", Follows),
        ("magnetic", "front", Leads),
        ("magnetic", "rear", Follows),
        ("inertial", "a", "Channel A's accelerometer, which reads positive while the signed speed rises."),
        ("inertial", "b", "Channel B's accelerometer, which reads positive while the signed speed rises."),
    ];

    /// <summary>The text of the file.</summary>
    /// <param name="configuration">What to write.</param>
    /// <param name="inertialNotes">Lines of comment for the head of [inertial].</param>
    public static string Write(UnitConfiguration configuration, params string[] inertialNotes)
    {
        var text = new StringBuilder($"version = {ConfigurationReader.FormatVersion}\n");
        foreach (
            IGrouping<string, (string Section, string Meaning, string Line)> table in Lines(configuration)
                .GroupBy(line => line.Section)
        )
        {
            text.Append("\n[").Append(table.Key).Append("]\n");
            if (table.Key == "inertial" && inertialNotes.Length > 0)
            {
                text.AppendJoin("", inertialNotes.Select(note => $"# {note}\n")).Append('\n');
            }

            foreach ((_, string meaning, string line) in table)
            {
                text.Append("# ").Append(meaning).Append('\n').Append(line).Append('\n');
            }
        }

        return text.ToString();
    }

    /// <summary>The configuration for a WAV file that holds the unit's frames as they are.</summary>
    public static string WriteForFrames(UnitConfiguration configuration)
    {
        Sensors fitted = configuration.Fitted | configuration.FittedAccelerometers;
        IEnumerable<SensorInput?> inputs = Enumerable
            .Range(0, configuration.SamplesPerFrame)
            .Select(sensor => fitted.HasFlag(CycleSamples.SensorAt(sensor)) ? new SensorInput(sensor + 1, null) : null);
        return Write(configuration with { Wiring = new Wiring { Inputs = [.. inputs] } });
    }

    private static IEnumerable<(string Section, string Meaning, string Line)> Lines(UnitConfiguration configuration)
    {
        if (configuration.Wiring.TimeColumn is { } time)
        {
            yield return (
                "recording",
                "The column that holds the time, in seconds or as dates.",
                $"time = {Quote(time)}"
            );
        }

        for (int sensor = 0; sensor < configuration.Wiring.Inputs.Count; sensor++)
        {
            if (configuration.Wiring.Inputs[sensor] is { } input)
            {
                (string section, string name, string meaning) = InputKeys[sensor];
                string value = input.Column is null
                    ? input.Channel.ToString(CultureInfo.InvariantCulture)
                    : Quote(input.Column);
                yield return (section, meaning, $"{name} = {value}");
            }
        }

        foreach (NumericKey key in NumericKey.All)
        {
            if (key == NumericKey.Traction && configuration.Magnetic is { } magnetic)
            {
                yield return (key.Section, key.Meaning, $"{key.Name} = {magnetic.TractionSystemsHz}");
            }
            else if (key.Get(configuration) is double value)
            {
                yield return (key.Section, key.Meaning, FormattableString.Invariant($"{key.Name} = {value}"));
            }
        }

        yield return (
            "track",
            "The shortest and the longest sleeper pitch on the lines that the vehicle runs on.",
            FormattableString.Invariant(
                $"sleeper_pitch_m = [{configuration.SleeperPitchMetres.Min}, {configuration.SleeperPitchMetres.Max}]"
            )
        );
    }

    private static string Quote(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' || char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"";
}
