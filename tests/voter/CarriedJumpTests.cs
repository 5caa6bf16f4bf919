using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>What accelerometers change in the guard against a step of the sample clock.</summary>
[Category("SR12")]
public class CarriedJumpTests
{
    private static readonly Diagnosis Jumped = Healthy with { ClockJumped = true };
    private static readonly ChannelReading CarriedA = Carried(A(19.5));
    private static readonly ChannelReading CarriedB = Carried(B(19.75, 0.25));
    private static readonly ChannelReading ContradictedA = With(A(20), InertialStatus.Contradicted);
    private static readonly ChannelReading ContradictedB = With(B(20), InertialStatus.Contradicted);
    private ClockBench bench = null!;

    [SetUp]
    public void Start()
    {
        bench = new ClockBench();
        Run(JumpGuard.TrustedAgeCycles, A(20), B(20));
    }

    [TestCase(true, false, 0.05)]
    [TestCase(false, true, 0.025)]
    [TestCase(true, true, 0.025)]
    public void While_a_channel_is_carried_on_a_sign_costs_only_the_step_that_its_bounds_could_hide(
        bool carriesA,
        bool carriesB,
        double share
    )
    {
        ChannelReading a = carriesA ? CarriedA : A(20, 0.1);
        ChannelReading b = carriesB ? CarriedB : B(20, 0.1);
        Run(1, a, b, Jumped);
        Assert.That(
            (Run(JumpGuard.GuardCycles - 1, a, b), bench.Guard.ClockError),
            Is.EqualTo(((Interval?)null, share))
        );
        Assert.That((Run(1, a, b), bench.Guard.ClockError), Is.EqualTo(((Interval?)null, 0.0)));
    }

    [Test]
    public void Without_a_refusal_the_carried_channel_need_not_measure() =>
        Assert.That(Run(1, Carried(Blind(20)), Blind(20), Jumped), Is.Null);

    [Test]
    public void That_step_is_never_more_than_a_clock_can_be_off()
    {
        Run(1, Carried(A(1)), Carried(B(1)), Jumped);
        Assert.That(bench.Guard.ClockError, Is.EqualTo(ClockUncertainty.MaxClockError));
    }

    [Test]
    public void The_published_bounds_allow_for_that_step() =>
        Assert.That(
            Running().Run(1, CarriedA, CarriedB, Jumped).Speed.BoundsMps,
            Is.EqualTo(new Interval(19, 20).Inflated(0.025))
        );

    [Test]
    public void A_refusal_is_guarded_in_full_unless_a_carried_channel_measures_on([Values] bool byA)
    {
        ChannelReading refusing = Carried(Blind(20)) with { Implausible = true };
        Interval? Beside(ChannelReading other)
        {
            Start();
            return Run(1, byA ? refusing : other, byA ? other : refusing, Jumped);
        }

        Assert.That(Beside(CarriedB), Is.Null);
        Assert.That(Beside(B(20)), Is.Not.Null);
        Assert.That(Beside(Carried(Blind(20))), Is.Not.Null);
    }

    [Test]
    public void A_contradiction_starts_the_full_guard_afresh_from_the_speeds_at_the_first_sign([Values] bool inA)
    {
        Run(1, CarriedA, CarriedB, Jumped);
        Run(19, CarriedA, CarriedB);
        Interval? reachable = Run(1, inA ? ContradictedA : CarriedA, inA ? CarriedB : ContradictedB);
        double seconds = (JumpGuard.TrustedAgeCycles + 20) * CycleSamples.CycleSeconds;
        Assert.That(
            reachable?.Max,
            Is.EqualTo(20.5 + (seconds * new VehicleLimits().MaxAccelerationMps2)).Within(1e-9)
        );
        Assert.That(Run(JumpGuard.GuardCycles - 1, CarriedA, CarriedB), Is.Not.Null);
        Assert.That(Run(1, CarriedA, CarriedB), Is.Null);
    }

    [Test]
    public void One_contradicted_accelerometer_is_no_sign_of_a_jump([Values] bool inA) =>
        Assert.That(Run(20, inA ? ContradictedA : CarriedA, inA ? CarriedB : ContradictedB), Is.Null);

    [TestCase(0.875, 0.75, 0.125)]
    [TestCase(-0.875, -0.75, 0.125)]
    [TestCase(0.75, 0.75, 0)]
    [TestCase(3, 3, 0.5)]
    [TestCase(3, -3, 0)]
    [TestCase(3, 0.5, 0)]
    [TestCase(-0.5, -3, 0)]
    [TestCase(-1.125, null, 0.25)]
    [TestCase(null, 1.125, 0.25)]
    [TestCase(0.875, null, 0)]
    [TestCase(null, null, 0)]
    [Category("SR35")]
    public void A_step_is_evidence_if_both_pairs_show_it_or_the_only_one_that_can_tell(
        double? inA,
        double? inB,
        double evidence
    ) => Assert.That(FalseStep.Evidence(Stepping(A(20), inA), Stepping(B(20), inB)), Is.EqualTo(evidence));

    [Test]
    [Category("SR35")]
    public void A_step_counts_only_in_a_lock_above_a_crawl()
    {
        Assert.That(FalseStep.Evidence(Stepping(A(-2.6), 3), Faded), Is.Positive);
        Assert.That(FalseStep.Evidence(Stepping(A(2.5), 3), Faded), Is.Zero);
        Assert.That(FalseStep.Evidence(Stepping(Blind(20), 3), Faded), Is.Zero);
    }

    [Test]
    [Category("SR35")]
    public void A_step_is_guarded_in_full_at_once_and_proves_a_wrong_clock_in_four_cycles_of_one_guard()
    {
        ChannelReading a = Stepping(A(20), 3);
        ChannelReading b = Stepping(B(20), 3);
        Assert.That(Run(1, a, b), Is.Not.Null);
        Run(2, a, b);
        Run(JumpGuard.GuardCycles, A(20), B(20));
        Run(3, a, b);
        Assert.That(bench.Guard.ClockFaultProven, Is.False);
        Run(1, a, b);
        Assert.That(bench.Guard.ClockFaultProven);
    }

    [Test]
    public void The_reachable_speeds_grow_by_a_limit_that_a_jolt_has_raised() =>
        Assert.That(Run(1, Jolted(A(20), 10), B(20), Jumped), Is.EqualTo(new Interval(14.5, 25.5)));

    private static ChannelReading Stepping(ChannelReading reading, double? share) =>
        reading with
        {
            Inertial = Carried(reading).Inertial with { StepShare = share },
        };

    private Interval? Run(int cycles, ChannelReading a, ChannelReading b, Diagnosis? diagnosis = null)
    {
        Interval? reachable = null;
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            reachable = bench.Step(a, b, diagnosis ?? Healthy, magnetometersSeen: true, new Interval(19.5, 20.5));
        }

        return reachable;
    }
}
