using static Odometry.Diagnostics.Tests.Wave;

namespace Odometry.Diagnostics.Tests;

[Category("SR11")]
public class AccelerometerComparatorTests
{
    private static readonly InertialSettings Settings = new();

    [TestCase(2, 3)]
    [TestCase(0.6, 10)]
    [TestCase(-0.6, 10)]
    [TestCase(0.2, 32)]
    [TestCase(0.1, 85)]
    [TestCase(0.05, 0)]
    public void An_offset_step_is_seen_the_sooner_the_larger_it_is(double stepMps2, int cycles) =>
        Assert.That(CyclesToDisagree(Settled(), 0, stepMps2), Is.EqualTo(cycles));

    [TestCase(-1, 3)]
    [TestCase(0, 6)]
    [TestCase(1.3, 29)]
    public void A_wrong_scale_is_seen_when_the_vehicle_accelerates(double scale, int cycles) =>
        Assert.That(CyclesToDisagree(Settled(), 1, scale), Is.EqualTo(cycles));

    [Test]
    public void Two_at_opposite_ends_of_every_tolerance_never_disagree() =>
        Gen.Select(Gen.Double[-8, 8].Array[20], Gen.Int[1, 120], Gen.Int[1, 200], Gen.Int[5, 400])
            .Holds(
                drawn =>
                {
                    (double[] levels, int levelCycles, int swayCycles, int breakCycles) = drawn;
                    double Sway(int cycle) => Settings.MaxSwayMps * (cycle / swayCycles % 2 == 0 ? 0.999 : -0.999);
                    var comparator = new AccelerometerComparator(Settings);
                    bool Disagrees(int cycle)
                    {
                        double level = levels[cycle / levelCycles % levels.Length];
                        double drift = Settings.MaxDriftMps3 * cycle * CycleSamples.CycleSeconds;
                        double sway = (Sway(cycle + 1) - Sway(cycle)) / CycleSamples.CycleSeconds;
                        double? a = cycle % breakCycles < 3 ? null : (0.96 * level) + 1 - drift;
                        return comparator.Step(a, (1.04 * level) - 1 + drift + sway, 0).Agreement == Agreement.Disagree;
                    }

                    Assert.That(First(900, Disagrees), Is.Zero);
                },
                30
            );

    [Test]
    public void The_difference_is_the_speed_that_B_has_gained_on_A_and_needs_both()
    {
        var comparator = new AccelerometerComparator(Settings);
        Assert.That(comparator.Step(1, 3, 0), Is.EqualTo(new AccelerometerComparison(Agreement.Agree, 0.1)));
        Assert.That(
            new[] { comparator.Step(null, 3, 0), comparator.Step(1, null, 0) },
            Is.All.EqualTo(new AccelerometerComparison(Agreement.Unknown, 0))
        );
    }

    [Test]
    public void A_shift_that_happens_while_one_is_clipped_is_seen_afterwards()
    {
        AccelerometerComparator comparator = Settled();
        Repeat(4, () => comparator.Step(0, null, 0));
        Assert.That(CyclesToDisagree(comparator, 0, 0.6), Is.InRange(10, 20));
    }

    [Test]
    public void Disagreement_is_held_for_15_s_after_the_last_excess()
    {
        // A pulse that is taken back at once is an excess while a window begins inside it: for 200 cycles in all.
        AccelerometerComparator comparator = Settled();
        comparator.Step(0, 5.8, 0);
        Assert.That(comparator.Step(0, -5.8, 0).Agreement, Is.EqualTo(Agreement.Disagree));
        Assert.That(First(900, _ => comparator.Step(0, 0, 0).Agreement == Agreement.Agree), Is.EqualTo(199 + 300));
    }

    private static AccelerometerComparator Settled()
    {
        var comparator = new AccelerometerComparator(Settings);
        Repeat(400, () => comparator.Step(0, 0, 0));
        return comparator;
    }

    private static int CyclesToDisagree(AccelerometerComparator comparator, double aMps2, double bMps2) =>
        First(600, _ => comparator.Step(aMps2, bMps2, 0).Agreement == Agreement.Disagree);
}
