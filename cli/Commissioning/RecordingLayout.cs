using System.Text.RegularExpressions;
using Odometry.Recordings.Signals;
using Odometry.Recordings.Tables;
using Odometry.Recordings.Text;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commissioning;

/// <summary>What a recording's header says of its inputs.</summary>
/// <param name="Inputs">Those that may be sensors, without the named accelerometers.</param>
/// <param name="Accelerometers">Up to two columns that are named as accelerometers.</param>
/// <param name="Time">The time column, or null.</param>
internal sealed partial record RecordingLayout(SensorInput[] Inputs, SensorInput[] Accelerometers, string? Time)
{
    private static readonly string[] TimeNames =
    [
        "t_s",
        "time",
        "timestamp",
        "t",
        "zeit",
        "datetime",
        "date_time",
        "seconds",
    ];

    /// <summary>Such as acc_a, Accel X, inertial_b or ax; not accuracy.</summary>
    [GeneratedRegex(@"(?<![a-z])(acc(?!u)|inertial|beschl)|^a_?[xyz](?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AccelerometerName { get; }

    public static bool Named(SensorInput input, params string[] words) =>
        words.Any(word => input.Column?.Contains(word, StringComparison.OrdinalIgnoreCase) == true);

    public static RecordingLayout Of(string path)
    {
        using (var stream = new PeekedStream(InputFile.Open(path), 4))
        {
            if (WavFormat.IsWav(stream.Head))
            {
                IEnumerable<int> channels = Enumerable.Range(1, WavFormat.Read(stream, path).Channels);
                return new RecordingLayout([.. channels.Select(channel => new SensorInput(channel, null))], [], null);
            }
        }

        using var table = CsvTable.Open(path);
        string? time = table.Column(TimeNames) is >= 0 and int column ? table.Header.Names[column] : null;
        SensorInput[] all =
        [
            .. table
                .Header.Names.Where(name => name.Length > 0 && name != time)
                .Select(name => new SensorInput(0, name)),
        ];

        // Of an accelerometer with three axes, x lies along the vehicle.
        SensorInput[] inertial = [.. all.Where(input => AccelerometerName.IsMatch(input.Column!))];
        SensorInput[] along = [.. inertial.Where(input => !HasAxis(input, 'y') && !HasAxis(input, 'z'))];
        SensorInput[] accelerometers = [.. (inertial.Length > 2 && along.Length > 0 ? along : inertial).Take(2)];
        return new RecordingLayout(
            RailColumns([.. all.Where(input => !inertial.Contains(input))]),
            accelerometers,
            time
        );
    }

    /// <summary>
    /// Of sensors with three axes, the vertical ones see the rail best. Columns that say what they are go before those
    /// that do not.
    /// </summary>
    private static SensorInput[] RailColumns(SensorInput[] all)
    {
        SensorInput[] vertical = [.. all.Where(input => HasAxis(input, 'z'))];
        SensorInput[] named = [.. all.Where(input => Named(input, "mag", "field", "coil", "eddy"))];
        return vertical.Length == 2 && all.Length >= 6 ? vertical
            : named.Length is 2 or 4 ? [.. named.OrderBy(input => Named(input, "mag", "field"))]
            : all;
    }

    private static bool HasAxis(SensorInput input, char axis) =>
        input.Column!.ToLowerInvariant().TrimEnd("0123456789_".ToCharArray()).EndsWith(axis);
}
