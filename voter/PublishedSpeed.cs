using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// The speed interval that the unit publishes. It is the smallest one that covers each selected channel, and a
/// prediction from the vehicle's limits whenever the channels alone cannot be relied on.
/// </summary>
internal sealed class PublishedSpeed(VehicleLimits vehicle)
{
    /// <summary>The prediction that is part of this cycle's bounds, if there is one.</summary>
    private Interval? predictionMps;

    public Interval BoundsMps { get; private set; } = vehicle.SpeedRange;

    public void WidenToVehicleRange() => BoundsMps = vehicle.SpeedRange;

    public void Update(
        ChannelReading a,
        ChannelReading b,
        ChannelSelection selection,
        Diagnosis diagnosis,
        JumpGuard jumpGuard,
        UnitState state
    )
    {
        // On a wrong clock the vehicle's limits no longer hold in the channels' time, and so neither do their bounds.
        bool clockIsWrong = jumpGuard.ClockFaultProven || (diagnosis.ClockError > 0 && state == UnitState.Safe);
        bool noChannel = !selection.A && !selection.B;
        predictionMps = clockIsWrong || noChannel ? PredictFromLastCycle(diagnosis) : jumpGuard.ReachableMps;

        Interval fromA = a.Speed.BoundsMps.Inflated(selection.Margin);
        Interval fromB = b.Speed.BoundsMps.Inflated(selection.Margin);

        // Without a prediction at least one channel is selected, so there is always an interval to begin with.
        BoundsMps = predictionMps ?? (selection.A ? fromA : fromB);
        CoverIf(selection.A, fromA);
        CoverIf(selection.B, fromB);
        CoverIf(selection.MirroredB, fromB.Mirrored());
    }

    /// <summary>
    /// The travel of this cycle that the distance bounds must cover besides the selected channels' counters. It is
    /// null where those counters are enough: there is no prediction, and the clock is trusted.
    /// </summary>
    public Interval? TravelToCover(ChannelSelection selection, Diagnosis diagnosis, ClockUncertainty clock)
    {
        if (predictionMps is null && !clock.CycleLengthUncertain && clock.UnseenMetres == 0)
        {
            return null;
        }

        // A sample gap may have hidden anything from no time at all to its longest.
        Interval speedMps = predictionMps ?? BoundsMps;
        Interval withoutGap = Travel(speedMps, CycleSamples.CycleSeconds);
        Interval withGap = Travel(speedMps, LongestCycleSeconds(diagnosis));

        double margin = clock.CycleLengthUncertain
            ? Math.Max(selection.Margin, ClockUncertainty.MaxClockError)
            : selection.Margin;
        return withoutGap.Hull(withGap).Inflated(margin).Widened(clock.UnseenMetres);
    }

    private static double LongestCycleSeconds(Diagnosis diagnosis) =>
        CycleSamples.CycleSeconds + diagnosis.SampleGapSeconds;

    private static Interval Travel(Interval speedMps, double seconds) =>
        new(speedMps.Min * seconds, speedMps.Max * seconds);

    private Interval PredictFromLastCycle(Diagnosis diagnosis)
    {
        double changeMps = vehicle.MaxAccelerationMps2 * LongestCycleSeconds(diagnosis) * (1 + diagnosis.ClockError);
        return BoundsMps.Widened(changeMps).Within(vehicle.SpeedRange);
    }

    private void CoverIf(bool selected, Interval speedMps)
    {
        if (selected)
        {
            BoundsMps = BoundsMps.Hull(speedMps);
        }
    }
}
