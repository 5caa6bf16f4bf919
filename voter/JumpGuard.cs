using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// A speed that jumps in both channels at once points at what they share: the clock or the converter. Their next locks would agree and be
/// wrong, so until the clock monitor has had its say the published interval also covers what the vehicle can have reached from before the jump.
/// </summary>
internal sealed class JumpGuard(VehicleLimits vehicle)
{
    /// <summary>Two refusals this close together are one event, and the speed from before both is trusted.</summary>
    public const int TogetherCycles = 10;

    /// <summary>The clock monitor needs up to 2 s where it can hear the mains.</summary>
    public const int GuardCycles = 60;

    /// <summary>The largest error of the clock that the monitors look for.</summary>
    public const double ClockDoubt = 0.3;

    private readonly Interval[] past = [.. Enumerable.Repeat(vehicle.SpeedRange, 2 * TogetherCycles)];
    private long cycle, refusedA = int.MinValue, refusedB = int.MinValue, until;
    private Interval reach;

    /// <summary>Whether a channel has refused a speed within the guard time.</summary>
    public bool Recent => cycle - Math.Max(refusedA, refusedB) < GuardCycles;

    /// <summary>The speeds to cover as well, or null.</summary>
    public Interval? Step(bool implausibleA, bool implausibleB, Interval lastSpeedMps)
    {
        cycle++;
        past[cycle % past.Length] = lastSpeedMps;
        (refusedA, refusedB) = (implausibleA ? cycle : refusedA, implausibleB ? cycle : refusedB);
        double change = vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds;
        reach = reach.Widened(change).Within(vehicle.SpeedRange);
        if (cycle >= until && cycle - Math.Min(refusedA, refusedB) <= TogetherCycles)
        {
            (reach, until) = (past[(cycle + 1) % past.Length].Widened(past.Length * change), cycle + GuardCycles);
        }

        return cycle < until ? reach : null;
    }
}
