using System.Numerics.Tensors;
using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Recordings.Tables;
using Odometry.Recordings.Text;
using Odometry.Unit;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commissioning;

/// <summary>
/// A first configuration for a recording, from its layout and its first seconds. Only a user knows the spacings and
/// which end is the front.
/// </summary>
internal static class WiringGuess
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

    /// <summary>The configuration, and what a user should know about it.</summary>
    /// <param name="path">The recording.</param>
    /// <param name="rateHz">The rate of a table without a time column.</param>
    public static (UnitConfiguration Configuration, string Found) For(string path, double? rateHz)
    {
        (SensorInput[] inputs, string? time) = Layout(path);
        var wiring = new Wiring { TimeColumn = time, SampleRateHz = rateHz };
        if (inputs.Length < 2)
        {
            throw new InputException($"{path}: a sensor pair needs two channels, and it has fewer");
        }

        bool isTable = inputs[0].Column is not null;
        if (isTable && time is null && rateHz is null)
        {
            throw new InputException($"{path}: no column looks like a time; give --sample-rate");
        }

        inputs = inputs[..(inputs.Length < 4 ? 2 : 4)];
        using var recording = Recording.Open(
            path,
            wiring with
            {
                Inputs = [.. inputs, .. new SensorInput?[4 - inputs.Length]],
            }
        );
        float[] frames = new float[4 * (int)Math.Clamp(10 * recording.SampleRateHz, 1, 2e6)];
        int held = 0;
        while (held < frames.Length && recording.Read(frames.AsSpan(held)) is > 0 and int count)
        {
            held += count;
        }

        // The coils' amplifier passes no DC, and a magnetometer always has the Earth's field.
        double Offset(int sensor) =>
            frames[..held].Where((value, i) => i % 4 == sensor && float.IsFinite(value)).DefaultIfEmpty(0).ToArray()
                is float[] row
                ? Math.Abs(TensorPrimitives.Average<float>(row)) / (TensorPrimitives.StdDev<float>(row) + 1e-30)
                : 0;
        double Field(int pair) =>
            Named(inputs[2 * pair], "mag", "field") ? 1e9
            : Named(inputs[2 * pair], "coil", "eddy") ? 0
            : Math.Min(Offset(2 * pair), Offset((2 * pair) + 1));
        bool fieldFirst = inputs.Length == 2 ? Field(0) > 0.5 : Field(0) > Field(1);
        SensorInput?[] first = [.. inputs[..2].OrderBy(input => Named(input, "rear"))];
        SensorInput?[] second =
            inputs.Length == 2 ? [null, null] : [.. inputs[2..].OrderBy(input => Named(input, "rear"))];
        wiring = wiring with { Inputs = fieldFirst ? [.. second, .. first] : [.. first, .. second] };
        var configuration = new UnitConfiguration
        {
            Source = path,
            Wiring = wiring,
            Eddy = wiring.Inputs[0] is null ? null : new(),
            Magnetic = wiring.Inputs[2] is null ? null : new(),
        };

        // A slow ADC limits the top speed.
        double topKmh =
            Math.Floor(
                0.1
                    * configuration.Vehicle.MaxSpeedKmh
                    * recording.SampleRateHz
                    / ConfigurationCheck.NeededRateHz(configuration)
            ) * 10;
        configuration =
            topKmh < configuration.Vehicle.MaxSpeedKmh
                ? configuration with
                {
                    Vehicle = new VehicleLimits { MaxSpeedKmh = Math.Max(10, topKmh) },
                }
                : configuration;
        ConfigurationCheck.Require(configuration, recording.SampleRateHz);
        return (
            configuration,
            $"{recording.SampleRateHz:0.##} Hz, with {(configuration.Eddy is null ? "no " : "")}coils and {(configuration.Magnetic is null ? "no " : "")}magnetometers"
        );
    }

    private static bool Named(SensorInput input, params string[] words) =>
        words.Any(word => input.Column?.Contains(word, StringComparison.OrdinalIgnoreCase) == true);

    private static (SensorInput[] Inputs, string? Time) Layout(string path)
    {
        using (var stream = new PeekedStream(InputFile.Open(path), 4))
        {
            if (WavFormat.IsWav(stream.Head))
            {
                return (
                    [
                        .. Enumerable
                            .Range(1, WavFormat.Read(stream, path).Channels)
                            .Select(channel => new SensorInput(channel, null)),
                    ],
                    null
                );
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

        // Of sensors with three axes, the vertical ones see the rail best. Columns that say what they are go before
        // those that do not.
        SensorInput[] vertical =
        [
            .. all.Where(input => input.Column!.ToLowerInvariant().TrimEnd("0123456789_".ToCharArray()).EndsWith('z')),
        ];
        SensorInput[] named = [.. all.Where(input => Named(input, "mag", "field", "coil", "eddy"))];
        return (
            vertical.Length == 2 && all.Length >= 6 ? vertical
            : named.Length is 2 or 4 ? [.. named.OrderBy(input => Named(input, "mag", "field"))]
            : all,
            time
        );
    }
}
