namespace Odometry.Unit.Configuration;

/// <summary>A sensor's place in a recording: a WAV channel counted from 1, or a CSV column's name.</summary>
/// <param name="Channel">The channel, or 0.</param>
/// <param name="Column">The column, or null.</param>
/// <param name="Origin">The file, line and key that said so, for messages.</param>
internal sealed record SensorInput(int Channel, string? Column, string Origin = "")
{
    /// <summary>The most channels that a recording may have.</summary>
    public const int MaxChannels = 256;
}

/// <summary>How to read a recording.</summary>
internal sealed record Wiring
{
    /// <summary>The sensors on the first four channels of a WAV file.</summary>
    public static Wiring InOrder { get; } = new() { Inputs = [new(1, null), new(2, null), new(3, null), new(4, null)] };

    /// <summary>The same with the accelerometers on channels 5 and 6.</summary>
    public static Wiring SixInOrder { get; } = new() { Inputs = [.. InOrder.Inputs, new(5, null), new(6, null)] };

    /// <summary>One entry for each sample of a frame; null for a sensor that is not fitted.</summary>
    public IReadOnlyList<SensorInput?> Inputs { get; init; } = [null, null, null, null];

    public string? TimeColumn { get; init; }

    public double? SampleRateHz { get; init; }
}
