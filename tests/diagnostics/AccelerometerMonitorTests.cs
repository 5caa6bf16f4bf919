using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

/// <summary>Two accelerometers on a vehicle that shakes, of which one goes wrong after 2 s.</summary>
[Category("SR11")]
public class AccelerometerMonitorTests
{
    private const double Onset = 2;
    private const int OnsetCycle = 40;

    private Random random = new(1);

    [SetUp]
    public void Seed() => random = new Random(1);

    [TestCase("lost", ExtendedFaults.AccelerometerADead)]
    [TestCase("dead", ExtendedFaults.AccelerometerADead)]
    [TestCase("frozen", ExtendedFaults.AccelerometerAStuck)]
    [TestCase("at the limit", ExtendedFaults.AccelerometerASaturated)]
    [TestCase("overdriven", ExtendedFaults.AccelerometerASaturated)]
    [TestCase("cut off", ExtendedFaults.AccelerometerASaturated)]
    public void A_failure_is_unusable_at_once_and_named_in_half_a_second(string kind, ExtendedFaults ofA)
    {
        double Failed(double t) =>
            kind switch
            {
                "lost" => double.NaN,
                "dead" => 0.002 * random.Gauss(),
                "frozen" => 0.3,
                "at the limit" => -20,
                "overdriven" => Math.Clamp(200 * Shaking(t), -20, 20),
                _ => Math.Min(2 * random.Gauss(), 0),
            };
        double Failing(double t) => t < Onset ? Shaking(t) : Failed(t);
        Assert.That(Outcome(Run(Failing, Shaking), Sensors.AccelerometerB), Is.EqualTo((1, 10, ofA)));
        Assert.That(
            Outcome(Run(Shaking, Failing), Sensors.AccelerometerA),
            Is.EqualTo((1, 10, (ExtendedFaults)((uint)ofA << 4)))
        );
        Assert.That(
            Outcome(Run(Failing, _ => double.NaN, fitted: Sensors.AccelerometerA), Sensors.None),
            Is.EqualTo((1, 10, ofA))
        );
    }

    [TestCase(0, ExtendedFaults.AccelerometerAStuck)]
    [TestCase(0.02, ExtendedFaults.AccelerometerADead)]
    public void One_that_never_had_vibration_is_found_against_the_other(double noise, ExtendedFaults fault) =>
        Assert.That(
            Outcome(Run(t => t < Onset ? Sway(t) : 0.5 + (noise * random.Gauss()), Shaking), Sensors.AccelerometerB),
            Is.EqualTo((21, 30, fault))
        );

    [TestCase(2, 0.3, 10, ExtendedFaults.AccelerometerANoisy)]
    [TestCase(0.45, 0.03, 0, ExtendedFaults.AccelerometerANoisy)]
    [TestCase(0.9, 0.1, 10, ExtendedFaults.None, Description = "a rough floor, and a partner of narrow band")]
    [TestCase(2, 1, 10, ExtendedFaults.None, Description = "both are shaken")]
    [TestCase(0.2, 0.03, 0, ExtendedFaults.None, Description = "a machine at rest")]
    public void One_that_shakes_far_more_than_the_other_and_than_a_floor_is_noisy(
        double spread,
        double partner,
        double speed,
        ExtendedFaults fault
    )
    {
        var cycles = Run(
            t => Sway(t) + ((t < Onset ? partner : spread) * random.Gauss()),
            t => Sway(t) + (partner * random.Gauss()),
            speedMps: _ => speed
        );
        Sensors usable = fault == ExtendedFaults.None ? Sensors.Accelerometers : Sensors.AccelerometerB;
        Assert.That(new[] { cycles[OnsetCycle + 9], cycles[^1] }, Is.All.EqualTo((usable, fault)));
    }

    [Test]
    public void A_healthy_one_may_be_slow_coarse_and_silent_at_rest(
        [Values(10, 50, 200, 2000)] int rateHz,
        [Values(0.001, 0.04, 0.15)] double stepMps2,
        [Values] bool interpolated
    )
    {
        // The vibration fades with the speed, and from 15 s on the value is constant.
        double[] Record() =>
            [
                .. Enumerable
                    .Range(0, (20 * rateHz) + 2)
                    .Select(i => (double)i / rateHz)
                    .Select(t => stepMps2 * Math.Round(Math.Clamp((15 - t) / 5, 0, 1) * Shaking(t) / stepMps2)),
            ];
        Func<double, double> Play(double[] values) =>
            t =>
            {
                int i = (int)((t * rateHz) + 1e-6);
                return interpolated ? double.Lerp(values[i], values[i + 1], (t * rateHz) - i) : values[i];
            };
        Assert.That(
            Run(Play(Record()), Play(Record()), seconds: 20, speedMps: t => Math.Clamp(15 - t, 0, 5)).Distinct(),
            Is.EqualTo(new[] { (Sensors.Accelerometers, ExtendedFaults.None) })
        );
    }

    [Test]
    public void At_rest_the_quiet_one_is_not_blamed_for_the_other_one_s_noise() =>
        Assert.That(
            Run(_ => 0.1, t => t < Onset ? 0 : Shaking(t), speedMps: _ => 0).Select(cycle => cycle.Usable),
            Is.All.EqualTo(Sensors.Accelerometers)
        );

    [Test]
    public void An_impact_that_clips_costs_those_cycles_and_raises_nothing()
    {
        double Struck(double t) => Math.Min(Shaking(t) + (t is >= Onset and < Onset + 0.2 ? 30 : 0), 20);
        var cycles = Run(Struck, Struck);
        Assert.That(cycles.Select(cycle => cycle.Faults), Is.All.EqualTo(ExtendedFaults.None));
        Assert.That(
            Enumerable.Range(0, cycles.Count).Where(i => cycles[i].Usable != Sensors.Accelerometers),
            Is.EqualTo(Enumerable.Range(OnsetCycle, 4))
        );
    }

    [Test]
    public void It_is_used_again_after_5_s_of_good_signal([Values(double.NaN, 0.3, 20)] double value)
    {
        var cycles = Run(t => t is >= Onset and < 3 ? value : Shaking(t), Shaking, seconds: 9);
        Assert.That(cycles.FindLastIndex(cycle => cycle.Usable != Sensors.Accelerometers) + 2, Is.EqualTo(8 * 20));
    }

    [Test]
    public void Disagreement_is_reported_until_a_channel_blames_its_own()
    {
        var cycles = Run(
            Shaking,
            t => Shaking(t) + (t < Onset ? 0 : 1),
            inB: t => t is >= 4 and < 4.01 ? InertialStatus.Failed : InertialStatus.Carrying
        );
        Assert.That(
            new[] { cycles[OnsetCycle], cycles[79], cycles[80], cycles[81], cycles[^1] },
            Is.EqualTo(
                new[]
                {
                    (Sensors.Accelerometers, ExtendedFaults.None),
                    (Sensors.Accelerometers, ExtendedFaults.AccelerometersDisagree),
                    (Sensors.Accelerometers, ExtendedFaults.AccelerometerBImplausible),
                    (Sensors.AccelerometerA, ExtendedFaults.AccelerometerBImplausible),
                    (Sensors.AccelerometerA, ExtendedFaults.AccelerometerBImplausible),
                }
            )
        );
    }

    private static double Sway(double t) => 0.2 * Sine(1.3, t);

    /// <summary>
    /// The cycles after the onset until only the healthy one is usable and until a fault, and that fault.
    /// </summary>
    private static (int, int, ExtendedFaults) Outcome(
        List<(Sensors Usable, ExtendedFaults Faults)> cycles,
        Sensors healthy
    ) =>
        (
            cycles.FindLastIndex(cycle => cycle.Usable != healthy) + 2 - OnsetCycle,
            cycles.FindIndex(cycle => (cycle.Faults & ~ExtendedFaults.AccelerometersDisagree) != 0) + 1 - OnsetCycle,
            cycles[^1].Faults
        );

    private static List<(Sensors Usable, ExtendedFaults Faults)> Run(
        Func<double, double> a,
        Func<double, double> b,
        int seconds = 5,
        Sensors fitted = Sensors.Accelerometers,
        Func<double, double>? speedMps = null,
        Func<double, InertialStatus>? inB = null
    )
    {
        const double Mps2PerUnit = 20;
        var settings = new InertialSettings(Mps2PerUnit) { Fitted = fitted };
        var diagnostics = new AccelerometerDiagnostics(settings, new VehicleLimits());
        var samples = new CycleSamples(RateHz, CycleSamples.MaxSensorCount) { Usable = Sensors.All };
        List<(Sensors, ExtendedFaults)> cycles = [];
        for (int cycle = 0; cycle < seconds * CycleSamples.CyclesPerSecond; cycle++)
        {
            samples.Advance();
            Cycle(cycle, t => a(t) / Mps2PerUnit).CopyTo(samples[CycleSamples.RowOfAccelerometerA]);
            Cycle(cycle, t => b(t) / Mps2PerUnit).CopyTo(samples[CycleSamples.RowOfAccelerometerB]);
            diagnostics.Screen(samples);
            diagnostics.Learn(
                InertialStatus.Carrying,
                inB?.Invoke(cycle / 20.0) ?? InertialStatus.Carrying,
                Interval.Around(speedMps?.Invoke(cycle / 20.0) ?? 10, 0.2)
            );
            cycles.Add((samples.UsableAccelerometers, diagnostics.Faults));
        }

        return cycles;
    }

    private double Shaking(double t) => Sway(t) + (0.1 * random.Gauss());
}
