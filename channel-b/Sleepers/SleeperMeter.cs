using Odometry.Contracts;

namespace Odometry.ChannelB.Sleepers;

/// <summary>The sleeper frequency alone, for commissioning: unsigned, at the middle of the configured pitch range.</summary>
internal sealed class SleeperMeter
{
    private readonly Trace front,
        rear;
    private readonly SleeperFollower follower;
    private readonly double pitchMetres;

    public SleeperMeter(double sampleRateHz, EddySettings eddy, VehicleLimits vehicle, Interval pitchMetres)
    {
        this.pitchMetres = pitchMetres.Middle;
        (front, rear) = (new Trace(sampleRateHz, 3), new Trace(sampleRateHz, 3));
        follower = new SleeperFollower(front, rear, eddy, vehicle, pitchMetres);
    }

    public MethodReading Measure(CycleSamples samples)
    {
        front.Append(samples[0], samples.Usable.HasFlag(Sensors.FrontCoil));
        rear.Append(samples[1], samples.Usable.HasFlag(Sensors.RearCoil));
        SleeperLine line = follower.Step(samples, null);
        return new MethodReading(line.FrequencyHz * pitchMetres, line.Quality);
    }
}
