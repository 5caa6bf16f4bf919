using Odometry.ChannelB.Inertial;
using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Standstill;
using Odometry.Simulator;

namespace Odometry.ChannelB.Tests;

/// <summary>Channel B's accelerometer, held against scripted passages.</summary>
public class InertialMethodTests
{
    [Test]
    [Category("SR30")]
    [Category("SR33")]
    public void With_every_error_at_its_worst_the_bounds_hold_and_the_error_uses_much_of_them()
    {
        double speedShare = 0;
        double accelerationShare = 0;
        WorstRide.Any.Holds(
            ride =>
            {
                var bench = new Bench(ride);
                bench.Run(60);
                for (int cycle = 60; cycle < WorstRide.Cycles; cycle++)
                {
                    Assert.That(bench.Run(1).Status, Is.EqualTo(InertialStatus.Carrying));
                    double gainedMps = bench.TrueMps - ride.SpeedAt(bench.Seconds - 1);
                    speedShare = Math.Max(speedShare, UsedShare(bench.BoundsMps, bench.TrueMps));
                    accelerationShare = Math.Max(
                        accelerationShare,
                        UsedShare(bench.Reading.MeanAccelerationMps2!.Value, gainedMps)
                    );
                }
            },
            count: 40
        );
        TestContext.Out.WriteLine($"Shares used: {speedShare:0.00}, {accelerationShare:0.00}");
        Assert.That(new[] { speedShare, accelerationShare }, Is.All.InRange(0.6, 1));
    }

    [Test]
    [Category("SR30")]
    public void They_also_hold_through_three_seconds_without_a_measurement()
    {
        double share = 0;
        WorstRide.Any.Holds(
            ride =>
            {
                var bench = new Bench(ride);
                bench.Run(WorstRide.Cycles - 60);
                bench.Measures = false;
                for (int cycle = 0; cycle < 60; cycle++)
                {
                    bench.Run(1);
                    share = Math.Max(share, UsedShare(bench.BoundsMps, bench.TrueMps));
                }
            },
            count: 20
        );
        TestContext.Out.WriteLine($"Share used: {share:0.00}");
        Assert.That(share, Is.InRange(0.7, 1));
    }

    [Test]
    [Category("SR32")]
    public void A_jolt_raises_the_limits_at_once_and_they_fall_again([Values(-10, 10)] double joltMps2)
    {
        var bench = new Bench(WorstRide.Calm with { WaveMps = 0 });
        var configured = (new VehicleLimits().MaxAccelerationMps2, new VehicleLimits().MaxJerkMps3);
        bench.Run(60);
        Assert.That((bench.Limits.MaxAccelerationMps2, bench.Limits.MaxJerkMps3), Is.EqualTo(configured));
        bench.Measures = false;
        bench.Own = _ => joltMps2;
        Assert.That(bench.Run(1).MaxAccelerationMps2, Is.InRange(10, 13));
        Assert.That(bench.Limits.MaxJerkMps3, Is.InRange(200, 260));
        bench.Own = reading => reading;
        Assert.That(bench.Run(55).MaxAccelerationMps2, Is.GreaterThan(10));
        bench.Run(45);
        Assert.That((bench.Limits.MaxAccelerationMps2, bench.Limits.MaxJerkMps3), Is.EqualTo(configured));
    }

    [TestCase(1, 3)]
    [TestCase(-1, 0)]
    [TestCase(2, 0)]
    [Category("SR31")]
    public void A_faulty_accelerometer_is_blamed_for_good_and_a_healthy_one_beside_it_is_not(double gain, double offset)
    {
        var faulty = new Bench(WorstRide.Calm);
        var healthy = new Bench(WorstRide.Calm);
        faulty.Run(60);
        healthy.Run(60);
        faulty.Own = healthy.Other = reading => (gain * reading) + offset;
        faulty.Agreement = healthy.Agreement = Agreement.Disagree;
        Assert.That(healthy.Run(300).Status, Is.EqualTo(InertialStatus.Carrying));
        Assert.That(faulty.Run(300).Status, Is.EqualTo(InertialStatus.Failed));
        faulty.Own = reading => reading;
        Assert.That((faulty.Run(100).Status, faulty.BoundsMps), Is.EqualTo((InertialStatus.Failed, faulty.ByLimits)));
    }

    [TestCase(1.9, false)]
    [TestCase(-2.6, true)]
    [Category("SR31")]
    public void An_offset_beyond_the_configured_one_is_blamed_without_a_second_opinion(double offset, bool blamed)
    {
        var bench = new Bench(WorstRide.Calm) { Own = reading => reading + offset, Agreement = Agreement.Unknown };
        Assert.That(bench.Run(100).Status, Is.EqualTo(blamed ? InertialStatus.Failed : InertialStatus.Carrying));
    }

    [Test]
    [Category("SR35")]
    public void A_step_in_the_pair_is_covered_both_ways_and_not_blamed_on_the_accelerometer([Values(-3, 3)] double step)
    {
        var bench = new Bench(WorstRide.Calm);
        bench.Run(100);
        bench.PairErrorMps = step;
        Assert.That(bench.Run(10).Status, Is.EqualTo(InertialStatus.Contradicted));
        Assert.That(bench.BoundsMps.Contains(bench.TrueMps) && bench.BoundsMps.Contains(bench.TrueMps + step));
        Assert.That(bench.Reading.StepShare * Math.Sign(step), Is.GreaterThan(1));
        Assert.That(bench.Run(200).Status, Is.EqualTo(InertialStatus.Carrying));
    }

    [Test]
    [Category("SR36")]
    public void The_discrepancy_leads_to_the_truth_when_only_the_other_accelerometer_is_right([Values(-1, 1)] int scale)
    {
        // The faulty one misses a loss of 2 m/s, and so its bounds make no allowance for the scale of that.
        var ride = new WorstRide(8, 0, 0, 0, 0, 0);
        var bench = new Bench(ride);
        bench.Run(100);
        bench.Measures = false;
        bench.Other = _ => -2 * (1 + (0.04 * scale));
        Assert.That(bench.Run(20).DiscrepancyMps, Is.InRange(-2.2, -2 + 1e-6));
    }

    [Test]
    [Category("SR31")]
    public void A_break_clears_the_history([Values("gap", "unusable", "NaN")] string kind)
    {
        var bench = new Bench(WorstRide.Calm);
        bench.Run(100);
        bench.Measures = false;
        bench.Samples.SampleGapSeconds = kind == "gap" ? 0.3 : 0;
        bench.Samples.UsableAccelerometers = kind == "unusable" ? Sensors.None : Sensors.Accelerometers;
        bench.Own = reading => kind == "NaN" ? double.NaN : reading;
        Assert.That(bench.Run(1).Status, Is.EqualTo(kind == "gap" ? InertialStatus.Learning : InertialStatus.Absent));

        bench.Samples.SampleGapSeconds = 0;
        bench.Samples.UsableAccelerometers = Sensors.Accelerometers;
        bench.Own = reading => reading;
        Assert.That((bench.Run(5).Status, bench.BoundsMps), Is.EqualTo((InertialStatus.Learning, bench.ByLimits)));
        bench.Measures = true;
        Assert.That(bench.Run(20).Status, Is.EqualTo(InertialStatus.Carrying));
    }

    [TestCase(3, 1, true, true)]
    [TestCase(3, -1, true, false)]
    [TestCase(3, 2, true, false)]
    [TestCase(3, -1, false, true)]
    [TestCase(8, -1, true, true)]
    [Category("SR34")]
    public void A_slow_lock_that_both_accelerometers_rule_out_is_refused(
        double speedMps,
        double factor,
        bool agree,
        bool admitted
    )
    {
        var bench = new Bench(new WorstRide(speedMps, 0, 0, 0, 0, 0));
        bench.Agreement = agree ? Agreement.Agree : Agreement.Unknown;
        bench.Run(100);
        bench.Measures = false;
        bench.Run(10);
        Passage passage = bench.Measure() with { SpeedMps = factor * speedMps };
        Assert.That(bench.Method.AdmitsLock([passage], bench.Seconds), Is.EqualTo(admitted));
    }

    private static double UsedShare(Interval bounds, double truth) =>
        Math.Abs(truth - bounds.Middle) / (bounds.Width / 2);

    /// <summary>One scripted passage a cycle. The bounds by the limits are too wide to count.</summary>
    private sealed class Bench
    {
        private const double RateHz = 200;
        private const double SigmaMps = 0.02;
        private const double BiasMps = 0.02;
        private const double LateSeconds = 0.1;

        private static readonly MagneticSettings Pair = new();
        private readonly WorstRide ride;
        private readonly Dice dice = new(3);
        private readonly LowSpeedMethod lowSpeed;

        public Bench(WorstRide ride)
        {
            this.ride = ride;
            var unused = new Magnetometer(1000, Pair);
            Method = new InertialMethod(RateHz, unused, unused, Pair, new(), new TrackLimits(), Limits);
            lowSpeed = new LowSpeedMethod(
                RateHz,
                new FieldHistory(unused, unused),
                new EddySettings(),
                Pair,
                Limits,
                new Interval(0.55, 0.75)
            );
        }

        public InertialMethod Method { get; }

        public PresentLimits Limits { get; } = new(new VehicleLimits());

        public CycleSamples Samples { get; } =
            new(RateHz, CycleSamples.MaxSensorCount) { UsableAccelerometers = Sensors.Accelerometers };

        /// <summary>What this channel's accelerometer makes of a healthy reading.</summary>
        public Func<double, double> Own { get; set; } = reading => reading;

        /// <summary>The same for the other channel's.</summary>
        public Func<double, double> Other { get; set; } = reading => reading;

        public Agreement Agreement { get; set; } = Agreement.Agree;

        public bool Measures { get; set; } = true;

        public double PairErrorMps { get; set; }

        public InertialReading Reading { get; private set; }

        public Interval BoundsMps { get; private set; }

        public double Seconds => Samples.EndSeconds;

        public double TrueMps => ride.SpeedAt(Seconds);

        public Interval ByLimits => Interval.Around(TrueMps + PairErrorMps, Measures ? 2 : 20);

        public InertialReading Run(int cycles)
        {
            for (int cycle = 0; cycle < cycles; cycle++)
            {
                Samples.Advance();
                double ownMps2 = Own(ride.ReadingAt(Seconds));
                double gainOfOtherMps = (Other(ride.ReadingAt(Seconds)) - ownMps2) * CycleSamples.CycleSeconds;
                Samples[CycleSamples.RowOfAccelerometerB].Fill((float)ownMps2);
                Samples.Comparison = new AccelerometerComparison(Agreement, -gainOfOtherMps);
                Method.Store(Samples, Interval.Around(TrueMps, 0.3));
                var byLimits = new BoundedSpeed(ByLimits.Middle, ByLimits);
                BoundsMps = Method.Step(Seconds, Measures ? [Measure()] : [], lowSpeed, byLimits).BoundsMps;
                Reading = Method.Reading;
            }

            return Reading;
        }

        public Passage Measure()
        {
            const double Half = CycleSamples.CycleSeconds / 2;
            double at = Seconds - LateSeconds;
            double errorMps = (Math.Abs(ride.SpeedAt(at)) * Pair.SpacingTolerancePercent / 100) + BiasMps;
            double speedMps = ride.SpeedAt(at) + (ride.Pair * errorMps) + (SigmaMps * dice.Gauss()) + PairErrorMps;
            return new Passage(at - Half, at + Half, at, Half * Half / 3, speedMps, SigmaMps, errorMps);
        }
    }
}
