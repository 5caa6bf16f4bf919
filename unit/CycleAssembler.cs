using Odometry.Contracts;

namespace Odometry.Unit;

/// <summary>Cuts blocks of any size into cycles, so that the block size cannot change a result.</summary>
internal sealed class CycleAssembler(double sampleRateHz, int samplesPerFrame = CycleSamples.RailSensorCount)
{
    private int filled;

    public CycleSamples Cycle { get; } = new(sampleRateHz, samplesPerFrame);

    /// <summary>
    /// Takes frames off the front of a block. True each time that <see cref="Cycle"/> is complete; false once the block
    /// is used up.
    /// </summary>
    public bool Fill(ref ReadOnlySpan<float> frames)
    {
        if (filled == Cycle.Count)
        {
            Cycle.Advance();
            filled = 0;
        }

        int count = Math.Min(frames.Length / samplesPerFrame, Cycle.Count - filled);
        for (int sensor = 0; sensor < samplesPerFrame; sensor++)
        {
            Span<float> row = Cycle[sensor].Slice(filled, count);
            for (int frame = 0; frame < row.Length; frame++)
            {
                row[frame] = frames[(frame * samplesPerFrame) + sensor];
            }
        }

        frames = frames[(count * samplesPerFrame)..];
        filled += count;
        return filled == Cycle.Count;
    }
}
