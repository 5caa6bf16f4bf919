using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Bounds on the present speed and acceleration. They grow by the vehicle's limits each cycle, and are cut by fits to
/// the latest transits. Short fits suffer from noise and long ones from jerk. Each holds the truth, so all of them cut.
/// </summary>
internal sealed class SpeedBounds(PresentLimits vehicle)
{
    /// <summary>Beyond this age the jerk term of a fit exceeds any noise that it could save.</summary>
    private const double MemorySeconds = 2;

    /// <summary>More than that time holds: 40 cycles with a transit each, and the second one of a new lock.</summary>
    private const int MemoryTransits = 64;

    /// <summary>Fits that leave less than this share of the narrowest of them nearly contradict each other.</summary>
    private const double LeastOverlap = 0.7;

    /// <summary>
    /// A line steeper than the vehicle's limit by more than this share is noise, and gives no estimate.
    /// </summary>
    private const double EstimateSlopeMargin = 0.3;

    /// <summary>
    /// A transit this share outside the bounds does not confirm them. That is the smallest jump that weakens a lock of
    /// channel B, and several times the noise of a transit at the speeds where a jump costs distance.
    /// </summary>
    private const double ConfirmingShare = 0.05;

    /// <summary>In clutter a transit's error is the rail's and no jump's, so this much of it is allowed too.</summary>
    private const double ConfirmingSigmas = 2;

    private readonly Transit[] transits = new Transit[MemoryTransits];
    private int next;
    private int stored;
    private Interval acceleration = vehicle.AccelerationRange;

    public Interval SpeedMps { get; private set; } = vehicle.SpeedRange;

    /// <summary>Lets time pass with no measurement.</summary>
    public void Predict(double seconds)
    {
        acceleration = acceleration.Widened(vehicle.MaxJerkMps3 * seconds).Within(vehicle.AccelerationRange);
        var reach = new Interval(
            SpeedMps.Min + (acceleration.Min * seconds),
            SpeedMps.Max + (acceleration.Max * seconds)
        );
        SpeedMps = reach.Within(vehicle.SpeedRange);
        AllowForStop();
    }

    /// <summary>Takes in a bound on the absolute speed from other evidence.</summary>
    public void Limit(double speedMps) => SpeedMps = SpeedMps.Within(Interval.Around(0, speedMps));

    /// <summary>The speeds that the vehicle can have had during a cycle with these bounds at its ends.</summary>
    public Interval OverCycle(Interval atStartMps, Interval atEndMps) =>
        atStartMps.Hull(atEndMps).Within(atEndMps.Widened(vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds));

    /// <summary>Whether the vehicle can have had the transit's speed at the transit's time.</summary>
    public bool Admits(Transit transit, double now)
    {
        double age = now - transit.AtSeconds;
        Interval meanAcceleration = acceleration
            .Widened(vehicle.MaxJerkMps3 * age / 2)
            .Within(vehicle.AccelerationRange);
        var then = new Interval(
            SpeedMps.Min - (meanAcceleration.Max * age),
            SpeedMps.Max - (meanAcceleration.Min * age)
        );
        double error = (TransitFit.Sigmas * Math.Sqrt(transit.Variance)) + transit.BiasMps;
        return then.Overlaps(Interval.Around(transit.SpeedMps, error));
    }

    /// <summary>
    /// Whether the transit lies near the bounds without the help of its own error. A jump of the speed inside the
    /// window looks like noise, and widens the error of the very transit that shows it. The bounds then admit that
    /// transit and go on by prediction, which must not pass for a measurement.
    /// </summary>
    public bool AreConfirmedBy(Transit transit, double now)
    {
        double changeMps = vehicle.MaxAccelerationMps2 * (now - transit.AtSeconds);
        double clutterMps = transit.IsCluttered ? ConfirmingSigmas * Math.Sqrt(transit.Variance) : 0;
        return SpeedMps.Inflated(ConfirmingShare).Widened(changeMps + clutterMps).Contains(transit.SpeedMps);
    }

    public void Add(Transit transit)
    {
        transits[next] = transit;
        next = (next + 1) % transits.Length;
        stored = Math.Min(stored + 1, transits.Length);
    }

    /// <summary>
    /// A new lock may share rail with the old one, or follow a false one, so it starts with no transits.
    /// </summary>
    public void ForgetTransits() => stored = 0;

    /// <summary>
    /// Cuts the bounds by the fits to the newest transit, the newest two, and so on. Returns the best estimate among
    /// them, or null, with the bounds as they were, if the fits contradict the bounds or each other.
    /// </summary>
    /// <param name="now">The end of the cycle.</param>
    /// <param name="estimate">
    /// The estimate so far. It fills in what the transits do not give, and moves no bound.
    /// </param>
    public Motion? Fit(double now, Motion estimate)
    {
        var fit = new TransitFit(vehicle);
        var common = new Intersection(SpeedMps, acceleration);
        FittedLine? bestLine = null;
        for (int count = 1; count <= stored; count++)
        {
            Transit transit = transits[(next - count + transits.Length) % transits.Length];
            double age = now - transit.AtSeconds;
            if (age > MemorySeconds)
            {
                break;
            }

            fit.Add(transit, age);
            FittedLine? line = count > 1 ? fit.Line() : null;
            if (!common.TryCut(fit.BoundsFromMean(), line))
            {
                return null;
            }

            if (count == 1)
            {
                estimate = new Motion(transit.AtSeconds, transit.SpeedMps, estimate.AccelerationMps2).At(now);
            }
            else if (line is { } candidate && IsBetterEstimate(candidate, bestLine))
            {
                bestLine = candidate;
                estimate = new Motion(
                    now,
                    candidate.SpeedMps,
                    vehicle.AccelerationRange.Clamp(candidate.AccelerationMps2)
                );
            }
        }

        Adopt(common);
        return estimate;
    }

    private bool IsBetterEstimate(FittedLine line, FittedLine? best)
    {
        bool possible = vehicle.AccelerationRange.Inflated(EstimateSlopeMargin).Contains(line.AccelerationMps2);
        return possible && (best is not { } other || line.ExpectedErrorMps < other.ExpectedErrorMps);
    }

    private void Adopt(Intersection common)
    {
        if (common.NarrowestFitMps is { } narrowest && common.SpeedMps.Width < LeastOverlap * narrowest.Width)
        {
            // A wrong fit shows by cutting deep into the others. So only the narrowest counts, at twice its width.
            SpeedMps = SpeedMps.Within(narrowest.Widened(narrowest.Width / 2));
            return;
        }

        SpeedMps = common.SpeedMps;
        acceleration = common.AccelerationMps2;
        AllowForStop();
    }

    /// <summary>Braking ends at the stop with no regard for the jerk limit.</summary>
    private void AllowForStop()
    {
        if (SpeedMps.Contains(0))
        {
            acceleration = acceleration.Hull(new Interval(0, 0));
        }
    }

    /// <summary>What the bounds and all the fits so far have in common.</summary>
    private struct Intersection(Interval speedMps, Interval accelerationMps2)
    {
        public Interval SpeedMps { get; private set; } = speedMps;

        public Interval AccelerationMps2 { get; private set; } = accelerationMps2;

        public Interval? NarrowestFitMps { get; private set; }

        /// <summary>Cuts by the mean and the line of the same transits. False if nothing is left.</summary>
        public bool TryCut(Interval fromMean, FittedLine? fittedLine)
        {
            Interval fitted = fromMean;
            KeepIfNarrowest(fromMean);
            if (fittedLine is { } line)
            {
                if (!line.SpeedBoundsMps.Overlaps(fromMean) || !line.AccelerationBoundsMps2.Overlaps(AccelerationMps2))
                {
                    return false;
                }

                KeepIfNarrowest(line.SpeedBoundsMps);
                fitted = fromMean.Within(line.SpeedBoundsMps);
                AccelerationMps2 = AccelerationMps2.Within(line.AccelerationBoundsMps2);
            }

            if (!fitted.Overlaps(SpeedMps))
            {
                return false;
            }

            SpeedMps = SpeedMps.Within(fitted);
            return true;
        }

        private void KeepIfNarrowest(Interval fitMps)
        {
            if (NarrowestFitMps is not { } narrowest || fitMps.Width <= narrowest.Width)
            {
                NarrowestFitMps = fitMps;
            }
        }
    }
}
