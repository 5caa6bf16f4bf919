using Odometry.Contracts;

namespace Odometry.Voter;

internal enum GuardPhase
{
    /// <summary>No jump is being guarded.</summary>
    Idle,

    /// <summary>A jump is being guarded, and nothing but a wrong clock explains it.</summary>
    Unexplained,

    /// <summary>A jump is being guarded, and it may have another cause than the clock.</summary>
    Explained,

    /// <summary>
    /// A sign of a jump is being guarded, but an accelerometer carries its channel on without a contradiction. A change
    /// of traction current is the likely cause, and a step of the clock can only be one too small to show.
    /// </summary>
    Carried,
}

/// <summary>
/// Guards against a step of the sample clock, which makes the speed jump in both channels. Their next locks would
/// agree and be wrong. So until the clock monitors have had time to decide, the published bounds also cover every
/// speed that the vehicle can have reached from before the jump. The monitors may have no reference to go by, so an
/// unexplained jump that the channels go on refusing is itself taken as proof of a wrong clock. So is a
/// <see cref="FalseStep"/>.
/// </summary>
internal sealed class JumpGuard(VehicleLimits vehicle)
{
    /// <summary>A jump shows within half a second, so the speed from before that is trusted.</summary>
    public const int TrustedAgeCycles = 10;

    /// <summary>The clock monitors need up to 2.5 s.</summary>
    public const int GuardCycles = 50;

    /// <summary>Slower than this, no clock error makes a jump that a channel refuses. A shunting impact does.</summary>
    private const double ShuntingMps = 5;

    /// <summary>Two locks on healthy track are seldom further apart than this share. It is empirical.</summary>
    private const double RunawayShare = 0.033;

    /// <summary>At low speed that share is lost in the estimates' noise, so this empirical floor applies.</summary>
    private const double MinRunawayMps = 1;

    /// <summary>
    /// In clutter, channel A's noise reaches this share of its bounds' width: three of five standard deviations.
    /// A step of the clock so small leaves the true speed inside those bounds.
    /// </summary>
    private const double ClutteredNoiseShare = 0.3;

    /// <summary>The published bounds of the last cycles, as a ring.</summary>
    private readonly Interval[] history = [.. Enumerable.Repeat(vehicle.SpeedRange, TrustedAgeCycles)];
    private int oldest;
    private GuardPhase phase = GuardPhase.Idle;

    // These describe the present guard.
    private Interval reachableMps;
    private int guardedCycles;
    private int refusalsByB;
    private bool refusedByA;
    private double falseStepEvidence;

    /// <summary>The speeds that the vehicle can have reached from before the jump; null if none is guarded.</summary>
    public Interval? ReachableMps =>
        phase is GuardPhase.Idle or GuardPhase.Carried ? null : reachableMps.Within(vehicle.SpeedRange);

    /// <summary>The error of the clock that the channels must be widened by, where that is all a guard needs.</summary>
    public double ClockError { get; private set; }

    /// <summary>Whether a guard has begun in this cycle.</summary>
    public bool JustBegun => guardedCycles == 1;

    /// <summary>Whether a guard has ended with proof of a wrong clock. Only a restart clears it.</summary>
    public bool ClockFaultProven { get; private set; }

    /// <summary>One refusal may be a disturbance. Proof takes a second: by channel A, or by B again.</summary>
    private bool RefusedTwice => refusalsByB >= (refusedByA ? 1 : 2);

    public void Update(
        ChannelReading a,
        ChannelReading b,
        Diagnosis diagnosis,
        bool magnetometersSeen,
        Interval lastSpeedMps
    )
    {
        history[oldest] = lastSpeedMps;
        oldest = (oldest + 1) % history.Length;
        double maxChangeMps = Readings.MaxAccelerationMps2(a, b, vehicle) * CycleSamples.CycleSeconds;
        reachableMps = reachableMps.Widened(maxChangeMps);

        double evidence = FalseStep.Evidence(a, b);
        bool jump = diagnosis.ClockJumped || evidence > 0 || ShowJump(a, b, magnetometersSeen);
        ChangePhase(jump, evidence == 0 && CarriesOn(a, b), diagnosis, maxChangeMps);
        ClockError = phase == GuardPhase.Carried ? Math.Min(UnseenStep(a), UnseenStep(b)) : 0;
        if (phase == GuardPhase.Idle)
        {
            return;
        }

        guardedCycles++;
        refusalsByB += b.Implausible ? 1 : 0;
        refusedByA |= a.Implausible;
        falseStepEvidence += evidence;
        bool provenByRefusals = guardedCycles == GuardCycles && phase == GuardPhase.Unexplained && RefusedTwice;
        if (provenByRefusals || falseStepEvidence >= FalseStep.Proof)
        {
            ClockFaultProven = true;
        }
    }

    private static bool CarriesOn(ChannelReading a, ChannelReading b)
    {
        if (a.IsContradicted() || b.IsContradicted())
        {
            return false;
        }

        // A clock would disturb both channels, so a refusal by one means nothing while the other measures on.
        bool aMeasuresOn = a.IsCarried() && a.IsLocked();
        bool bMeasuresOn = b.IsCarried() && b.IsLocked();
        bool refusal = a.Implausible || b.Implausible;
        return refusal ? aMeasuresOn || bMeasuresOn : a.IsCarried() || b.IsCarried();
    }

    /// <summary>A step of the speed by the whole width of a carried channel's bounds would contradict them.</summary>
    private static double UnseenStep(ChannelReading reading)
    {
        Interval boundsMps = reading.Speed.BoundsMps;
        bool showsSteps = reading.IsCarried() && boundsMps.Magnitude > 0;
        double share = showsSteps ? boundsMps.Width / boundsMps.Magnitude : double.MaxValue;
        return Math.Min(share, ClockUncertainty.MaxClockError);
    }

    /// <summary>Whether the readings show a jump of the speed.</summary>
    private static bool ShowJump(ChannelReading a, ChannelReading b, bool magnetometersSeen)
    {
        // Channel B refuses nothing but jumps.
        if (b.Implausible)
        {
            return true;
        }

        // Channel A also refuses side peaks. Those leave B undisturbed, whereas a jump weakens or ends its lock.
        bool bIsDisturbed = !b.HasFailed() && !b.IsFirmlyLocked() && !b.IsSlowOrStanding();
        if (!bIsDisturbed)
        {
            return false;
        }

        // A small jump is refused by neither channel: A follows it, and runs away from what B has just measured.
        return a.Implausible || (magnetometersSeen && RunsAway(a, b));
    }

    private static bool RunsAway(ChannelReading a, ChannelReading b)
    {
        if (!a.IsLocked() || b.WidestBoundsMps().Contains(a.Speed.EstimateMps))
        {
            return false;
        }

        // The bounds of a lock are so narrow that a healthy channel A can lie just outside them.
        double apartMps = Math.Abs(a.Speed.EstimateMps - b.Speed.EstimateMps);
        if (a.IsLockedInClutter() && apartMps < ClutteredNoiseShare * a.Speed.BoundsMps.Width)
        {
            return false;
        }

        return !b.IsLocked() || apartMps > Math.Max(MinRunawayMps, RunawayShare * Math.Abs(b.Speed.EstimateMps));
    }

    /// <summary>These steps can follow each other in one cycle, so that repeated jumps leave none unguarded.</summary>
    private void ChangePhase(bool jump, bool carriesOn, Diagnosis diagnosis, double maxChangeMps)
    {
        if (guardedCycles == GuardCycles)
        {
            phase = GuardPhase.Idle;
        }

        if (phase == GuardPhase.Idle && jump)
        {
            BeginGuard(maxChangeMps);
            phase = GuardPhase.Carried;
        }

        if (phase == GuardPhase.Carried && !carriesOn)
        {
            // The full guard runs for its whole time, from the speeds that were reachable at the first sign.
            guardedCycles = 0;
            bool mayBeShuntingImpact = reachableMps.Overlaps(Interval.Around(0, ShuntingMps));
            phase = mayBeShuntingImpact ? GuardPhase.Explained : GuardPhase.Unexplained;
        }

        // A failing sensor or a sample gap also makes a channel refuse a speed. The monitors name those in time.
        bool otherCause = diagnosis.Usable != Sensors.All || diagnosis.SampleGapSeconds > 0;
        if (phase == GuardPhase.Unexplained && otherCause)
        {
            phase = GuardPhase.Explained;
        }
    }

    private void BeginGuard(double maxChangeMps)
    {
        reachableMps = history[oldest].Widened(TrustedAgeCycles * maxChangeMps);
        guardedCycles = 0;
        refusalsByB = 0;
        refusedByA = false;
        falseStepEvidence = 0;
    }
}
