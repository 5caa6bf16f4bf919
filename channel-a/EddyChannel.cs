using Odometry.ChannelA.Inertial;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Channel A: speed and distance from the time that the rail takes to pass from one eddy-current coil to the other.
/// This class runs the cycle. It alone joins the lock, which measures, to the speed bounds and the distance counter,
/// which make the safety claim. docs/core/channel-a.md gives a reading order and draws the states.
/// </summary>
internal sealed class EddyChannel
{
    /// <summary>
    /// The speed of a new lock may lie this share outside the speed bounds, because it is extrapolated to the present
    /// with a noisy acceleration. An empirical margin; the lock's transits are checked without it.
    /// </summary>
    private const double NewLockTolerance = 0.05;

    private readonly CoilPair coils;
    private readonly SpeedThresholds speeds;
    private readonly RailLock railLock;
    private readonly SidePeakWatch sidePeakWatch;
    private readonly LockProof proof;
    private readonly Acquisition acquisition;
    private readonly LongMatch longMatch;
    private readonly LongAcquisition longAcquisition;
    private readonly FadeAcceptance fade;
    private readonly SpeedEstimate estimate = new();
    private readonly SpeedBounds bounds;
    private readonly DistanceCounter distance = new();

    /// <summary>Null unless the channel has an accelerometer.</summary>
    private readonly InertialBounds? inertial;

    /// <summary>Coils near half a pitch apart have a side peak at the same speed in the other direction.</summary>
    private readonly bool firstMatchShowsDirection;
    private Interval reportedMps;

    public EddyChannel(
        double sampleRateHz,
        EddySettings eddy,
        VehicleLimits limits,
        Interval pitchMetres,
        InertialSettings? accelerometer = null,
        TrackLimits? track = null
    )
    {
        var vehicle = new PresentLimits(limits);
        reportedMps = vehicle.SpeedRange;
        if (accelerometer is not null)
        {
            inertial = new InertialBounds(sampleRateHz, eddy, accelerometer, track ?? new TrackLimits(), vehicle);
        }

        coils = new CoilPair(sampleRateHz, eddy.HighpassHz, eddy.RearDelaySeconds);
        speeds = new SpeedThresholds(eddy, vehicle, pitchMetres);
        bounds = new SpeedBounds(vehicle);
        fade = new FadeAcceptance(coils, speeds, vehicle);

        var noise = new NoiseMemory();
        var tracker = new DelayTracker(coils.Window, eddy, vehicle);
        var sidePeaks = new SidePeakCheck(coils.Window, eddy, pitchMetres);
        var search = new PeakSearch(coils.Window, tracker, sidePeaks, eddy, vehicle);
        sidePeakWatch = new SidePeakWatch(sidePeaks);
        longMatch = new LongMatch(coils, tracker, speeds, eddy, vehicle);
        longAcquisition = new LongAcquisition(search, longMatch, sidePeaks, speeds, eddy, pitchMetres);
        railLock = new RailLock(coils, tracker, longMatch, sidePeakWatch, noise, speeds, eddy);
        proof = new LockProof(sidePeaks.MainPeakIsNearest);
        firstMatchShowsDirection = sidePeaks.MainPeakIsNearest;
        acquisition = new Acquisition(coils, search, tracker, proof, fade, noise, speeds);
    }

    public ChannelReading Step(CycleSamples samples)
    {
        double now = samples.EndSeconds;
        inertial?.BeginCycle(samples, reportedMps);
        coils.Append(samples);
        coils.Balance.Step(coils.Front, coils.Rear, railLock.IsLocked);
        Predict(samples.SampleGapSeconds);

        MatchOutcome outcome = MatchOutcome.NoMatch;
        if (railLock.IsLocked)
        {
            outcome = Track(samples.Sequence, now);
            railLock.Advance(outcome, estimate.AgeSeconds(now));
            if (!railLock.IsLocked)
            {
                distance.CloseRun();
            }
        }
        else if (sidePeakWatch.AwaitsEvidence(estimate.AgeSeconds(now)))
        {
            outcome = WatchEndedLock(samples.Sequence);
        }

        RememberLockForNextProof();
        fade.Step(railLock.IsLocked, bounds.SpeedMps, estimate, now);
        if (fade.ShowsSlow)
        {
            bounds.Limit(speeds.FadedLimitMps);
        }

        estimate.Advance(railLock.IsLocked, coils.EitherSilent);

        // A refusal must reach the voter, so no new lock may replace it in the same cycle.
        bool maySearch = !railLock.IsLocked && outcome != MatchOutcome.Implausible;
        if (maySearch && coils.CanCorrelate)
        {
            outcome = Seek(samples.Sequence, now);
            railLock.Advance(outcome, estimate.AgeSeconds(now));
        }

        return Report(samples, outcome);
    }

    /// <summary>
    /// The correlator alone, for commissioning: the best main peak of this cycle, with no lock and no limit but the top
    /// speed. An instance serves either this method or <see cref="Step"/>.
    /// </summary>
    public MethodReading Measure(CycleSamples samples)
    {
        coils.Append(samples);
        return acquisition.FindUnproven() is { } peak
            ? new MethodReading(peak.Motion.SpeedMps, peak.Correlation)
            : default;
    }

    /// <summary>Widens the bounds for the time of this cycle, and for any time that a sample gap has hidden.</summary>
    private void Predict(double sampleGapSeconds)
    {
        bounds.Predict(CycleSamples.CycleSeconds);
        if (sampleGapSeconds > 0)
        {
            Interval before = bounds.SpeedMps;
            bounds.Predict(sampleGapSeconds);
            Interval duringGap = before.Hull(bounds.SpeedMps);
            distance.AddSampleGap(new Interval(duringGap.Min * sampleGapSeconds, duringGap.Max * sampleGapSeconds));
        }
    }

    /// <summary>Follows the rail under a lock, and narrows the speed bounds by what is new.</summary>
    private MatchOutcome Track(long sequence, double now)
    {
        if (!coils.Trusted)
        {
            return MatchOutcome.SamplesUnusable;
        }

        if (!railLock.TryTrack(estimate.Motion, sequence))
        {
            return MatchOutcome.NoMatch;
        }

        if (!TryAddTransits(now) || sidePeakWatch.IsOnSidePeak)
        {
            return MatchOutcome.Implausible;
        }

        if (sidePeakWatch.IsInDoubt)
        {
            return MatchOutcome.Doubted;
        }

        return bounds.Fit(now, estimate.Motion) is { } fitted ? Accept(fitted, now) : MatchOutcome.Implausible;
    }

    /// <summary>Goes on checking along the estimate, to learn whether the last lock was on a side peak.</summary>
    private MatchOutcome WatchEndedLock(long sequence)
    {
        if (!coils.Trusted)
        {
            sidePeakWatch.Restart();
            return MatchOutcome.SamplesUnusable;
        }

        sidePeakWatch.Step(estimate.Motion.At(coils.Window.NewestSeconds), sequence);
        return sidePeakWatch.IsOnSidePeak ? MatchOutcome.Implausible : MatchOutcome.NoMatch;
    }

    /// <summary>Tries to take up the last lock again, and failing that runs one of the two searches.</summary>
    private MatchOutcome Seek(long sequence, double now)
    {
        bool searchesLong = acquisition.YieldsToLongSearch(sequence, now, estimate.AgeSeconds(now));
        bool foundLong =
            (
                railLock.MayResume
                && longAcquisition.TryResume(estimate.Motion.At(coils.Window.NewestSeconds), bounds.SpeedMps)
            ) || (searchesLong && longAcquisition.TrySearch(now, bounds.SpeedMps));
        if (foundLong && railLock.TryBeginLong())
        {
            return AdmitLock(longMatch.Motion, now);
        }

        return !searchesLong && acquisition.IsDue(sequence, now, estimate.AgeSeconds(now))
            ? Acquire(now)
            : MatchOutcome.NoMatch;
    }

    /// <summary>Searches for a lock. Short of one, a vehicle that is moving off may get a provisional speed.</summary>
    private MatchOutcome Acquire(double now)
    {
        Candidate? candidate = acquisition.Search(now, bounds.SpeedMps);
        if (candidate is { ReadyToLock: true } ready)
        {
            railLock.Begin(ready.WindowMetres);
            return AdmitLock(ready.Peak.Motion, now);
        }

        if (
            estimate.State == StartState.MovingOff
            && acquisition.FindProvisional(candidate, bounds.SpeedMps) is { } peak
        )
        {
            estimate.SetProvisional(peak, now);
        }

        return MatchOutcome.NoMatch;
    }

    private MatchOutcome AdmitLock(Motion motion, double now)
    {
        bounds.ForgetTransits();
        bool reachable = TryAddTransits(now) && bounds.SpeedMps.Inflated(NewLockTolerance).Contains(motion.SpeedMps);
        if (!reachable || bounds.Fit(now, motion) is null)
        {
            return MatchOutcome.Implausible;
        }

        // The tracker has fitted speed and acceleration over the whole window, so its motion is the first estimate.
        return Accept(motion, now);
    }

    /// <summary>Hands the lock's new transits to the bounds. False if the vehicle cannot have made one.</summary>
    private bool TryAddTransits(double now)
    {
        foreach (Transit transit in railLock.NewTransits)
        {
            if (!bounds.Admits(transit, now))
            {
                return false;
            }

            bounds.Add(transit);
        }

        return true;
    }

    private MatchOutcome Accept(Motion motion, double now)
    {
        estimate.SetMeasured(motion, now);
        fade.NoteMatch();
        return MatchOutcome.Accepted;
    }

    /// <summary>The next lock is compared with this one, unless the vehicle may have stopped in between.</summary>
    private void RememberLockForNextProof()
    {
        if (railLock.IsLocked)
        {
            proof.RememberLock(estimate.Motion.SpeedMps);
        }
        else if (fade.WasFaded)
        {
            proof.ForgetLock();
        }
    }

    private ChannelReading Report(CycleSamples samples, MatchOutcome outcome)
    {
        double now = samples.EndSeconds;
        ChannelStatus status = Status(now);
        bool tracking = railLock.State == LockState.Tracking;
        Motion motion = estimate.Extrapolate(now, status);
        ReadOnlySpan<Transit> accepted = tracking ? railLock.NewTransits : [];
        var byLimits = new ReportedMotion(
            BoundedSpeed.Clamped(motion.SpeedMps, bounds.SpeedMps),
            motion.AccelerationMps2,
            Inertial: default
        );
        ReportedMotion reported = inertial?.EndCycle(samples, accepted, byLimits) ?? byLimits;
        BoundedSpeed speed = reported.Speed;

        Interval overCycle = bounds.OverCycle(reportedMps, speed.BoundsMps);
        reportedMps = speed.BoundsMps;
        distance.Record(samples.Sequence, BoundedSpeed.Clamped(speed.EstimateMps, overCycle));
        foreach (Transit transit in accepted)
        {
            distance.Count(transit, motion.AccelerationMps2);
        }

        DistanceCounters counters = distance.Read(railLock.IsLocked);
        Sensors restsOn = status == ChannelStatus.Predicting ? Sensors.None : Sensors.Coils;
        double quality = tracking ? railLock.Correlation : QualityOfFirstMatch(now);
        return new ChannelReading(status, speed, reported.AccelerationMps2, counters, restsOn, quality)
        {
            Implausible = outcome == MatchOutcome.Implausible,
            Inertial = reported.Inertial,
        };
    }

    /// <summary>The voter takes a direction from a match with a quality. One that may be mirrored has none.</summary>
    private double QualityOfFirstMatch(double now) =>
        firstMatchShowsDirection ? estimate.ProvisionalQuality(now) ?? 0 : 0;

    private ChannelStatus Status(double now)
    {
        if (railLock.State == LockState.Tracking)
        {
            bool confirmed = railLock.NewTransits is not [.., var newest] || bounds.AreConfirmedBy(newest, now);
            return confirmed ? ChannelStatus.Measuring : ChannelStatus.Predicting;
        }

        return fade.ShowsSlow ? ChannelStatus.Slow : ChannelStatus.Predicting;
    }
}
