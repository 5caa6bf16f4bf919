namespace Odometry.TrainInterface.Tests;

/// <summary>Reports and frames for the tests.</summary>
internal static class Sample
{
    public static RegisterImage Image { get; } = new(7, Report(0x01020304));

    public static OdometryReport Report(
        long sequence,
        double speed = -12.3454,
        double metres = -100.004,
        UnitState state = UnitState.Degraded
    ) =>
        new(
            sequence,
            state,
            new BoundedSpeed(speed, Interval.Around(speed, 0.5)),
            new DistanceCounters(metres, metres - 10, metres + 20, 1.991),
            atRest: true
        )
        {
            AccelerationMps2 = -1.25,
            AccelerationBoundsMps2 = new Interval(-1.5004, 0.2501),
            ExtendedFaults = ExtendedFaults.AccelerometerBStuck,
            Faults = Faults.RecorderFailed | Faults.RearCoilDead,
        };

    public static byte[] Block(long sequence, int source = 7) =>
        new RegisterImage(source, Report(sequence)).Odometry.ToArray();

    public static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", "", StringComparison.Ordinal));

    public static byte[] Take(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
