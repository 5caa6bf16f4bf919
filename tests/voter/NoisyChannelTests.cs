using static Odometry.Voter.Tests.Bench;

namespace Odometry.Voter.Tests;

/// <summary>A channel whose counters are poor for a known reason is neither followed alone nor blamed.</summary>
public class NoisyChannelTests
{
    [TestCase(0.5, 1, 1)]
    [TestCase(1, 1, 1.25)]
    [TestCase(0.5, 0.7, 1.25)]
    public void The_steps_of_noisy_or_cluttered_coils_are_averaged_with_channel_B_s(
        double halfWidth,
        double quality,
        double stepMetres
    )
    {
        var estimator = new Estimator();
        estimator.Update(At(A(20, halfWidth, quality: quality), 1), At(B(20), 1.5), new Interval(19, 21));
        Assert.That(estimator.StepMetres, Is.EqualTo(stepMetres).Within(1e-9));
    }

    [TestCase(true, ChannelStatus.Coarse, false)]
    [TestCase(true, ChannelStatus.Measuring, true)]
    [TestCase(false, ChannelStatus.Coarse, true)]
    public void A_distance_that_only_an_accelerometer_has_counted_is_no_disagreement(
        bool carried,
        ChannelStatus status,
        bool disagrees
    )
    {
        var check = new CrossCheck();
        var inertial = new InertialReading(carried ? InertialStatus.Carrying : InertialStatus.Absent, new(19, 21));
        check.Compare(At(A(20), 0), At(B(20, status: status), 0) with { Inertial = inertial });
        check.Compare(At(A(20), 1), At(B(20, status: status), 5) with { Inertial = inertial });
        Assert.That(check.ChannelsDisagree, Is.EqualTo(disagrees));
    }
}
