using System.Globalization;
using System.Text;
using Odometry.Localisation.TrackMaps;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings;

/// <summary>Writes a configuration as TOML, with a comment on each key.</summary>
internal static class ConfigurationWriter
{
    public static string Write(UnitConfiguration configuration)
    {
        var text = new StringBuilder($"version = {ConfigurationReader.FormatVersion}\n");
        foreach (
            IGrouping<string, (string Section, string Meaning, string Line)> table in Lines(configuration)
                .GroupBy(line => line.Section)
        )
        {
            text.Append("\n[").Append(table.Key).Append("]\n");
            foreach ((_, string meaning, string line) in table)
            {
                text.Append("# ").Append(meaning).Append('\n').Append(line).Append('\n');
            }
        }

        return text.ToString();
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
                string meaning =
                    sensor % 2 == 0
                        ? "The sensor that leads at a positive speed: a WAV channel from 1, or a CSV column."
                        : "The sensor that follows it.";
                string value = input.Column is null
                    ? input.Channel.ToString(CultureInfo.InvariantCulture)
                    : Quote(input.Column);
                yield return (
                    sensor < 2 ? "eddy" : "magnetic",
                    meaning,
                    $"{(sensor % 2 == 0 ? "front" : "rear")} = {value}"
                );
            }
        }

        foreach (NumericKey key in NumericKey.All)
        {
            if (key.Get(configuration) is double value)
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
