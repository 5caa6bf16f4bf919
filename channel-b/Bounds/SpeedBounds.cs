using Odometry.Contracts;

namespace Odometry.ChannelB.Bounds;

/// <summary>
/// The speeds and accelerations that the vehicle can have now. Time widens them by the vehicle's limits, and
/// measurements narrow them. This class knows nothing of how a measurement was made. docs/bounds.md derives the terms.
/// </summary>
internal sealed class SpeedBounds(PresentLimits vehicle)
{
    /// <summary>
    /// A wrong fit shows by cutting deep into the others. If their intersection is narrower than this share of the
    /// narrowest fit, that one counts alone, at twice its width. The share is empirical.
    /// </summary>
    private const double LeastAgreement = 0.7;

    /// <summary>Beyond this age the jerk term, J t² / 2, is metres a second, and a passage narrows nothing.</summary>
    private const double LongestFitSeconds = 2;

    /// <summary>A slope this far beyond the vehicle's limit is noise, and gives no estimate. Empirical.</summary>
    private const double CredibleAccelerationFactor = 1.3;

    private const int KeptPassages = 48;

    /// <summary>Short fits suffer from noise and long ones from jerk, so several lengths are intersected.</summary>
    private static readonly int[] FitLengths = [2, 3, 4, 6, 8, 11, 15, 20, 28, 40];

    /// <summary>Newest first.</summary>
    private readonly Passage[] passages = new Passage[KeptPassages];
    private int count;
    private Interval acceleration = vehicle.AccelerationRange;

    public Interval Speed { get; private set; } = vehicle.SpeedRange;

    /// <summary>The best estimate of the motion. It makes no safety claim.</summary>
    public Trajectory Likely { get; set; }

    /// <summary>The lowest absolute speed within the bounds.</summary>
    public double LeastAbsSpeedMps => Speed.Contains(0) ? 0 : Math.Min(Math.Abs(Speed.Min), Math.Abs(Speed.Max));

    /// <summary>Widens the bounds by what the vehicle can do in a time.</summary>
    public void Predict(double seconds)
    {
        // A vehicle that may have stopped may also have lost its deceleration at once.
        if (Speed.Contains(0))
        {
            acceleration = acceleration.Hull(new Interval(0, 0));
        }

        acceleration = acceleration.Widened(vehicle.MaxJerkMps3 * seconds).Within(vehicle.AccelerationRange);
        var reachable = new Interval(
            Speed.Min + (acceleration.Min * seconds),
            Speed.Max + (acceleration.Max * seconds)
        );
        Speed = reachable.Within(vehicle.SpeedRange);
    }

    /// <summary>Widens the bounds over a sample gap, and returns the distance that the gap may hide.</summary>
    public Interval PredictOverGap(double seconds)
    {
        Interval before = Speed;
        Predict(seconds);
        Interval meanwhile = before.Hull(Speed);
        return new Interval(meanwhile.Min * seconds, meanwhile.Max * seconds);
    }

    /// <summary>The speeds that the vehicle can have had within a cycle, given the bounds at its ends.</summary>
    public Interval DuringCycle(Interval atStart, Interval atEnd) =>
        atStart.Hull(atEnd).Within(atEnd.Widened(vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds));

    /// <summary>Keeps the speeds whose absolute value lies in a range. False, with no change, if none does.</summary>
    public bool TryConfine(Interval absSpeedMps)
    {
        bool canBeForwards = Speed.Overlaps(absSpeedMps);
        bool canBeBackwards = Speed.Overlaps(absSpeedMps.Mirrored());
        Interval forwards = Speed.Within(absSpeedMps);
        Interval backwards = Speed.Within(absSpeedMps.Mirrored());
        Speed = (canBeForwards, canBeBackwards) switch
        {
            (true, true) => forwards.Hull(backwards),
            (true, false) => forwards,
            (false, true) => backwards,
            (false, false) => Speed,
        };
        return canBeForwards || canBeBackwards;
    }

    /// <summary>Starts again from a vehicle that stood so long ago, and can have reached this speed since.</summary>
    public void ResetToStandstill(double speedMps, double ageSeconds)
    {
        Speed = Interval.Around(0, speedMps);
        acceleration = Interval.Around(0, vehicle.MaxJerkMps3 * ageSeconds).Within(vehicle.AccelerationRange);
        ForgetPassages();
    }

    /// <summary>Ends a series of passages, so that no fit reaches across a break.</summary>
    public void ForgetPassages() => count = 0;

    /// <summary>
    /// Narrows the bounds by the passages of a cycle. False, with the bounds as they were, if the vehicle cannot have
    /// moved like that.
    /// </summary>
    public bool TryUpdate(ReadOnlySpan<Passage> fresh, double nowSeconds)
    {
        foreach (Passage passage in fresh)
        {
            Array.Copy(passages, 0, passages, 1, KeptPassages - 1);
            passages[0] = passage;
            count = Math.Min(count + 1, KeptPassages);
        }

        return count == 0 || (IsReachable(passages[0], nowSeconds) && TryIntersectFits(nowSeconds));
    }

    private static double ErrorMps(Passage passage) => (SpeedFit.Confidence * passage.SigmaMps) + passage.SystematicMps;

    /// <summary>
    /// Whether a passage, carried to the present, meets the bounds. The carried speed relies on the bounds' own
    /// acceleration, so it only tests the passage and must not narrow them.
    /// </summary>
    private bool IsReachable(Passage passage, double nowSeconds)
    {
        double age = nowSeconds - passage.Seconds;
        double error = ErrorMps(passage);
        Interval since = acceleration.Widened(vehicle.MaxJerkMps3 * age / 2).Within(vehicle.AccelerationRange);
        var carried = new Interval(
            passage.SpeedMps - error + (since.Min * age),
            passage.SpeedMps + error + (since.Max * age)
        );
        return carried.Overlaps(Speed);
    }

    private bool TryIntersectFits(double nowSeconds)
    {
        Passage newest = passages[0];
        double age = nowSeconds - newest.Seconds;
        Interval narrowest = Interval.Around(newest.SpeedMps, ErrorMps(newest) + (vehicle.MaxAccelerationMps2 * age));
        Interval commonSpeed = Speed.Within(narrowest);
        Interval commonAcceleration = acceleration;
        SpeedFit? mostAccurate = null;

        // At a crawl even the newest passage is old, and a fit may reach back twice as far as that.
        double oldestAge = Math.Max(LongestFitSeconds, 2 * age);
        foreach (int length in FitLengths)
        {
            if (length > count || nowSeconds - passages[length - 1].Seconds > oldestAge)
            {
                break;
            }

            if (SpeedFit.Through(passages.AsSpan(0, length), nowSeconds, vehicle.MaxJerkMps3) is not SpeedFit fit)
            {
                continue;
            }

            // A line that runs through zero says only that the vehicle may have stopped.
            bool passesStop = fit.Speed.Min * newest.SpeedMps < 0 || fit.Speed.Max * newest.SpeedMps < 0;
            Interval speed = passesStop ? fit.Speed.Hull(new Interval(0, 0)) : fit.Speed;
            if (!speed.Overlaps(commonSpeed) || !fit.Acceleration.Overlaps(commonAcceleration))
            {
                return false;
            }

            commonSpeed = commonSpeed.Within(speed);
            commonAcceleration = commonAcceleration.Within(fit.Acceleration);
            narrowest = speed.Width < narrowest.Width ? speed : narrowest;
            bool credible =
                Math.Abs(fit.Acceleration.Middle) < CredibleAccelerationFactor * vehicle.MaxAccelerationMps2;
            if (credible && (mostAccurate is not SpeedFit best || fit.UsualErrorMps < best.UsualErrorMps))
            {
                mostAccurate = fit;
            }
        }

        Likely = Estimate(mostAccurate, newest, nowSeconds);
        bool fitsDisagree = commonSpeed.Width < LeastAgreement * narrowest.Width;
        if (fitsDisagree)
        {
            Speed = Speed.Within(Interval.Around(narrowest.Middle, narrowest.Width));
        }
        else
        {
            Speed = commonSpeed;
            acceleration = commonAcceleration;
        }

        return true;
    }

    private Trajectory Estimate(SpeedFit? mostAccurate, Passage newest, double nowSeconds)
    {
        if (mostAccurate is not SpeedFit fit)
        {
            return Trajectory.Of(newest.Seconds, newest.SpeedMps, Likely.AccelerationMps2).At(nowSeconds);
        }

        int direction = Math.Sign(newest.SpeedMps);
        double accelerationMps2 = vehicle.AccelerationRange.Clamp(fit.Acceleration.Middle);
        return new Trajectory(nowSeconds, direction, direction * fit.Speed.Middle, direction * accelerationMps2);
    }
}
