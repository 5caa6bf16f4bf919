using Odometry.Contracts;
using Odometry.TrainInterface;
using Odometry.Unit;

namespace Odometry.Examples;

public static class Integration
{
    /// <summary>In the unit: feed blocks of any size, four samples a frame, and get a report every 50 ms.</summary>
    public static void Measure(IEnumerable<float[]> blocks, double sampleRateHz, Action<Interval?> supervise)
    {
        var configuration = new UnitConfiguration
        {
            Eddy = new EddySettings(0.18),
            Magnetic = new MagneticSettings(0.488),
        };
        var unit = new OdometryUnit(configuration, sampleRateHz);
        foreach (float[] block in blocks)
        {
            unit.Feed(block, report => supervise(report.Valid ? report.Speed.BoundsMps : null));
        }
    }

    /// <summary>
    /// In train control: pass on whatever the serial line has delivered, even nothing, and use only what is current and
    /// valid.
    /// </summary>
    public static Interval? Receive(byte[] bytes, TimeSpan now, TelegramReader line, Receiver receiver)
    {
        line.Feed(bytes, block => receiver.Receive(block, now));
        return receiver.Current(now) is { Valid: true } block ? block.Speed.BoundsMps : null;
    }
}
