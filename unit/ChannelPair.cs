using Odometry.ChannelA;
using Odometry.ChannelB;
using Odometry.Contracts;
using Odometry.Unit.Configuration;

namespace Odometry.Unit;

/// <summary>
/// One channel behind a guard. An exception, which a NaN in a reading also is, fails this channel for good and nothing
/// else.
/// </summary>
internal sealed class GuardedChannel(Func<CycleSamples, ChannelReading> step)
{
    /// <summary>What the channel threw, or null.</summary>
    public Exception? Failure { get; private set; }

    public ChannelReading Step(CycleSamples samples)
    {
        try
        {
            return Failure is null ? step(samples) : default;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Failure = error;
            return default;
        }
    }
}

/// <summary>Runs the two channels on a cycle, one after the other.</summary>
internal class ChannelPair(GuardedChannel a, GuardedChannel b)
{
    public GuardedChannel A => a;

    public GuardedChannel B => b;

    public static ChannelPair For(UnitConfiguration configuration, double sampleRateHz)
    {
        ConfigurationCheck.Require(configuration, sampleRateHz);
        VehicleLimits vehicle = ConfigurationCheck.FollowedLimits(configuration, sampleRateHz);
        var eddy = new EddyChannel(
            sampleRateHz,
            configuration.Eddy ?? new EddySettings(),
            vehicle,
            configuration.SleeperPitchMetres,
            configuration.FittedAccelerometers.HasFlag(Sensors.AccelerometerA) ? configuration.Inertial : null,
            configuration.Track
        );
        var magnetic = new MagneticChannel(
            sampleRateHz,
            configuration.Eddy,
            configuration.Magnetic,
            vehicle,
            configuration.SleeperPitchMetres,
            configuration.FittedAccelerometers.HasFlag(Sensors.AccelerometerB) ? configuration.Inertial : null,
            configuration.Track
        );
        return new ChannelPair(new GuardedChannel(eddy.Step), new GuardedChannel(magnetic.Step));
    }

    public virtual (ChannelReading A, ChannelReading B) Step(CycleSamples samples) =>
        (a.Step(samples), b.Step(samples));
}
