using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>
/// Turns the two channels' readings into the unit's report: bounds that are true if either channel is right, and a
/// state. <see cref="Decide"/> is one cycle from top to bottom; docs/core/voter.md describes the design.
/// </summary>
internal sealed class ChannelVoter(VehicleLimits vehicle, VoterLimits limits)
{
    /// <summary>A speed that a channel has refused is reported for 3 s, so that a slow reader sees it.</summary>
    private const int RefusalReportCycles = 60;

    private readonly StateChart chart = new();
    private readonly ChannelSelector selector = new(limits);
    private readonly JumpGuard jumpGuard = new(vehicle);
    private readonly ClockUncertainty clock = new();
    private readonly PublishedSpeed speed = new(vehicle);
    private readonly PublishedAcceleration acceleration = new(vehicle);
    private readonly Estimator estimator = new();
    private readonly DistanceFusion fusion = new();
    private CrossCheck crossCheck = new();
    private TimeLimits timeLimits = new(limits);
    private EventAge lastRefusal;
    private Faults latchedFaults;
    private long sequence;
    private bool standstill;

    /// <summary>
    /// Leaves the safe state for a new start-up, if the last cycle proved a standstill. The distance counters run on.
    /// </summary>
    public bool TryReset()
    {
        if (!standstill || chart.State != UnitState.Safe)
        {
            return false;
        }

        chart.Apply(Trigger.Reset);
        crossCheck = new CrossCheck();
        timeLimits = new TimeLimits(limits);
        latchedFaults = Faults.None;
        return true;
    }

    /// <summary>The report of the next cycle. It never throws: a failure in here is the safe state.</summary>
    public OdometryReport Vote(ChannelReading a, ChannelReading b, Diagnosis diagnosis)
    {
        sequence++;
        lastRefusal = lastRefusal.Next(a.Implausible || b.Implausible);
        try
        {
            return Decide(a, b, diagnosis);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return ReportInternalError(a, b);
        }
    }

    private OdometryReport Decide(ChannelReading a, ChannelReading b, Diagnosis diagnosis)
    {
        // A clock fault that the jump guard has proven counts like one that a monitor has found.
        if (jumpGuard.ClockFaultProven)
        {
            latchedFaults |= Faults.SampleClock;
            double clockError = Math.Max(diagnosis.ClockError, ClockUncertainty.MaxClockError);
            diagnosis = diagnosis with { Reaction = Reaction.Safe, ClockError = clockError };
        }

        // 1. Which channels must the bounds cover?
        crossCheck.Compare(a, b);
        ChannelSelection selection = selector.Select(a, b, diagnosis, crossCheck.ChannelsDisagree);

        // 2. Can the clock that both channels share be trusted? This looks at the speed of the cycle before.
        jumpGuard.Update(a, b, diagnosis, selector.MagnetometersSeen, speed.BoundsMps);
        clock.Update(a, b, diagnosis, jumpGuard, speed.BoundsMps);
        selection = selection with { ClockError = Math.Max(diagnosis.ClockError, jumpGuard.ClockError) };

        // 3. The bounds on speed and acceleration.
        speed.Update(a, b, selection, diagnosis, jumpGuard, chart.State);
        bool bothCount = selection is { A: true, B: true, ClockError: 0 } && speed.RestsOnChannels;
        Interval accelerationMps2 = acceleration.Step(a, b, speed.BoundsMps, diagnosis, bothCount);
        standstill = b.Status == ChannelStatus.Standstill && speed.BoundsMps.Magnitude <= OdometryReport.StandstillMps;

        // 4. The state.
        Faults channelFaults = crossCheck.Faults | LostChannels(a, b);
        bool measured = (selection.A && a.IsLocked()) || (selection.B && b.BoundsSpeedFromSignal());
        bool healthy = channelFaults == Faults.None && NothingHasFailed(a, b, diagnosis);
        timeLimits.Count(chart.State, measured, healthy, standstill, diagnosis.Usable);

        // A limit that runs out in the safe state is not its cause.
        if (timeLimits.Exceeded && chart.State != UnitState.Safe)
        {
            latchedFaults |= Faults.TimeLimit;
        }

        chart.Apply(Classify(measured, healthy, diagnosis));

        // 5. The estimates and the distance counters. While the report is not valid, nobody needs narrow bounds.
        estimator.Update(a, b, speed.BoundsMps);
        DistanceCounters distance = fusion.Advance(
            a.Distance,
            b.Distance,
            selection,
            speed.TravelToCover(selection, diagnosis, clock),
            estimator.StepMetres,
            catchUpAtOnce: chart.State is UnitState.Startup or UnitState.Safe,
            speed.AccelerometerMarginMps * CycleSamples.CycleSeconds
        );

        var boundedSpeed = new BoundedSpeed(estimator.PublishedMps, speed.BoundsMps);
        return new OdometryReport(sequence, chart.State, boundedSpeed, distance, standstill)
        {
            AccelerationMps2 = estimator.AccelerationMps2,
            AccelerationBoundsMps2 = accelerationMps2,
            Faults = FaultsToReport(channelFaults),
            ChannelA = a,
            ChannelB = b,
        };
    }

    private static bool NothingHasFailed(ChannelReading a, ChannelReading b, Diagnosis diagnosis) =>
        diagnosis is { Usable: Sensors.All, Reaction: Reaction.Report } && !a.HasFailed() && !b.HasFailed();

    private Faults LostChannels(ChannelReading a, ChannelReading b)
    {
        // Below the coils' range channel A has no lock. It does its job if it confirms that the vehicle is slow.
        bool aContributes =
            a.Status == ChannelStatus.Slow ? a.WidestBoundsMps().Overlaps(b.WidestBoundsMps()) : selector.CoilsSeen;
        Faults lostA = aContributes ? Faults.None : Faults.ChannelALost;
        Faults lostB = selector.MagnetometersSeen ? Faults.None : Faults.ChannelBLost;
        return lostA | lostB;
    }

    private Trigger Classify(bool measured, bool healthy, Diagnosis diagnosis)
    {
        if (timeLimits.Exceeded || diagnosis.Reaction == Reaction.Safe || crossCheck.Mode == CrossCheckMode.Lasting)
        {
            return Trigger.Failure;
        }

        if (!measured || (chart.State == UnitState.Startup && !MayLeaveStartup()))
        {
            return Trigger.NoMeasurement;
        }

        return healthy ? Trigger.Agreement : Trigger.OneChannel;
    }

    private bool MayLeaveStartup()
    {
        bool boundsSaySomething = speed.BoundsMps.Width < vehicle.SpeedRange.Width;
        return timeLimits.SelfTestOver && !crossCheck.ChannelsDisagree && boundsSaySomething;
    }

    private Faults FaultsToReport(Faults channelFaults)
    {
        Faults refusal = lastRefusal.IsAtMost(RefusalReportCycles - 1) ? Faults.ImplausibleMotion : Faults.None;

        // During start-up a channel without a lock is not lost: it is still searching.
        Faults channels = chart.State == UnitState.Startup ? Faults.None : channelFaults;
        return latchedFaults | refusal | channels;
    }

    /// <summary>Nothing is known about this cycle, so the vehicle may have run at its top speed either way.</summary>
    private OdometryReport ReportInternalError(ChannelReading a, ChannelReading b)
    {
        chart.Apply(Trigger.Failure);
        latchedFaults |= Faults.InternalError;
        standstill = false;
        speed.WidenToVehicleRange();
        Interval travel = Interval.Around(0, vehicle.MaxSpeedMps * CycleSamples.CycleSeconds);
        DistanceCounters distance = fusion.Advance(
            a.Distance,
            b.Distance,
            ChannelSelection.Neither,
            travel,
            stepMetres: 0,
            catchUpAtOnce: true
        );
        return new OdometryReport(sequence, UnitState.Safe, new BoundedSpeed(0, speed.BoundsMps), distance, standstill)
        {
            AccelerationBoundsMps2 = acceleration.Step(a, b, speed.BoundsMps, default, bothChannelsCount: false),
            Faults = latchedFaults,
        };
    }
}
