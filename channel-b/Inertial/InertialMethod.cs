using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB.Inertial;

/// <summary>
/// Channel B's accelerometer. It carries the passages and the standstills to the present, and so the vehicle from a
/// stop to its first lock. It has bounds of its own, and leaves those that rest on the vehicle's limits as they are.
/// </summary>
internal sealed class InertialMethod
{
    /// <summary>A clipped signal still shows a jolt. One that is unusable for longer than this is faulty.</summary>
    private const double LongestImpactSeconds = 0.22;

    /// <summary>
    /// The acceleration is estimated over this time: longer than a sway, shorter than a brake's rise.
    /// </summary>
    private const double SmoothingSeconds = 0.4;

    /// <summary>
    /// Up to this speed a lock rests on a short profile, and channel A may not be there to check it. Above it, a lock
    /// that contradicts the accelerometer is taken in, so that the voter learns of the contradiction.
    /// </summary>
    private const double RefusesBelowMps = 5;

    /// <summary>
    /// An offset with a larger error than this is worse than the last one, which gradients change slowly.
    /// </summary>
    private const double KnownOffsetMps2 = 1;

    /// <summary>Half of a contradiction. Dropping sound passages by mistake only widens the bounds.</summary>
    private const double StrayingShare = 0.5;

    private readonly double mps2PerSum;
    private readonly double leastScale;
    private readonly PresentLimits limits;
    private readonly JoltLimits jolts;
    private readonly InertialRecord record;
    private readonly Observations observations;
    private readonly StandstillObserver standstill;
    private readonly GuidedMatcher guided;
    private readonly InertialFit fit;
    private readonly InertialMonitor monitor;
    private Agreement agreement;
    private double? lastUsableSeconds;
    private bool usable;
    private bool lockUnchecked;
    private bool hadLock;
    private Fitted? carried;
    private double offsetMps2;

    public InertialMethod(
        double sampleRateHz,
        Magnetometer front,
        Magnetometer rear,
        MagneticSettings magnetic,
        InertialSettings settings,
        TrackLimits track,
        PresentLimits limits
    )
    {
        this.limits = limits;
        mps2PerSum = settings.Mps2PerUnit * CycleSamples.CyclesPerSecond / sampleRateHz;
        leastScale = 1 - (settings.ScaleTolerancePercent / 100);
        jolts = new JoltLimits(limits);
        record = new InertialRecord(settings, track);
        observations = new Observations(record, magnetic, settings);
        standstill = new StandstillObserver(observations);
        guided = new GuidedMatcher(front, rear, record, magnetic);
        fit = new InertialFit(magnetic, settings);
        monitor = new InertialMonitor(fit, settings);
    }

    public InertialReading Reading { get; private set; }

    public bool Carries => Reading.Status == InertialStatus.Carrying;

    /// <summary>The estimate of the acceleration, while it <see cref="Carries"/>.</summary>
    public double AccelerationMps2 => (record.Over(SmoothingSeconds).GainMps / SmoothingSeconds) - offsetMps2;

    /// <summary>The mean acceleration over a passage; null unless it <see cref="Carries"/>.</summary>
    public double? AccelerationDuring(Passage passage, double nowSeconds)
    {
        double seconds = Math.Max(passage.EndSeconds - passage.StartSeconds, SmoothingSeconds);
        double age = nowSeconds - passage.EndSeconds;
        double gainMps = record.Over(age + seconds).GainMps - record.Over(age).GainMps;
        return Carries && age + seconds < record.Seconds ? (gainMps / seconds) - offsetMps2 : null;
    }

    /// <summary>Records the cycle and raises the limits for a jolt, before any method uses them.</summary>
    public void Store(CycleSamples samples, Interval speedMps)
    {
        double now = samples.EndSeconds;
        double readingMps2 = 0;
        foreach (float sample in samples[CycleSamples.RowOfAccelerometerB])
        {
            readingMps2 += sample * mps2PerSum;
        }

        bool sound = monitor.Verdict != InertialVerdict.Faulty && double.IsFinite(readingMps2);
        bool unbroken = samples.SampleGapSeconds == 0;
        bool credible = Math.Abs(readingMps2) <= PresentLimits.HardestJoltMps2;
        usable = sound && credible && samples.UsableAccelerometers.HasFlag(Sensors.AccelerometerB);
        lastUsableSeconds = usable ? now : lastUsableSeconds;
        bool showsJolt = sound && unbroken && now - lastUsableSeconds < LongestImpactSeconds;
        jolts.Observe(samples.Sequence, showsJolt ? readingMps2 : null, offsetMps2);

        agreement = samples.Comparison.Agreement;
        if (usable && unbroken)
        {
            record.Add(readingMps2, samples.Comparison.DifferenceMps, speedMps);
        }
        else
        {
            record.Clear();
        }

        lockUnchecked = false;
        observations.Update(now);
    }

    /// <summary>
    /// Holds the passages of a new lock against the accelerometer. False if the lock must be refused: the vehicle is
    /// slow, and both accelerometers rule its speed out.
    /// </summary>
    public bool AdmitsLock(ReadOnlySpan<Passage> passages, double nowSeconds)
    {
        bool vouched = Reading.WatchesDirection && agreement == Agreement.Agree;
        bool slow = carried?.Bounds.Magnitude < RefusesBelowMps;
        bool ruledOut = vouched && RulesOut(passages, sign: 1, nowSeconds);
        if (ruledOut && slow)
        {
            return false;
        }

        lockUnchecked = !vouched || ruledOut || !RulesOut(passages, sign: -1, nowSeconds);
        return true;
    }

    /// <summary>
    /// Takes note of the lock. A foreign field can pull a lock aside and then end it, and no later passage would
    /// correct the line. So a lock that ends while it strays from the accelerometer takes its last passages with it.
    /// </summary>
    public void FollowLock(bool hasLock)
    {
        bool ended = hadLock && !hasLock && guided.State == GuidedState.Unmatched;
        hadLock = hasLock;
        if (ended && Math.Abs(monitor.MismatchShare ?? 0) > StrayingShare)
        {
            observations.KeepOldest(InertialMonitor.Undisputed(observations.All).Length);
        }
    }

    /// <summary>
    /// The passages that count in this cycle. At a crawl they are those of a match that the accelerometer guides, and
    /// otherwise the lock's.
    /// </summary>
    public ReadOnlySpan<Passage> ChoosePassages(double nowSeconds, ReadOnlySpan<Passage> ofLock, bool fieldIsOwn)
    {
        bool trusted = monitor.Verdict == InertialVerdict.Consistent && agreement != Agreement.Disagree;
        if (fieldIsOwn && trusted && !observations.All.IsEmpty && carried is Fitted last && IsCrawl(last))
        {
            double speedMps = last.Value + record.Over(CycleSamples.CycleSeconds).GainMps;
            speedMps -= offsetMps2 * CycleSamples.CycleSeconds;
            guided.Step(nowSeconds, speedMps, offsetMps2, observations.All[0].Seconds);
        }
        else
        {
            guided.Suspend();
        }

        return guided.State == GuidedState.Matched ? guided.Passages : ofLock;
    }

    /// <summary>Takes in the cycle's observations, and returns the speed to report.</summary>
    /// <param name="nowSeconds">The end of the cycle.</param>
    /// <param name="passages">The passages that the channel has accepted in it.</param>
    /// <param name="lowSpeed">Says whether the vehicle stands.</param>
    /// <param name="byLimits">The channel's speed without an accelerometer.</param>
    public BoundedSpeed Step(
        double nowSeconds,
        ReadOnlySpan<Passage> passages,
        LowSpeedMethod lowSpeed,
        BoundedSpeed byLimits
    )
    {
        foreach (Passage passage in passages)
        {
            observations.Add(passage, nowSeconds);
        }

        standstill.Step(nowSeconds, lowSpeed, carried?.Bounds);
        carried = fit.Speed(observations.All);
        Fitted? offset = fit.Offset(observations.All);
        offsetMps2 = offset is Fitted learnt && learnt.Error < KnownOffsetMps2 ? learnt.Value : offsetMps2;
        monitor.Step(observations.All, offset, agreement);
        bool trusted =
            carried is not null && monitor.Verdict == InertialVerdict.Consistent && agreement == Agreement.Agree;
        Reading = new InertialReading(Status(byLimits.BoundsMps))
        {
            MaxAccelerationMps2 = limits.MaxAccelerationMps2,
            MeanAccelerationMps2 = MeanAcceleration(),
            StepShare = agreement == Agreement.Agree ? monitor.MismatchShare : null,
            WatchesDirection = trusted && !lockUnchecked,
        };
        if (Reading.Status == InertialStatus.Contradicted)
        {
            Fitted? before = fit.Speed(InertialMonitor.Undisputed(observations.All)) ?? carried;
            Interval alsoMps = before?.Bounds.Within(limits.SpeedRange) ?? byLimits.BoundsMps;
            return new BoundedSpeed(byLimits.EstimateMps, byLimits.BoundsMps.Hull(alsoMps));
        }

        if (!Carries || carried is not Fitted speed)
        {
            return byLimits;
        }

        Reading = Reading with
        {
            WithoutAccelerometerMps = byLimits.BoundsMps,
            DiscrepancyMps = (speed.OtherValue - speed.Value) / leastScale,
            GainedMps = speed.Gain,
            FromStandstillMps = fit.Speed(observations.OfLastStandstill)?.Bounds,
            RestsOnSpacing = !observations.All[0].Standing,
        };
        return new BoundedSpeed(speed.Value, speed.Bounds);
    }

    private Interval? MeanAcceleration() =>
        monitor.Verdict == InertialVerdict.Consistent && record.Seconds >= 1
            ? fit.MeanAcceleration(observations.All, record.Over(1))?.Bounds
            : null;

    private static bool IsCrawl(Fitted speed) => Math.Abs(speed.Value) < GuidedMatcher.FastestMps;

    private InertialStatus Status(Interval byLimitsMps) =>
        monitor.Verdict switch
        {
            InertialVerdict.Faulty => InertialStatus.Failed,
            _ when !usable => InertialStatus.Absent,
            InertialVerdict.Contradicted => InertialStatus.Contradicted,
            _ when carried?.Bounds.Width < byLimitsMps.Width => InertialStatus.Carrying,
            _ => InertialStatus.Learning,
        };

    /// <summary>Whether the newest passage, or its mirror image, lies off the line through what came before.</summary>
    private bool RulesOut(ReadOnlySpan<Passage> passages, int sign, double nowSeconds)
    {
        if (passages is not [.., Passage newest])
        {
            return false;
        }

        Observation? tested = observations.From(newest with { SpeedMps = sign * newest.SpeedMps }, nowSeconds);
        return tested is Observation observation
            && fit.Mismatch([observation], observations.All) is Fitted mismatch
            && !mismatch.Bounds.Contains(0);
    }
}
