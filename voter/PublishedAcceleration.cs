using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// Bounds on the mean acceleration of the last second. That is the speed gained in it, so the published speed bounds
/// at its two ends give them. Two accelerometers give narrower ones, which are true if either channel is right.
/// </summary>
internal sealed class PublishedAcceleration(VehicleLimits vehicle)
{
    private const int SecondCycles = CycleSamples.CyclesPerSecond;

    /// <summary>The published speed bounds of the last second, as a ring.</summary>
    private readonly Interval[] history = [.. Enumerable.Repeat(vehicle.SpeedRange, SecondCycles)];
    private int oldest;
    private EventAge lastGap;

    /// <summary>The sum of the gaps since the last whole second without one.</summary>
    private double gapSeconds;

    /// <summary>The bounds for this cycle. It must be called once in each.</summary>
    /// <param name="a">Channel A's reading.</param>
    /// <param name="b">Channel B's reading.</param>
    /// <param name="speedMps">The published speed bounds.</param>
    /// <param name="diagnosis">What the monitors have found.</param>
    /// <param name="bothChannelsCount">Whether those bounds are the two channels' and nothing else.</param>
    public Interval Step(
        ChannelReading a,
        ChannelReading b,
        Interval speedMps,
        Diagnosis diagnosis,
        bool bothChannelsCount
    )
    {
        Interval beforeMps = history[oldest];
        history[oldest] = speedMps;
        oldest = (oldest + 1) % SecondCycles;
        lastGap = lastGap.Next(diagnosis.SampleGapSeconds > 0);

        Interval byLimit = Interval.Around(0, Readings.MaxAccelerationMps2(a, b, vehicle));
        if (lastGap.IsAtMost(SecondCycles))
        {
            // Twenty cycles now last a second and the gaps. Each second of gap adds the limit once more.
            gapSeconds += diagnosis.SampleGapSeconds;
            return byLimit.Inflated(gapSeconds);
        }

        gapSeconds = 0;
        var gained = new Interval(speedMps.Min - beforeMps.Max, speedMps.Max - beforeMps.Min);
        if (diagnosis.ClockError > 0)
        {
            // The second is then longer or shorter than it seems, and the vehicle may have used the difference.
            gained = gained.Widened(diagnosis.ClockError * byLimit.Max);
        }
        else if (
            bothChannelsCount
            && a.Inertial.MeanAccelerationMps2 is { } fromA
            && b.Inertial.MeanAccelerationMps2 is { } fromB
        )
        {
            gained = gained.Within(fromA.Hull(fromB));
        }

        // The limit counts only where the speeds say little. A vehicle that is seen to pass it is believed.
        return gained.Contains(0) ? gained.Within(byLimit) : gained;
    }
}
