using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// What a step of the sample clock may cost in distance. There are three signs of one: a jump of the speed, both locks
/// breaking at high speed, and a monitor's suspicion. Each comes late, so in its first cycle the distance bounds also
/// take in the travel that may already have been miscounted.
/// </summary>
internal sealed class ClockUncertainty
{
    /// <summary>The largest error of the clock that the monitors look for, as a share.</summary>
    public const double MaxClockError = 0.3;

    /// <summary>Above this speed a wrong clock uses up the distance resolution before the jump shows.</summary>
    public const double FastMps =
        DistanceFusion.ResolutionMetres / (LargestJumpShowsInCycles * MaxClockError * CycleSamples.CycleSeconds);

    /// <summary>How long the channels take to refuse a jump by the largest clock error. It is empirical.</summary>
    private const int LargestJumpShowsInCycles = 3;

    /// <summary>
    /// How long an error that is large enough to matter for the distance takes to show. It is empirical: half the time
    /// that the smallest jump takes.
    /// </summary>
    private const double DetectionSeconds = JumpGuard.TrustedAgeCycles * CycleSamples.CycleSeconds / 2;

    private EventAge lastLock;
    private bool suspectedInLastCycle;

    /// <summary>Whether this cycle may be longer or shorter than it seems, by up to the largest clock error.</summary>
    public bool CycleLengthUncertain { get; private set; }

    /// <summary>The travel that may have been miscounted before this cycle gave the first sign of it.</summary>
    public double UnseenMetres { get; private set; }

    public void Update(
        ChannelReading a,
        ChannelReading b,
        Diagnosis diagnosis,
        JumpGuard jumpGuard,
        Interval lastSpeedMps
    )
    {
        // If no jump has shown half a second after the locks broke, the cause was not the clock.
        bool locked = a.IsLocked() || b.IsFirmlyLocked();
        lastLock = lastLock.Next(locked);
        bool locksBrokeAtSpeed =
            !locked && lastLock.IsAtMost(JumpGuard.TrustedAgeCycles) && lastSpeedMps.Magnitude > FastMps;
        CycleLengthUncertain = jumpGuard.ReachableMps.HasValue || locksBrokeAtSpeed;

        UnseenMetres = Math.Max(
            MaxClockError * TravelBeforeFirstSign(jumpGuard, locksBrokeAtSpeed, lastSpeedMps),
            MiscountedBeforeSuspicion(b, diagnosis, lastSpeedMps)
        );
        suspectedInLastCycle = diagnosis.ClockError > 0;
    }

    private double TravelBeforeFirstSign(JumpGuard jumpGuard, bool locksBrokeAtSpeed, Interval lastSpeedMps)
    {
        if (jumpGuard is { JustBegun: true, ReachableMps: { } reachableMps })
        {
            return reachableMps.Magnitude * DetectionSeconds;
        }

        // The clock may have stepped within the last cycle that still had a lock.
        bool justBroke = locksBrokeAtSpeed && lastLock.Cycles == 1;
        return justBroke ? lastSpeedMps.Magnitude * CycleSamples.CycleSeconds : 0;
    }

    private double MiscountedBeforeSuspicion(ChannelReading b, Diagnosis diagnosis, Interval lastSpeedMps)
    {
        // A vehicle that is proven to stand has held its place for longer than a monitor takes to suspect the clock.
        if (suspectedInLastCycle || b.Status == ChannelStatus.Standstill)
        {
            return 0;
        }

        return diagnosis.ClockError * lastSpeedMps.Magnitude * DetectionSeconds;
    }
}
