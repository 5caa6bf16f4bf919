using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// A speed that jumps points at what both channels share: the clock or the converter. Their next locks would agree and be wrong, so until
/// the clock monitors have had their say the published interval also covers what the vehicle can have reached from before the jump.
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

    private readonly Interval[] past = [.. Enumerable.Repeat(vehicle.SpeedRange, TrustedAgeCycles)];
    private long cycle, until;
    private Interval reach;

    /// <summary>In the first cycle after a jump, what a changed clock may have added to the way before it showed; else 0.</summary>
    public double UnseenMetres => cycle == until - GuardCycles ? ClockDoubt * reach.Within(vehicle.SpeedRange).Magnitude * CycleSamples.CycleSeconds * TrustedAgeCycles / 2 : 0;

    /// <summary>
    /// Whether the readings show a jump. Channel B refuses only jumps. Channel A also refuses side peaks, which leave the clock in no doubt
    /// while B's lock stays firm. A small jump is refused by neither: B's lock weakens or ends, and A runs away from it.
    /// </summary>
    public static bool Shows(ChannelReading a, ChannelReading b, bool fieldJustSeen)
    {
        bool locked = b.Status == ChannelStatus.Measuring, shaken = locked ? b.Quality < FirmQuality : b.Status is ChannelStatus.Coarse or ChannelStatus.Predicting;
        double apart = Math.Abs(a.Speed.EstimateMps - b.Speed.EstimateMps);
        bool runsAway = a.Status == ChannelStatus.Measuring && !b.Speed.BoundsMps.Contains(a.Speed.EstimateMps) && (!locked || apart > Math.Max(1, RunawayShare * Math.Abs(b.Speed.EstimateMps)));
        return b.Implausible || (shaken && (a.Implausible || (fieldJustSeen && runsAway)));
    }

    /// <summary>The speeds to cover as well, or null.</summary>
    public Interval? Step(bool jumped, Interval lastSpeedMps)
    {
        cycle++;
        past[cycle % past.Length] = lastSpeedMps;
        double change = vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds;
        reach = reach.Widened(change);
        if (jumped && cycle >= until)
        {
            (reach, until) = (past[(cycle + 1) % past.Length].Widened(past.Length * change), cycle + GuardCycles);
        }

        return cycle < until ? reach.Within(vehicle.SpeedRange) : null;
    }
}
