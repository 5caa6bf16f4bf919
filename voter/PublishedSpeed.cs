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

    /// <summary>Whether the bounds come from the selected channels alone.</summary>
    public bool RestsOnChannels => predictionMps is null;

    /// <summary>How far a fault of its accelerometer could put a lone channel's bounds off.</summary>
    public double AccelerometerMarginMps { get; private set; }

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
        predictionMps = clockIsWrong || noChannel ? PredictFromLastCycle(a, b, diagnosis) : jumpGuard.ReachableMps;

        Interval fromA = BoundsToCover(a, b, selection);
        Interval fromB = BoundsToCover(b, a, selection);
        AccelerometerMarginMps = selection.Unchecked ? MarginOf(selection.A ? a : b, selection.A ? b : a) : 0;

        // Without a prediction at least one channel is selected, so there is always an interval to begin with.
        BoundsMps = predictionMps ?? (selection.A ? fromA : fromB);
        CoverIf(selection.A, fromA);
        CoverIf(selection.B, fromB);
        CoverIf(selection.MirroredB, b.PairBoundsMps().Inflated(selection.Margin).Mirrored());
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

    private static Interval BoundsToCover(ChannelReading reading, ChannelReading other, ChannelSelection selection)
    {
        // A line through false passages outlasts them, and can run off while the field already proves a stop.
        if (selection.InDisagreement)
        {
            return reading.WidestBoundsMps().Inflated(selection.Margin);
        }

        if (!selection.Unchecked || !reading.IsCarried())
        {
            return reading.Speed.BoundsMps.Inflated(selection.Margin);
        }

        return LoneChannel
            .DespiteDrift(reading, selection.Drift)
            .Hull(LoneChannel.DespiteAccelerometer(reading, other))
            .Inflated(selection.ClockError);
    }

    private static double MarginOf(ChannelReading lone, ChannelReading other)
    {
        // At a standstill the field alone holds the distance.
        if (lone.Status == ChannelStatus.Standstill)
        {
            return 0;
        }

        Interval own = lone.Speed.BoundsMps;
        Interval covered = LoneChannel.DespiteAccelerometer(lone, other);
        return Math.Max(own.Min - covered.Min, covered.Max - own.Max);
    }

    private static double LongestCycleSeconds(Diagnosis diagnosis) =>
        CycleSamples.CycleSeconds + diagnosis.SampleGapSeconds;

    private static Interval Travel(Interval speedMps, double seconds) =>
        new(speedMps.Min * seconds, speedMps.Max * seconds);

    private Interval PredictFromLastCycle(ChannelReading a, ChannelReading b, Diagnosis diagnosis)
    {
        double changeMps =
            Readings.MaxAccelerationMps2(a, b, vehicle) * LongestCycleSeconds(diagnosis) * (1 + diagnosis.ClockError);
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
