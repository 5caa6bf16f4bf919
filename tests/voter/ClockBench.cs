namespace Odometry.Voter.Tests;

/// <summary>The jump guard and the clock's uncertainty, stepped together as the voter steps them.</summary>
internal sealed class ClockBench
{
    public JumpGuard Guard { get; } = new(new VehicleLimits());

    public ClockUncertainty Clock { get; } = new();

    /// <summary>Runs one cycle, and returns the speeds that the guard wants covered.</summary>
    public Interval? Step(
        ChannelReading a,
        ChannelReading b,
        Diagnosis diagnosis,
        bool magnetometersSeen,
        Interval lastSpeedMps
    )
    {
        Guard.Update(a, b, diagnosis, magnetometersSeen, lastSpeedMps);
        Clock.Update(a, b, diagnosis, Guard, lastSpeedMps);
        return Guard.ReachableMps;
    }
}
