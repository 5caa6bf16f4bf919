using Odometry.Contracts;
using Odometry.Recordings.Signals;
using Odometry.Unit.Configuration;

namespace Odometry.Cli.Commissioning;

/// <summary>The beginning of up to six inputs of a recording, in memory, to try wirings on.</summary>
internal sealed class RecordingSample
{
    /// <summary>48 MB with six inputs.</summary>
    private const int MaxFrames = 2_000_000;

    private readonly SensorInput[] inputs;
    private readonly float[] frames;

    public RecordingSample(string path, Wiring timing, SensorInput[] inputs, double seconds)
    {
        this.inputs = inputs;
        using var recording = Recording.Open(path, timing with { Inputs = inputs });
        SampleRateHz = recording.SampleRateHz;
        float[] room = new float[inputs.Length * (int)Math.Clamp(seconds * SampleRateHz, 1, MaxFrames)];
        int held = 0;
        while (held < room.Length && recording.Read(room.AsSpan(held)) is > 0 and int count)
        {
            held += count;
        }

        frames = room[..held];
    }

    public double SampleRateHz { get; }

    private int FrameCount => frames.Length / inputs.Length;

    public IEnumerable<float> Of(SensorInput input)
    {
        int column = Array.IndexOf(inputs, input);
        return Enumerable.Range(0, FrameCount).Select(frame => frames[(frame * inputs.Length) + column]);
    }

    /// <summary>The frames of some cycles as a wiring gives them, in the order of <see cref="Sensors"/>.</summary>
    public float[] Frames(IReadOnlyList<SensorInput?> wired, Range cycles)
    {
        double framesPerCycle = SampleRateHz / CycleSamples.CyclesPerSecond;
        (int firstCycle, int cycleCount) = cycles.GetOffsetAndLength((int)Math.Ceiling(FrameCount / framesPerCycle));
        int first = (int)(firstCycle * framesPerCycle);
        int count = Math.Min((int)(cycleCount * framesPerCycle), FrameCount - first);
        float[] result = new float[wired.Count * count];
        for (int sensor = 0; sensor < wired.Count; sensor++)
        {
            int column = Array.IndexOf(inputs, wired[sensor]);
            for (int frame = 0; column >= 0 && frame < count; frame++)
            {
                result[(frame * wired.Count) + sensor] = frames[((first + frame) * inputs.Length) + column];
            }
        }

        return result;
    }
}
