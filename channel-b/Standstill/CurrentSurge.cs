using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>
/// On a DC line only the sensors' difference shows a start, and at about one place in a thousand it is flat for 0.15 m.
/// A start that passes 2 km/h within that distance needs traction, whose current moves both sensors. So no standstill
/// is claimed for a second after a surge.
/// </summary>
internal static class CurrentSurge
{
    private const int RecentCycles = CycleSamples.CyclesPerSecond;

    /// <summary>
    /// A direct current surges if it moves the field, within so many cycles, by this many tolerances and this many
    /// times its usual change. Empirical margins against the wander of the current under a standing train.
    /// </summary>
    private const int SurgeCycles = 5;
    private const int SurgeTolerances = 40;
    private const int SurgeFactor = 4;

    /// <summary>Whether there was a surge in the last second of a standstill of so many cycles.</summary>
    public static bool IsRecent(FieldHistory history, int standingCycles)
    {
        int ages = standingCycles - SurgeCycles;
        double largestRecent = 0;
        double usualSquared = 0;
        for (int age = 0; age < ages; age++)
        {
            double change = Math.Abs(history[age].Front - history[age + SurgeCycles].Front);
            if (age < RecentCycles)
            {
                largestRecent = Math.Max(largestRecent, change);
            }
            else
            {
                usualSquared += change * change / (ages - RecentCycles);
            }
        }

        return largestRecent > Math.Max(SurgeTolerances * history.Tolerance, SurgeFactor * Math.Sqrt(usualSquared));
    }
}
