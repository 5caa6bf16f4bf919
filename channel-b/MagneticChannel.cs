using Odometry.ChannelB.Bounds;
using Odometry.ChannelB.Inertial;
using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;
using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB;

/// <summary>
/// Channel B. In each cycle the speed bounds first widen by what the vehicle can do, and three methods then narrow
/// them. The magnetic lock gives speed, direction and scale from the magnetometers alone. Without a lock the sleeper
/// frequency carries the speed on. Below the range of both, the coils and the field bound the speed or prove a
/// standstill. An accelerometer, if there is one, gives narrower bounds from the same observations.
/// docs/core/channel-b.md is the guide to these files.
/// </summary>
internal sealed class MagneticChannel
{
    /// <summary>
    /// The first bounds replace the vehicle's whole speed range, which takes back many metres. For this long the
    /// counters catch up at once, so that the run starts with its resolution free.
    /// </summary>
    private const double PowerUpCatchUpSeconds = 1;

    /// <summary>
    /// A match below this speed is taken for a start, whose first metres were only estimated. Empirical.
    /// </summary>
    private const double StartMps = 4;

    private readonly PresentLimits vehicle;
    private readonly Magnetometer front;
    private readonly Magnetometer rear;
    private readonly SpeedBounds bounds;
    private readonly DistanceCounter distance = new();
    private readonly DeadReckoning deadReckoning = new();
    private readonly MagneticMethod field;
    private readonly SleeperMethod sleepers;
    private readonly LowSpeedMethod lowSpeed;
    private readonly LowSpeedCrossCheck crossCheck = new();

    /// <summary>Null unless the channel has an accelerometer.</summary>
    private readonly InertialMethod? inertial;
    private Interval reportedMps;

    /// <summary>When a method first narrowed the speed bounds; null until one has.</summary>
    private double? firstBoundedSeconds;

    public MagneticChannel(
        double sampleRateHz,
        EddySettings? eddy,
        MagneticSettings? magnetic,
        VehicleLimits limits,
        Interval pitchMetres,
        InertialSettings? accelerometer = null,
        TrackLimits? track = null
    )
    {
        vehicle = new PresentLimits(limits);
        reportedMps = vehicle.SpeedRange;
        MagneticSettings settings = magnetic ?? new MagneticSettings();
        front = new Magnetometer(sampleRateHz, settings);
        rear = new Magnetometer(sampleRateHz, settings, isRear: true);
        if (accelerometer is not null)
        {
            inertial = new InertialMethod(
                sampleRateHz,
                front,
                rear,
                settings,
                accelerometer,
                track ?? new TrackLimits(),
                vehicle
            );
        }

        bounds = new SpeedBounds(vehicle);
        lowSpeed = new LowSpeedMethod(
            sampleRateHz,
            new FieldHistory(front, rear),
            eddy,
            magnetic,
            vehicle,
            pitchMetres
        );
        field = new MagneticMethod(new FieldProfile(front, rear), settings, vehicle, bounds, inertial, lowSpeed);
        sleepers = new SleeperMethod(sampleRateHz, eddy ?? new EddySettings(), vehicle, pitchMetres, bounds);
    }

    public ChannelReading Step(CycleSamples samples)
    {
        double now = samples.EndSeconds;
        Store(samples);
        bounds.Predict(CycleSamples.CycleSeconds);
        Interval gapMetres = bounds.PredictOverGap(samples.SampleGapSeconds);

        lowSpeed.Step(samples, bounds.Speed, field.HasLock);
        bool fieldIsOwn = FieldCanShowOwnMotion(samples);
        if (fieldIsOwn)
        {
            field.Step(samples, lowSpeed.Bound);
        }
        else
        {
            field.Suspend();
        }

        sleepers.Step(samples, lowSpeed.CoilsSilent, field.RelativeUncertainty);
        LowSpeedBound? slow = ApplyLowSpeedBound(now);
        Basis basis = ApplyBestMethod(samples, slow);
        if (basis.Status != ChannelStatus.Predicting)
        {
            firstBoundedSeconds ??= now;
        }

        deadReckoning.Observe(now, measured: basis.Quality > 0, lowSpeed.AtStop, field.HasLock);
        bounds.Likely = deadReckoning.Estimate(bounds.Likely.At(now), slow, lowSpeed.AtStop);

        BoundedSpeed byLimits = BoundedSpeed.Clamped(bounds.Likely.SpeedMps, bounds.Speed);
        inertial?.FollowLock(field.HasLock);
        ReadOnlySpan<Passage> passages = inertial is null
            ? field.Passages
            : inertial.ChoosePassages(now, field.Passages, fieldIsOwn);
        BoundedSpeed speed = inertial?.Step(now, passages, lowSpeed, byLimits) ?? byLimits;
        bool carried = inertial is { Carries: true };

        Interval duringCycle = bounds.DuringCycle(reportedMps, speed.BoundsMps);
        reportedMps = speed.BoundsMps;
        distance.BeginCycle(samples.Sequence, duringCycle, carried ? speed.EstimateMps : bounds.Likely.SpeedMps);
        distance.AddUnmeasured(gapMetres.Widened(lowSpeed.ReleasedCreepMetres));
        CorrectDistance(now, basis.Status, slow, passages);
        bool poweringUp = firstBoundedSeconds is not double first || now < first + PowerUpCatchUpSeconds;
        return new ChannelReading(
            carried && StandsBesideForeignField(speed) ? ChannelStatus.Standstill : basis.Status,
            speed,
            inertial is { Carries: true } ? inertial.AccelerationMps2 : bounds.Likely.AccelerationMps2,
            distance.EndCycle(CreepMetres(), catchUpNow: poweringUp),
            basis.RestsOn,
            basis.Quality
        )
        {
            Implausible = field.Implausible,
            Inertial = inertial?.Reading ?? default,
        };
    }

    /// <summary>
    /// With an accelerometer a standstill outlasts a disturbance of the field. Its allowance is made from the start,
    /// so that the distance bounds need not grow while the vehicle stands.
    /// </summary>
    private double CreepMetres() =>
        inertial is not null && lowSpeed.AtStop
            ? Math.Max(lowSpeed.CreepMetres, StandstillProof.DisturbedCreepMetres)
            : lowSpeed.CreepMetres;

    /// <summary>The field shows the vehicle at its stop, and the accelerometer that it is not starting.</summary>
    private bool StandsBesideForeignField(BoundedSpeed carried) =>
        lowSpeed.Standstill == StandstillState.InPlace && carried.BoundsMps.Magnitude <= OdometryReport.StandstillMps;

    /// <summary>A cycle with a sample gap is stored as unusable, so that no window reaches across the gap.</summary>
    private void Store(CycleSamples samples)
    {
        Sensors unbroken = samples.SampleGapSeconds > 0 ? Sensors.None : samples.Usable;
        front.Append(samples[SensorRow.FrontMagnetometer], unbroken.HasFlag(Sensors.FrontMagnetometer));
        rear.Append(samples[SensorRow.RearMagnetometer], unbroken.HasFlag(Sensors.RearMagnetometer));
        sleepers.Store(samples, unbroken);
        inertial?.Store(samples, reportedMps);
    }

    private bool FieldCanShowOwnMotion(CycleSamples samples)
    {
        bool signalBroken = !samples.Usable.HasFlag(Sensors.Magnetometers) || samples.SampleGapSeconds > 0;

        // With silent coils and no history, a field that races past is more likely a train on the next track.
        bool mayBeTrainAtPowerUp = lowSpeed.CoilsSilent && firstBoundedSeconds is null;
        return !signalBroken && !lowSpeed.AtStop && !lowSpeed.FieldIsForeign && !mayBeTrainAtPowerUp;
    }

    /// <summary>Narrows the speed bounds to the low-speed bound and returns it; null if none applies.</summary>
    private LowSpeedBound? ApplyLowSpeedBound(double now)
    {
        LowSpeedBound? checkedBound = crossCheck.Step(
            now,
            lowSpeed.Bound,
            bounds.Likely.AbsSpeedMps,
            field.HasLock,
            sleepers.HasLine
        );
        if (checkedBound is not LowSpeedBound bound)
        {
            return null;
        }

        return bounds.TryConfine(new Interval(0, bound.MaxNowMps(vehicle))) ? bound : null;
    }

    /// <summary>
    /// Chooses the cycle's status, strongest evidence first. A lock or a low speed is already applied.
    /// </summary>
    private Basis ApplyBestMethod(CycleSamples samples, LowSpeedBound? slow)
    {
        // Beside a foreign field an accelerometer shows a start more surely than what is left of the rail's field.
        bool leftToAccelerometer = inertial is not null && lowSpeed.Standstill == StandstillState.InPlace;
        if (lowSpeed.HiddenStart is HiddenStart hidden && !leftToAccelerometer)
        {
            (double speedMps, double seconds) = hidden.AtLimits(vehicle);
            bounds.ResetToStandstill(speedMps, seconds);
            bounds.Likely = new Trajectory(samples.EndSeconds, bounds.Likely.DirectionOrForwards, 0, 0);
            return new Basis(ChannelStatus.Standstill, samples.Usable & Sensors.Magnetometers, Quality: 1);
        }

        if (field.Measuring)
        {
            return new Basis(ChannelStatus.Measuring, Sensors.Magnetometers, field.Quality);
        }

        if (slow is not null)
        {
            // A candidate that fits the bound gives an unverified estimate, which a quality above 0 marks.
            return new Basis(ChannelStatus.Slow, samples.Usable, field.MatchesBelow(slow) ? field.Quality : 0);
        }

        if (sleepers.NarrowBounds(samples.EndSeconds) is double quality)
        {
            return new Basis(ChannelStatus.Coarse, samples.Usable & Sensors.Coils, quality);
        }

        return new Basis(ChannelStatus.Predicting, Sensors.None, Quality: 0);
    }

    /// <summary>Every method looks back in time, so this cycle's results also correct the cycles before it.</summary>
    private void CorrectDistance(double now, ChannelStatus status, LowSpeedBound? slow, ReadOnlySpan<Passage> passages)
    {
        if (lowSpeed.AtStop)
        {
            double stoodSeconds = status == ChannelStatus.Standstill ? lowSpeed.SteadySeconds : 0;
            distance.Confine(now - stoodSeconds, now, new Interval(0, 0));
        }
        else if (slow is LowSpeedBound bound)
        {
            double then = now - LowSpeedBound.AgeSeconds;
            distance.Confine(then, then, Interval.Around(0, bound.PassedAtMps));
        }

        // An accelerometer has already given the first metres of a start.
        bool carried = inertial is { Carries: true };
        if (!carried && field.MatchesBelow(lowSpeed.Bound) && field.Trajectory.AbsSpeedMps < StartMps)
        {
            distance.ReviseEstimates(field.Trajectory, field.KnownMetres);
        }

        foreach (Passage passage in passages)
        {
            distance.ApplyPassage(
                passage,
                inertial?.AccelerationDuring(passage, now) ?? field.Trajectory.AccelerationMps2
            );
        }

        if (status == ChannelStatus.Coarse)
        {
            sleepers.CountInto(distance);
        }
    }

    /// <summary>What the speed bounds of one cycle are based on.</summary>
    private readonly record struct Basis(ChannelStatus Status, Sensors RestsOn, double Quality);
}
