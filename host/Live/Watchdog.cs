using Odometry.Contracts;

namespace Odometry.Host.Live;

/// <summary>
/// Stands between the cycle and the outputs. When reports stop coming it takes over for good: it publishes the safe
/// state every 50 ms of the host's time, with bounds that grow by the vehicle's limits. Any thread may call it.
/// </summary>
/// <param name="vehicle">The limits.</param>
/// <param name="hostSeconds">A monotonic clock.</param>
/// <param name="publish">Gets every report, with a sequence number that rises by one. It must not block.</param>
internal sealed class Watchdog(VehicleLimits vehicle, Func<double> hostSeconds, Action<OdometryReport> publish)
{
    /// <summary>With a look every 10 ms this leaves 40 ms of the promised 250 ms to the host's scheduler.</summary>
    public const double LimitSeconds = 0.2;

    /// <summary>Before the first valid report a pause harms nobody, and the code is still being compiled.</summary>
    public const double StartUpLimitSeconds = 3;

    private readonly Lock gate = new();
    private OdometryReport last = new(
        0,
        UnitState.Startup,
        new BoundedSpeed(0, vehicle.SpeedRange),
        default,
        atRest: false
    )
    {
        AccelerationBoundsMps2 = Interval.Around(0, vehicle.MaxAccelerationMps2),
    };
    private (double Estimate, double Min, double Max) shift;
    private double lastSeconds = double.PositiveInfinity;
    private (Faults First, ExtendedFaults Second) known;
    private volatile bool tripped;

    public bool Tripped => tripped;

    /// <summary>The report that is being served.</summary>
    public OdometryReport Last
    {
        get
        {
            lock (gate)
            {
                return last;
            }
        }
    }

    /// <summary>Hands on a report of the cycle, unless it comes too late.</summary>
    public void Pass(OdometryReport report)
    {
        lock (gate)
        {
            Look();
            known = (report.Faults, report.ExtendedFaults);
            if (!tripped)
            {
                DistanceCounters own = report.Distance;
                double min = own.MinMetres + shift.Min;
                double max = own.MaxMetres + shift.Max;
                lastSeconds = hostSeconds();
                Publish(
                    report with
                    {
                        Distance = new DistanceCounters(
                            Math.Clamp(own.EstimateMetres + shift.Estimate, min, max),
                            min,
                            max,
                            own.ResolutionMetres
                        ),
                    }
                );
            }
        }
    }

    /// <summary>Trips if the last report is too old, and publishes the predictions that are due.</summary>
    public void Look()
    {
        lock (gate)
        {
            double now = hostSeconds();
            if (now - lastSeconds > (last.State == UnitState.Startup ? StartUpLimitSeconds : LimitSeconds))
            {
                Trip();
            }

            while (tripped && now - lastSeconds >= CycleSamples.CycleSeconds)
            {
                Predict(CycleSamples.CycleSeconds);
            }
        }
    }

    /// <summary>Takes over at once: the input has ended, or the unit is shutting down.</summary>
    public void Trip()
    {
        lock (gate)
        {
            if (!tripped)
            {
                // The samples behind the last report may have been as old as the limit when they arrived.
                tripped = true;
                lastSeconds = Math.Min(lastSeconds, hostSeconds());
                Predict(CycleSamples.CycleSeconds + LimitSeconds);
            }
        }
    }

    /// <summary>
    /// Gives the outputs back to the cycle after a maintenance reset. The counters run on from where the prediction has
    /// taken them.
    /// </summary>
    public void Resume(DistanceCounters own)
    {
        lock (gate)
        {
            Look();
            if (tripped)
            {
                Predict(CycleSamples.CycleSeconds);
                DistanceCounters shown = last.Distance;
                shift = (
                    shown.EstimateMetres - own.EstimateMetres,
                    shown.MinMetres - own.MinMetres - own.ResolutionMetres,
                    shown.MaxMetres - own.MaxMetres + own.ResolutionMetres
                );
                tripped = false;
                lastSeconds = hostSeconds();
            }
        }
    }

    private void Predict(double seconds)
    {
        Interval speed = last.Speed.BoundsMps.Widened(vehicle.MaxAccelerationMps2 * seconds).Within(vehicle.SpeedRange);
        var travel = new Interval(speed.Min * seconds, speed.Max * seconds).Hull(
            new Interval(speed.Min * CycleSamples.CycleSeconds, speed.Max * CycleSamples.CycleSeconds)
        );
        DistanceCounters from = last.Distance;
        BoundedSpeed guess = BoundedSpeed.Clamped(last.Speed.EstimateMps, speed);
        var bounds = new Interval(from.MinMetres + travel.Min, from.MaxMetres + travel.Max);
        var distance = new DistanceCounters(
            bounds.Clamp(from.EstimateMetres + (guess.EstimateMps * CycleSamples.CycleSeconds)),
            bounds.Min,
            bounds.Max,
            from.ResolutionMetres
        );

        // An accelerometer may just have seen more than the vehicle's limits, as under a track brake.
        Interval acceleration = Interval.Around(0, vehicle.MaxAccelerationMps2).Hull(last.AccelerationBoundsMps2);
        lastSeconds += CycleSamples.CycleSeconds;
        Publish(
            new OdometryReport(0, UnitState.Safe, guess, distance, atRest: false)
            {
                AccelerationBoundsMps2 = acceleration,
                Faults = known.First | Faults.Watchdog,
                ExtendedFaults = known.Second,
            }
        );
    }

    private void Publish(OdometryReport report) => publish(last = report with { Sequence = last.Sequence + 1 });
}
