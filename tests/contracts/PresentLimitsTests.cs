namespace Odometry.Contracts.Tests;

[Category("SR32")]
public class PresentLimitsTests
{
    private static readonly VehicleLimits Configured = new();

    [Test]
    public void A_jolt_raises_the_limits_and_nothing_lowers_them_below_the_configured_ones()
    {
        var limits = new PresentLimits(Configured);
        limits.Allow(12, 200);
        Assert.That((limits.AccelerationRange, limits.MaxJerkMps3), Is.EqualTo((new Interval(-12, 12), 200.0)));
        limits.Allow(0, 0);
        Assert.That(
            (limits.MaxAccelerationMps2, limits.MaxJerkMps3),
            Is.EqualTo((Configured.MaxAccelerationMps2, Configured.MaxJerkMps3))
        );
    }

    [Test]
    public void A_reading_that_no_vehicle_survives_raises_them_only_to_a_ceiling()
    {
        var limits = new PresentLimits(Configured);
        limits.Allow(1e30, 1e30);
        Assert.That((limits.MaxAccelerationMps2, limits.MaxJerkMps3), Is.EqualTo((50.0, 2000.0)));
    }
}
