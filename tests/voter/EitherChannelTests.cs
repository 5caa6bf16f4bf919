using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>The voter's guarantee: one channel tells the truth, and the other says whatever it likes.</summary>
public class EitherChannelTests
{
    private static readonly Gen<InertialReading> AnyAccelerometer = Gen.Select(
        Gen.Enum<InertialStatus>(),
        Gen.Double[-60, 60],
        Gen.Double[-5, 5],
        Gen.Double[0, 12],
        Gen.Bool,
        (status, speed, small, limit, flag) =>
            new InertialReading(status, Interval.Around(speed, 1), small, Interval.Around(small, 0.1))
            {
                MaxAccelerationMps2 = limit,
                WatchesDirection = flag,
                RestsOnSpacing = flag,
            }
    );

    private static readonly Gen<ChannelReading> Anything = Gen.Select(
        Gen.Enum<ChannelStatus>(),
        Gen.Double[-60, 60],
        Gen.Double[0, 5],
        Gen.Double[-500, 500],
        Gen.Int[0, 30],
        AnyAccelerometer,
        (status, speed, width, metres, odds, inertial) =>
            At(B(speed, width, status), new DistanceCounters(metres, metres - width, metres + width, width / 3)) with
            {
                Implausible = odds == 0,
                Inertial = inertial,
            }
    );

    private static readonly Gen<(double Acceleration, double Offset, ChannelReading Other, int Cycles)> Steps =
        Gen.Select(Gen.Double[-2.5, 2.5], Gen.Double[-1, 1], Anything, Gen.Int[1, 14]);

    [Test]
    [Category("SR01")]
    [Category("SR02")]
    [Category("SR04")]
    [Category("SR33")]
    public void The_output_holds_the_truth_whenever_one_channel_does([Values] bool honestIsA, [Values] bool carried) =>
        Gen.Select(Gen.Double[-40, 40], Steps.Array[25])
            .Holds(
                run =>
                {
                    var voter = new ChannelVoter(new VehicleLimits(), new VoterLimits());
                    (double speed, double metres, double mostAbove, double mostBelow) = (
                        run.Item1,
                        0,
                        double.MinValue,
                        double.MaxValue
                    );
                    var lastSecond = new Queue<double>(Enumerable.Repeat(speed, CycleSamples.CyclesPerSecond));
                    foreach ((double acceleration, double offset, ChannelReading other, int cycles) in run.Item2)
                    {
                        for (int cycle = 0; cycle < cycles; cycle++)
                        {
                            (speed, metres) = (
                                speed + (0.05 * acceleration),
                                metres + (0.05 * speed) + (0.00125 * acceleration)
                            );
                            double claimed = metres + (0.4 * offset);
                            ChannelReading honest = At(
                                honestIsA ? A(speed + (0.49 * offset)) : B(speed + (0.49 * offset)),
                                new DistanceCounters(claimed, claimed, claimed, 0.8)
                            );
                            double gained = speed - lastSecond.Dequeue();
                            lastSecond.Enqueue(speed);
                            honest = carried ? CarriedTruly(honest, gained + (0.29 * offset)) : honest;
                            ChannelReading liar = carried ? other : other with { Inertial = default };
                            OdometryReport report = honestIsA
                                ? voter.Vote(honest, liar, Healthy)
                                : voter.Vote(liar, honest, Healthy);
                            (double above, double below) = (
                                report.Distance.MaxMetres - metres,
                                report.Distance.MinMetres - metres
                            );
                            (mostAbove, mostBelow) = (Math.Max(mostAbove, above), Math.Min(mostBelow, below));
                            if (
                                !report.Speed.BoundsMps.Contains(speed)
                                || !report.AccelerationBoundsMps2.Widened(1e-9).Contains(gained)
                                || Math.Max(mostAbove - above, below - mostBelow) > 2
                                || report.Direction * speed < 0
                                || report.Faults.HasFlag(Faults.InternalError)
                            )
                            {
                                Assert.Fail($"{speed} m/s at {metres} m is not in {report}");
                            }
                        }
                    }

                    Assert.That(mostAbove, Is.GreaterThan(double.MinValue));
                },
                count: 60
            );

    private static ChannelReading CarriedTruly(ChannelReading reading, double gainedMps) =>
        reading with
        {
            Inertial = Carried(reading).Inertial with { MeanAccelerationMps2 = Interval.Around(gainedMps, 0.3) },
        };
}
