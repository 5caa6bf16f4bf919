using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>How far a start can have got without showing in the field.</summary>
/// <param name="Metres">The way within which the field shows it.</param>
/// <param name="AgeSeconds">The delay of the filter through which the field is seen.</param>
internal readonly record struct HiddenStart(double Metres, double AgeSeconds)
{
    /// <summary>
    /// Nothing is gained by claiming less than the 2 km/h that a standstill promises. What a vehicle with low limits
    /// leaves of it is a margin for a place where the field is flat.
    /// </summary>
    private const double LeastMps = 0.55;

    /// <summary>The speed that such a start reaches at the vehicle's limits, and how long that takes.</summary>
    public (double SpeedMps, double Seconds) AtLimits(PresentLimits vehicle)
    {
        // The acceleration rises at the jerk limit until it reaches its own. From then on the speed is that of a
        // constant acceleration which began half the ramp later, and the way is longer than that one's by a constant.
        double jerk = vehicle.MaxJerkMps3;
        double acceleration = vehicle.MaxAccelerationMps2;
        double rampSeconds = acceleration / jerk;
        double rampMps = acceleration * rampSeconds / 2;
        double rampMetres = rampMps * rampSeconds / 3;
        double waySeconds =
            Metres <= rampMetres
                ? Math.Cbrt(6 * Metres / jerk)
                : (rampSeconds / 2) + Math.Sqrt(2 * (Metres - (rampMetres / 4)) / acceleration);
        double leastSeconds =
            LeastMps <= rampMps ? Math.Sqrt(2 * LeastMps / jerk) : (rampSeconds / 2) + (LeastMps / acceleration);
        double seconds = waySeconds + AgeSeconds;
        if (seconds <= leastSeconds)
        {
            return (LeastMps, leastSeconds);
        }

        return (
            seconds <= rampSeconds ? jerk * seconds * seconds / 2 : acceleration * (seconds - (rampSeconds / 2)),
            seconds
        );
    }
}
