namespace Odometry.Voter.Tests;

/// <summary>A voter with two scripted channels, whose counters follow their speed intervals.</summary>
internal sealed class Bench(VoterLimits? limits = null)
{
    public static readonly Diagnosis Healthy = new(Sensors.All);

    private DistanceCounters countersA,
        countersB;

    public ChannelVoter Voter { get; } = new(new VehicleLimits(), limits ?? new VoterLimits());

    public OdometryReport Last { get; private set; }

    public static ChannelReading A(
        double speed,
        double halfWidth = 0.5,
        ChannelStatus status = ChannelStatus.Measuring,
        double quality = 1,
        double acceleration = 0
    ) =>
        new(
            status,
            new BoundedSpeed(speed, Interval.Around(speed, halfWidth)),
            acceleration,
            default,
            Sensors.Coils,
            quality
        );

    public static ChannelReading B(
        double speed,
        double halfWidth = 0.5,
        ChannelStatus status = ChannelStatus.Measuring,
        double acceleration = 0
    ) =>
        new(
            status,
            new BoundedSpeed(speed, Interval.Around(speed, halfWidth)),
            acceleration,
            default,
            status == ChannelStatus.Coarse ? Sensors.Coils : Sensors.Magnetometers,
            1
        );

    public static ChannelReading Blind(double speed, double halfWidth = 3) =>
        A(speed, halfWidth, ChannelStatus.Predicting, 0);

    public static ChannelReading Faded => A(0, 3, ChannelStatus.Slow, 0);

    public static ChannelReading Standing => B(0, 0.55, ChannelStatus.Standstill);

    /// <summary>The reading as an accelerometer carries it. The pair alone would give 1 m/s either way.</summary>
    public static ChannelReading Carried(ChannelReading reading, double discrepancy = 0, Interval? pair = null) =>
        reading with
        {
            Inertial = new InertialReading(
                InertialStatus.Carrying,
                pair ?? Interval.Around(reading.Speed.EstimateMps, 1),
                discrepancy
            ),
        };

    public static ChannelReading With(ChannelReading reading, InertialStatus status) =>
        reading with
        {
            Inertial = new InertialReading(status),
        };

    public static ChannelReading Jolted(ChannelReading reading, double limitMps2) =>
        reading with
        {
            Inertial = reading.Inertial with { MaxAccelerationMps2 = limitMps2 },
        };

    public static ChannelReading At(ChannelReading reading, DistanceCounters counters) =>
        new(reading.Status, reading.Speed, reading.AccelerationMps2, counters, reading.RestsOn, reading.Quality)
        {
            Implausible = reading.Implausible,
            Inertial = reading.Inertial,
        };

    public static ChannelReading At(ChannelReading reading, double metres) =>
        At(reading, new DistanceCounters(metres, metres, metres, 0));

    /// <summary>A bench that has passed its self-test at 20 m/s.</summary>
    public static Bench Running(VoterLimits? limits = null)
    {
        var bench = new Bench(limits);
        bench.Run(TimeLimits.SelfTestCycles, A(20), B(20));
        return bench;
    }

    public OdometryReport Run(int cycles, ChannelReading a, ChannelReading b, Diagnosis? diagnosis = null)
    {
        for (int i = 0; i < cycles; i++)
        {
            (countersA, countersB) = (Moved(countersA, a), Moved(countersB, b));
            Last = Voter.Vote(At(a, countersA), At(b, countersB), diagnosis ?? Healthy);
        }

        return Last;
    }

    private static DistanceCounters Moved(DistanceCounters from, ChannelReading reading)
    {
        Interval speed = reading.Status == ChannelStatus.Standstill ? default : reading.Speed.BoundsMps;
        return new(
            from.EstimateMetres + (0.05 * speed.Clamp(reading.Speed.EstimateMps)),
            from.MinMetres + (0.05 * speed.Min),
            from.MaxMetres + (0.05 * speed.Max),
            0.5
        );
    }
}
