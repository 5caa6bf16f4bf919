using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// A speed that jumps points at what both channels share: the clock or the converter. Their next locks would agree and be wrong, so until
/// the clock monitors have had their say the published interval also covers what the vehicle can have reached from before the jump.
/// They may have nothing to go by, so a jump that the channels go on refusing is itself taken for a wrong clock.
/// </summary>
internal sealed class JumpGuard(VehicleLimits vehicle)
{
    /// <summary>A jump shows within half a second, so the speed from before that is trusted.</summary>
    public const int TrustedAgeCycles = 10;

    /// <summary>The clock monitors need up to 2.5 s.</summary>
    public const int GuardCycles = 50;

    /// <summary>The largest error of the clock that the monitors look for.</summary>
    public const double ClockDoubt = 0.3;

    /// <summary>A magnetic lock falls below this quality when the speed jumps by a twentieth.</summary>
    public const double FirmQuality = 0.93;

    /// <summary>Two locks on healthy track are seldom further apart than this.</summary>
    public const double RunawayShare = 0.033;

    /// <summary>Above this speed a wrong clock uses up the distance resolution within the three cycles that a jump needs to show.</summary>
    public const double FastMps = DistanceFusion.ResolutionMetres / (3 * ClockDoubt * CycleSamples.CycleSeconds);

    /// <summary>Slower than this, no error of the clock makes a jump that a channel refuses. A shunting impact does.</summary>
    public const double SlowMps = 5;

    /// <summary>How long an error that is large enough to matter for the way takes to show.</summary>
    private const double LateSeconds = TrustedAgeCycles * CycleSamples.CycleSeconds / 2;

    private readonly Interval[] past = [.. Enumerable.Repeat(vehicle.SpeedRange, TrustedAgeCycles)];
    private long cycle,
        until,
        unlockedCycles = int.MaxValue;
    private int refusalsOfB;
    private bool refusedByA,
        explained,
        suspected;
    private Interval reach;

    /// <summary>What a changed clock may have added to the way before this cycle showed the first sign of it.</summary>
    public double UnseenMetres { get; private set; }

    /// <summary>Whether this cycle may be longer or shorter than it seems: after a jump, or just after both locks have broken at speed.</summary>
    public bool DoubtsTime { get; private set; }

    /// <summary>Whether a jump has stood with nothing else to explain it. It is held.</summary>
    public bool Proven { get; private set; }

    /// <summary>
    /// Whether the readings show a jump. Channel B refuses only jumps. Channel A also refuses side peaks, which leave the clock in no doubt
    /// while B's lock stays firm. A small jump is refused by neither: B's lock weakens or ends, and A runs away from it.
    /// </summary>
    public static bool Shows(ChannelReading a, ChannelReading b, bool fieldJustSeen)
    {
        bool locked = b.Status == ChannelStatus.Measuring,
            shaken = locked ? b.Quality < FirmQuality : b.Status is ChannelStatus.Coarse or ChannelStatus.Predicting;
        double apart = Math.Abs(a.Speed.EstimateMps - b.Speed.EstimateMps);
        bool runsAway =
            a.Status == ChannelStatus.Measuring
            && !b.Speed.BoundsMps.Contains(a.Speed.EstimateMps)
            && (!locked || apart > Math.Max(1, RunawayShare * Math.Abs(b.Speed.EstimateMps)));
        return b.Implausible || (shaken && (a.Implausible || (fieldJustSeen && runsAway)));
    }

    /// <summary>The speeds to cover as well, or null.</summary>
    public Interval? Step(
        ChannelReading a,
        ChannelReading b,
        Diagnosis diagnosis,
        bool fieldJustSeen,
        Interval lastSpeedMps
    )
    {
        cycle++;
        past[cycle % past.Length] = lastSpeedMps;
        double change = vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds;
        reach = reach.Widened(change);
        unlockedCycles =
            a.Status == ChannelStatus.Measuring || b is { Status: ChannelStatus.Measuring, Quality: >= FirmQuality }
                ? 0
                : unlockedCycles + 1;
        bool broken = unlockedCycles is > 0 and <= TrustedAgeCycles && lastSpeedMps.Magnitude > FastMps;
        double unseenMetres = broken && unlockedCycles == 1 ? lastSpeedMps.Magnitude * CycleSamples.CycleSeconds : 0;
        if (cycle >= until && (diagnosis.ClockJumped || Shows(a, b, fieldJustSeen)))
        {
            (reach, until) = (past[(cycle + 1) % past.Length].Widened(past.Length * change), cycle + GuardCycles);
            (refusalsOfB, refusedByA, explained) = (0, false, reach.Overlaps(Interval.Around(0, SlowMps)));
            unseenMetres = reach.Within(vehicle.SpeedRange).Magnitude * LateSeconds;
        }

        // A failing sensor can make its channel refuse a speed, and so can the break in a splice. The monitors name those within the guard.
        (refusalsOfB, refusedByA) = (refusalsOfB + (b.Implausible ? 1 : 0), refusedByA || a.Implausible);
        explained |= diagnosis.Usable != Sensors.All || diagnosis.SampleGapSeconds > 0;
        Proven |= cycle == until - 1 && !explained && refusalsOfB >= (refusedByA ? 1 : 2);

        // A monitor, too, suspects the clock only some cycles after it has changed. A standstill has held its place for longer than that.
        double suspectedMetres =
            suspected || b.Status == ChannelStatus.Standstill
                ? 0
                : diagnosis.ClockError * lastSpeedMps.Magnitude * LateSeconds;
        (UnseenMetres, DoubtsTime, suspected) = (
            Math.Max(ClockDoubt * unseenMetres, suspectedMetres),
            cycle < until || broken,
            diagnosis.ClockError > 0
        );
        return cycle < until ? reach.Within(vehicle.SpeedRange) : null;
    }
}
