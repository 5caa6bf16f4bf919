using Odometry.Contracts;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Odometry.Unit.Configuration;

/// <summary>Reads the TOML configuration. It works on the syntax tree, so that every message can name a line.</summary>
internal sealed class ConfigurationReader
{
    public const int FormatVersion = 1;
    public const int MaxNesting = 16;

    private static readonly string[] InputKeys =
    [
        "eddy.front",
        "eddy.rear",
        "magnetic.front",
        "magnetic.rear",
        "inertial.a",
        "inertial.b",
    ];
    private static readonly string[] Keys =
    [
        .. InputKeys,
        "version",
        "recording.time",
        "track.sleeper_pitch_m",
        .. NumericKey.All.Select(key => $"{key.Section}.{key.Name}"),
    ];

    private readonly string source;
    private readonly SensorInput?[] inputs = new SensorInput?[CycleSamples.MaxSensorCount];
    private readonly HashSet<string> given = [];
    private UnitConfiguration configuration;

    private ConfigurationReader(string source)
    {
        this.source = source;
        configuration = new UnitConfiguration { Source = source };
    }

    public static UnitConfiguration Parse(string text, string source)
    {
        RefuseDeepNesting(text, source);
        DocumentSyntax document = SyntaxParser.Parse(text, source, true);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            string cause = error.Message.ReplaceLineEndings(" ");
            throw new InputException($"{source}, line {error.Span.Start.Line + 1}: this is not valid TOML: {cause}");
        }

        var reader = new ConfigurationReader(source);
        reader.ReadAll("", document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string section = NameOf(table.Name!);
            reader.Open(table is TableArraySyntax ? $"[{section}]" : section, table);
            reader.ReadAll(section + ".", table.Items);
        }

        return reader.Finish();
    }

    /// <summary>The parser recurses, and no valid file nests more than a table and a list.</summary>
    private static void RefuseDeepNesting(string text, string source)
    {
        int depth = 0;
        foreach (char c in text)
        {
            if (c is '[' or '{')
            {
                depth++;
            }
            else if (c is ']' or '}' && depth > 0)
            {
                depth--;
            }

            if (depth > MaxNesting)
            {
                throw new InputException($"{source}: brackets are nested more than {MaxNesting} deep");
            }
        }
    }

    private static string NameOf(KeySyntax key) =>
        string.Join(
            '.',
            key.DotKeys.Select(part => part.Key)
                .Prepend(key.Key)
                .Select(part => part is BareKeySyntax bare ? bare.Key!.Text : ((StringValueSyntax)part!).Value)
        );

    private static string Show(string key) =>
        key.Split('.', 2) is [string section, string name] ? $"[{section}] {name}" : key;

    private static double? NumberOf(ValueSyntax? value) =>
        value switch
        {
            IntegerValueSyntax integer => integer.Value,
            FloatValueSyntax real => real.Value,
            _ => null,
        };

    private string Place(SyntaxNode node) => $"{source}, line {node.Span.Start.Line + 1}";

    private InputException Error(SyntaxNode node, string cause) => new($"{Place(node)}: {cause}");

    private void Open(string section, SyntaxNode node)
    {
        string[] sections = [.. Keys.Where(key => key.Contains('.')).Select(key => key.Split('.')[0]).Distinct()];
        configuration = section switch
        {
            "eddy" => configuration with { Eddy = configuration.Eddy ?? new() },
            "magnetic" => configuration with { Magnetic = configuration.Magnetic ?? new() },
            "inertial" => configuration with { Inertial = configuration.Inertial ?? new() },
            _ when sections.Contains(section) => configuration,
            _ => throw Error(node, $"unknown table [{section}]; the tables are {string.Join(", ", sections)}"),
        };
    }

    private void ReadAll(string prefix, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string key = prefix + NameOf(pair.Key!);
            if (pair.Value is InlineTableSyntax inline)
            {
                Open(key, pair);
                ReadAll(key + ".", inline.Items.Select(item => item.KeyValue!));
            }
            else
            {
                Read(key, pair);
            }
        }
    }

    private void Read(string key, KeyValueSyntax pair)
    {
        string section = key[..(key.IndexOf('.') + 1)];
        if (!Keys.Contains(key))
        {
            IEnumerable<string> known = Keys.Where(other => other[..(other.IndexOf('.') + 1)] == section)
                .Select(other => other[section.Length..]);
            throw Error(
                pair,
                $"unknown key {Show(key)}" + (known.Any() ? $"; the keys here are {string.Join(", ", known)}" : "")
            );
        }

        given.Add(key);
        if (section.Length > 0)
        {
            Open(section[..^1], pair);
        }

        if (InputKeys.Contains(key))
        {
            ReadInput(key, pair);
        }
        else if (key == "version")
        {
            if (NumberOf(pair.Value) != FormatVersion)
            {
                throw Error(pair, $"this release reads configurations of version {FormatVersion} only");
            }
        }
        else if (key == "recording.time")
        {
            string column = (pair.Value as StringValueSyntax)?.Value
                ?? throw Error(pair, $"{Show(key)} must be the name of a column, in quotes");
            configuration = configuration with { Wiring = configuration.Wiring with { TimeColumn = column } };
        }
        else if (key == "track.sleeper_pitch_m")
        {
            ReadPitch(pair);
        }
        else if (key == "magnetic.traction_hz" && pair.Value is ArraySyntax systems)
        {
            ReadTractionSystems(systems, pair);
        }
        else
        {
            NumericKey numeric = NumericKey.All.First(candidate => $"{candidate.Section}.{candidate.Name}" == key);
            double value = NumberOf(pair.Value) ?? throw Error(pair, $"{Show(key)} must be a number, without quotes");
            if (numeric.Objection(value) is { } objection)
            {
                throw Error(pair, objection);
            }

            configuration = numeric.Set(configuration, value);
        }
    }

    private void ReadTractionSystems(ArraySyntax systems, KeyValueSyntax pair)
    {
        double[] hertz =
        [
            .. systems.Items.Select(item =>
                NumberOf(item.Value) ?? throw Error(pair, "[magnetic] traction_hz must list numbers, without quotes")
            ),
        ];
        if (ConfigurationCheck.TractionObjection(hertz) is { } objection)
        {
            throw Error(pair, objection);
        }

        configuration = configuration with { Magnetic = configuration.Magnetic! with { TractionSystemsHz = hertz } };
    }

    private void ReadPitch(KeyValueSyntax pair)
    {
        if (
            (pair.Value as ArraySyntax)?.Items.Select(item => NumberOf(item.Value)).ToArray()
            is not [double least, double most]
        )
        {
            throw Error(pair, "[track] sleeper_pitch_m must be a range of two numbers, such as [0.55, 0.70]");
        }

        if (ConfigurationCheck.PitchObjection(least, most) is { } objection)
        {
            throw Error(pair, objection);
        }

        configuration = configuration with { SleeperPitchMetres = new(least, most) };
    }

    private void ReadInput(string key, KeyValueSyntax pair)
    {
        string origin = $"{Place(pair)}: {Show(key)}";
        SensorInput input = pair.Value switch
        {
            IntegerValueSyntax { Value: >= 1 and <= SensorInput.MaxChannels } channel => new SensorInput(
                (int)channel.Value,
                null,
                origin
            ),
            StringValueSyntax { Value.Length: > 0 } column => new SensorInput(0, column.Value, origin),
            _ => throw Error(
                pair,
                $"{Show(key)} must be a WAV channel from 1 to {SensorInput.MaxChannels}, "
                    + "or the name of a CSV column in quotes"
            ),
        };
        int twin = Array.FindIndex(inputs, other =>
            other?.Channel == input.Channel
            && string.Equals(other.Column, input.Column, StringComparison.OrdinalIgnoreCase)
        );
        if (twin >= 0)
        {
            throw Error(pair, $"{Show(key)} names the same channel as {Show(InputKeys[twin])}");
        }

        inputs[Array.IndexOf(InputKeys, key)] = input;
    }

    private UnitConfiguration Finish()
    {
        for (int sensor = 0; sensor < inputs.Length; sensor++)
        {
            if (inputs[sensor] is null && configuration.Fitted.HasFlag(CycleSamples.SensorAt(sensor)))
            {
                throw new InputException(
                    $"{source}: {Show(InputKeys[sensor])} is missing: give its WAV channel or its CSV column"
                );
            }
        }

        return configuration with
        {
            Inertial = configuration.Inertial is { } inertial ? FinishInertial(inertial) : null,
            Wiring = configuration.Wiring with { Inputs = inputs[..configuration.SamplesPerFrame] },
        };
    }

    private InertialSettings FinishInertial(InertialSettings inertial)
    {
        Sensors a = inputs[CycleSamples.RowOfAccelerometerA] is null ? Sensors.None : Sensors.AccelerometerA;
        Sensors b = inputs[CycleSamples.RowOfAccelerometerB] is null ? Sensors.None : Sensors.AccelerometerB;
        if ((a | b) == Sensors.None)
        {
            throw new InputException($"{source}: [inertial] needs a, b or both: give a WAV channel or a CSV column");
        }

        // No default can be right, and the bounds rest on this scale.
        if (!given.Contains("inertial.mps2_per_unit"))
        {
            throw new InputException($"{source}: [inertial] mps2_per_unit is missing: say what a sample of 1.0 means");
        }

        return inertial with
        {
            Fitted = a | b,
        };
    }
}
