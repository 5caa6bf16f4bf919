using Odometry.Contracts;
using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Odometers;

/// <summary>Turns the voter's reports into moves.</summary>
internal sealed class ReportOdometer(VehicleLimits vehicle)
{
    /// <summary>The unit's resolution, which the moves leave out.</summary>
    public const double ResolutionMetres = 2;

    /// <summary>A start-up that takes longer than a minute is not gone back over.</summary>
    private const int LongestStartUp = 1200;

    private List<OdometryReport>? startUp = [];
    private DistanceCounters last;

    /// <summary>Whether the first start-up is over.</summary>
    public bool Begun => startUp is null;

    /// <summary>
    /// The move since the last report; null during the first start-up, whose whole distance comes with the report that
    /// ends it.
    /// </summary>
    public Move? Step(OdometryReport report)
    {
        startUp?.Add(report);
        if (startUp is { Count: < LongestStartUp } && report.State == UnitState.Startup)
        {
            return null;
        }

        // The counters serve from the first cycle whose bounds were about as good as they are now.
        DistanceCounters now = report.Distance;
        DistanceCounters from = last;
        Move before = default;
        if (startUp is not null && report.Valid)
        {
            int first = startUp.FindIndex(earlier => earlier.Speed.BoundsMps.Width <= 2 * report.Speed.BoundsMps.Width);
            from = startUp[first].Distance;
            before = Retrace(startUp.ConvertAll(earlier => earlier.Speed), first, report.AccelerationMps2);
        }

        last = now;
        startUp = null;
        double step = now.EstimateMetres - from.EstimateMetres;
        return new Move(
            before.Metres + step,
            new Interval(
                before.Error.Min + Math.Min(0, now.MinMetres - from.MinMetres - step),
                before.Error.Max + Math.Max(0, now.MaxMetres - from.MaxMetres - step)
            )
        );
    }

    /// <summary>
    /// Before the first lock the counters allow for the top speed. But the vehicle's limits hold backwards in time too,
    /// so each later speed bounds the earlier ones. This is the distance up to the end of a cycle.
    /// </summary>
    private Move Retrace(List<BoundedSpeed> speeds, int lastCycle, double accelerationMps2)
    {
        const double Cycle = CycleSamples.CycleSeconds;
        Interval reach = speeds[^1].BoundsMps;
        double likely = speeds[^1].EstimateMps;
        double metres = 0;
        double least = 0;
        double most = 0;
        for (int i = speeds.Count - 1; i >= 0; i--)
        {
            bool informed = speeds[i].BoundsMps.Width < 2 * reach.Width;
            reach = reach.Within(speeds[i].BoundsMps);
            double earlier = likely - (accelerationMps2 * Cycle);
            likely = reach.Clamp(
                informed ? speeds[i].EstimateMps
                : earlier * likely > 0 ? earlier
                : 0
            );
            reach = reach.Widened(vehicle.MaxAccelerationMps2 * Cycle);
            (metres, least, most) =
                i > lastCycle
                    ? default
                    : (metres + (likely * Cycle), least + (reach.Min * Cycle), most + (reach.Max * Cycle));
        }

        return new Move(metres, new Interval(least - metres, most - metres));
    }
}
