namespace Odometry.Diagnostics;

/// <summary>
/// An accelerometer that shakes far more than the other one, and more than a floor does. Either alone may be healthy:
/// the two may differ in bandwidth, and an impact shakes both. Spreads are standard deviations within one cycle.
/// </summary>
internal static class AccelerometerNoise
{
    /// <summary>Twice the 0.7 m/s² that the floors of trams and metros show above 50 Hz.</summary>
    private const double RunningFloorMps2 = 1.4;

    /// <summary>
    /// At rest only machines shake the floor. They are taken to give under half of what the track does.
    /// </summary>
    private const double StandingFloorMps2 = 0.3;

    /// <summary>Two patches of one floor are taken to differ by less than this factor.</summary>
    private const double PartnerFactor = 3;

    /// <summary>Within this factor of the other, it shows nothing but the floor.</summary>
    private const double AlikeFactor = 1.2;

    /// <param name="spreadMps2">Its spread.</param>
    /// <param name="partnerMps2">The other's; null unless that is usable.</param>
    /// <param name="standing">Whether the vehicle is known to stand.</param>
    public static Finding Judge(double spreadMps2, double? partnerMps2, bool standing)
    {
        bool aboveFloor = spreadMps2 > (standing ? StandingFloorMps2 : RunningFloorMps2);
        if (aboveFloor && spreadMps2 > PartnerFactor * partnerMps2)
        {
            return Finding.Bad;
        }

        // A noise that was found at rest may hide in the vibration of the run.
        bool sound = spreadMps2 < StandingFloorMps2 || spreadMps2 < AlikeFactor * partnerMps2;
        return sound ? Finding.Good : Finding.Unknown;
    }
}
