using Odometry.Contracts;
using Odometry.TrainInterface;
using Odometry.Unit;

namespace Odometry.Examples;

public static class Integration
{
    /// <summary>
    /// In the unit: feed blocks of any number of frames, and get a report every 50 ms. A frame is front and rear coil,
    /// front and rear magnetometer, and accelerometer A and B. Without Inertial it has only the first four.
    /// </summary>
    public static void Measure(
        IEnumerable<float[]> blocks,
        double sampleRateHz,
        Action<(Interval Mps, Interval Mps2)?> supervise
    )
    {
        var configuration = new UnitConfiguration
        {
            Eddy = new EddySettings(0.18),
            Magnetic = new MagneticSettings(0.488),
            Inertial = new InertialSettings(Mps2PerUnit: 20),
        };
        var unit = new OdometryUnit(configuration, sampleRateHz);
        foreach (float[] block in blocks)
        {
            unit.Feed(block, report =>
                supervise(report.Valid ? (report.Speed.BoundsMps, report.AccelerationBoundsMps2) : null)
            );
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
