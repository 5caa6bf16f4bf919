using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>Turns two channel readings into the unit's report: an interval that is true if either channel is right, and a state.</summary>
internal sealed class ChannelVoter(VehicleLimits vehicle, VoterLimits limits)
{
    /// <summary>The monitors have seen enough of the signals after 2.5 s to object to a copied sensor or a wrong clock.</summary>
    public const int SelfTestCycles = 50;

    /// <summary>A refused speed is reported for 3 s, so that a slow reader sees it.</summary>
    public const int RefusalCycles = 60;

    private readonly StateChart chart = new();
    private readonly Panel panel = new(limits);
    private readonly JumpGuard jumps = new(vehicle);
    private readonly DistanceFusion fusion = new();
    private readonly Estimator estimator = new();
    private CrossCheck check = new();
    private Interval speed = vehicle.SpeedRange;
    private DistanceCounters distance;
    private Faults held;
    private long sequence,
        refusalShownUntil,
        startupCycles,
        bridgedCycles,
        degradedCycles;
    private bool atRest;

    /// <summary>Leaves the safe state for a new start-up, if the last cycle proved a standstill. The distance counters run on.</summary>
    public bool TryReset()
    {
        if (!atRest || chart.State != UnitState.Safe)
        {
            return false;
        }

        chart.Apply(Trigger.Reset);
        (check, held, startupCycles, bridgedCycles, degradedCycles) = (new CrossCheck(), Faults.None, 0, 0, 0);
        return true;
    }

    /// <summary>The report of the next cycle. It never throws: a failure in here is the safe state.</summary>
    public OdometryReport Vote(ChannelReading a, ChannelReading b, Diagnosis diagnosis)
    {
        sequence++;
        try
        {
            return Decide(a, b, diagnosis);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            chart.Apply(Trigger.Failure);
            (speed, atRest, held) = (vehicle.SpeedRange, false, held | Faults.InternalError);
            Interval way = Interval.Around(0, vehicle.MaxSpeedMps * CycleSamples.CycleSeconds);
            distance = fusion.Advance(a.Distance, b.Distance, default, way, 0, payNow: true);
            return new OdometryReport(sequence, UnitState.Safe, new BoundedSpeed(0, speed), distance, atRest)
            {
                Faults = held,
            };
        }
    }

    private OdometryReport Decide(ChannelReading a, ChannelReading b, Diagnosis diagnosis)
    {
        if (jumps.Proven)
        {
            (diagnosis, held) = (
                diagnosis with
                {
                    Reaction = Reaction.Safe,
                    ClockError = Math.Max(diagnosis.ClockError, JumpGuard.ClockDoubt),
                },
                held | Faults.SampleClock
            );
        }

        check.Compare(a, b);
        Seats seats = panel.Seat(a, b, diagnosis, distrust: (check.Current | check.Lasting) != Faults.None);
        seats = seats with { Margin = seats.Margin + diagnosis.ClockError };
        Interval? predictedWay = Bound(a, b, seats, diagnosis);
        atRest = b.Status == ChannelStatus.Standstill && speed.Magnitude <= OdometryReport.StandstillMps;

        bool confirms =
            a.Status == ChannelStatus.Slow ? a.Speed.BoundsMps.Overlaps(b.Speed.BoundsMps) : panel.CoilsSeen;
        Faults faults =
            check.Current
            | check.Lasting
            | (confirms ? Faults.None : Faults.ChannelALost)
            | (panel.FieldSeen ? Faults.None : Faults.ChannelBLost);
        bool sound =
            faults == Faults.None
            && diagnosis is { Usable: Sensors.All, Reaction: Reaction.Report }
            && a.Status != ChannelStatus.Failed
            && b.Status != ChannelStatus.Failed;
        bool measured = (seats.A && a.Status == ChannelStatus.Measuring) || (seats.B && Panel.Bounds(b));
        chart.Apply(Classify(measured, sound, diagnosis));

        refusalShownUntil = a.Implausible || b.Implausible ? sequence + RefusalCycles : refusalShownUntil;
        estimator.Update(a, b, speed);
        distance = fusion.Advance(
            a.Distance,
            b.Distance,
            seats,
            predictedWay,
            estimator.StepMetres,
            payNow: chart.State is UnitState.Startup or UnitState.Safe
        );
        return new OdometryReport(sequence, chart.State, new BoundedSpeed(estimator.SpeedMps, speed), distance, atRest)
        {
            AccelerationMps2 = estimator.AccelerationMps2,
            Faults =
                held
                | (sequence < refusalShownUntil ? Faults.ImplausibleMotion : Faults.None)
                | (chart.State == UnitState.Startup ? Faults.None : faults),
            ChannelA = a,
            ChannelB = b,
        };
    }

    /// <summary>Sets the published speed interval. Returns the way of this cycle where a prediction is part of it.</summary>
    private Interval? Bound(ChannelReading a, ChannelReading b, Seats seats, Diagnosis diagnosis)
    {
        double seconds = CycleSamples.CycleSeconds + diagnosis.SampleGapSeconds;

        Interval? predicted = jumps.Step(a, b, diagnosis, panel.FieldSeen, speed);
        double clockDoubt = jumps.DoubtsTime ? Math.Max(seats.Margin, JumpGuard.ClockDoubt) : seats.Margin;

        // On a wrong clock the vehicle's limits no longer hold in the channels' time, and so neither do their bounds.
        if ((!seats.A && !seats.B) || jumps.Proven || (diagnosis.ClockError > 0 && chart.State == UnitState.Safe))
        {
            predicted = speed
                .Widened(vehicle.MaxAccelerationMps2 * seconds * (1 + diagnosis.ClockError))
                .Within(vehicle.SpeedRange);
        }

        Interval fromA = a.Speed.BoundsMps.Inflated(seats.Margin),
            fromB = b.Speed.BoundsMps.Inflated(seats.Margin);
        speed = predicted ?? (seats.A ? fromA : fromB);
        speed = seats.A ? speed.Hull(fromA) : speed;
        speed = seats.B ? speed.Hull(fromB) : speed;
        speed = seats.MirroredB ? speed.Hull(fromB.Mirrored()) : speed;
        if (predicted is null && jumps is { DoubtsTime: false, UnseenMetres: 0 })
        {
            return null;
        }

        Interval reach = predicted ?? speed;

        // A splice may have hidden anything from no time at all to its longest, and a doubted clock stretches the cycle itself.
        var way = new Interval(reach.Min * CycleSamples.CycleSeconds, reach.Max * CycleSamples.CycleSeconds);
        return way.Hull(new Interval(reach.Min * seconds, reach.Max * seconds))
            .Inflated(clockDoubt)
            .Widened(jumps.UnseenMetres);
    }

    private Trigger Classify(bool measured, bool sound, Diagnosis diagnosis)
    {
        bool starting = chart.State == UnitState.Startup;

        // Before the first lock there is nothing to bridge, and the unit waits for as long as it has a sensor.
        bridgedCycles = measured || (starting && diagnosis.Usable != Sensors.None) ? 0 : bridgedCycles + 1;
        degradedCycles =
            starting || (measured && sound && !atRest) ? 0
            : atRest ? degradedCycles
            : degradedCycles + 1;
        if (
            bridgedCycles > limits.BridgingSeconds * CycleSamples.CyclesPerSecond
            || degradedCycles > limits.DegradedSeconds * CycleSamples.CyclesPerSecond
        )
        {
            held |= chart.State == UnitState.Safe ? Faults.None : Faults.TimeLimit;
            return Trigger.Failure;
        }

        if (diagnosis.Reaction == Reaction.Safe || check.Lasting != Faults.None)
        {
            return Trigger.Failure;
        }

        bool ready =
            !starting
            || (
                ++startupCycles >= SelfTestCycles
                && check.Current == Faults.None
                && speed.Width < vehicle.SpeedRange.Width
            );
        return !measured || !ready ? Trigger.NoMeasurement
            : sound ? Trigger.Agreement
            : Trigger.OneChannel;
    }
}
