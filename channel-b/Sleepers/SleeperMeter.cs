using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>
/// The sleeper frequency alone, for commissioning: unsigned, at the middle of the configured pitches.
/// </summary>
internal sealed class SleeperMeter(double sampleRateHz, EddySettings eddy, VehicleLimits vehicle, Interval pitchMetres)
{
    private readonly SleeperFollower follower = new(sampleRateHz, eddy, vehicle, pitchMetres);

    /// <summary>The speed, or a reading of quality 0.</summary>
    public MethodReading Measure(CycleSamples samples)
    {
        follower.Store(samples, samples.Usable);
        return follower.Step(samples, growthPerSecond: null) is SleeperLine line
            ? new MethodReading(line.FrequencyHz * pitchMetres.Middle, line.Quality)
            : default;
    }
}
