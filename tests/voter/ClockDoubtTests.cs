using Odometry.Contracts;

namespace Odometry.Voter.Tests;

public class ClockDoubtTests
{
    [TestCase(ChannelStatus.Standstill, 0)]
    [TestCase(ChannelStatus.Slow, 0.0125)]
    public void A_suspected_clock_costs_no_way_only_at_a_proven_standstill(ChannelStatus status, double metres)
    {
        var guard = new JumpGuard(new VehicleLimits());
        var b = new ChannelReading(status, default, 0, default, Sensors.Magnetometers, 1);
        guard.Step(default, b, new Diagnosis(Sensors.All, ClockError: 0.1), fieldJustSeen: true, Interval.Around(0, 0.5));
        Assert.That(guard.UnseenMetres, Is.EqualTo(metres).Within(1e-12));
    }

    [Test]
    public void A_second_jump_does_not_undo_the_proof_of_the_first()
    {
        var guard = new JumpGuard(new VehicleLimits());
        for (int cycle = 0; cycle < 3 * JumpGuard.GuardCycles; cycle++)
        {
            var b = new ChannelReading(ChannelStatus.Predicting, default, 0, default, Sensors.None, 0) { Implausible = cycle > 2 * JumpGuard.TrustedAgeCycles };
            guard.Step(default, b, new Diagnosis(Sensors.All), fieldJustSeen: true, Interval.Around(20, 0.5));
        }

        Assert.That(guard.Proven);
    }
}
