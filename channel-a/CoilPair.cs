using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>The channel's input: the recent signal of both coils, and what kind of signal it is.</summary>
internal sealed class CoilPair
{
    private readonly CoilHistory frontHistory;
    private readonly CoilHistory rearHistory;

    public CoilPair(double sampleRateHz, double highpassHz, double rearDelaySeconds = 0)
    {
        frontHistory = new CoilHistory(sampleRateHz);
        rearHistory = new CoilHistory(sampleRateHz, rearDelaySeconds);
        Window = new RailWindow(frontHistory, rearHistory);
        Front = new FadeDetector(sampleRateHz, highpassHz);
        Rear = new FadeDetector(sampleRateHz, highpassHz);
    }

    public RailWindow Window { get; }

    public FadeDetector Front { get; }

    public FadeDetector Rear { get; }

    public CoilBalance Balance { get; } = new();

    /// <summary>The monitors have passed both coils in this cycle, and no samples are missing.</summary>
    public bool Trusted { get; private set; }

    /// <summary>One coil is enough to show a fade, since a track circuit can beat into the other.</summary>
    public bool EitherFaded => Front.Faded || Rear.Faded;

    public bool EitherSilent => Front.Silent || Rear.Silent;

    /// <summary>A correlation needs a signal in both coils.</summary>
    public bool CanCorrelate => Trusted && !EitherSilent;

    public void Append(CycleSamples samples)
    {
        Trusted = samples.Usable.HasFlag(Sensors.Coils) && samples.SampleGapSeconds == 0;
        frontHistory.Append(samples[0], Trusted);
        rearHistory.Append(samples[1], Trusted);
        Front.Append(samples[0], Trusted);
        Rear.Append(samples[1], Trusted);
    }
}
