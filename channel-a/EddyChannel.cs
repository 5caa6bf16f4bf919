using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>Channel A: speed and distance from the time that the rail takes to pass from one eddy-current coil to the other.</summary>
internal sealed class EddyChannel
{
    /// <summary>Below this correlation the result is doubtful (Geistler 2.3), and the channel does not use it.</summary>
    private const double TrackCorrelation = 0.7;

    /// <summary>A new lock has been chosen from many trials, so it must be better, and better still beside a track circuit.</summary>
    private const double LockCorrelation = 0.85,
        ToneLockCorrelation = 0.95;

    /// <summary>Two fasteners: the least that shows which peak is the main one.</summary>
    private const double LockMetres = 1.2;

    /// <summary>The search must give the same answer over this much further rail. A chance match does not last.</summary>
    private const double ProofMetres = 0.6;

    /// <summary>A lock far from the last one's speed, with no fade between, is more likely a side peak or a tone, unless it lasts for ten fasteners.</summary>
    private const double SurpriseProofMetres = 6;

    /// <summary>The flank of one fastener, which gives a first guess when the vehicle moves off.</summary>
    private const double GuessMetres = 0.2;

    /// <summary>A lock survives this long without a usable signal; then the search starts again.</summary>
    private const double HoldSeconds = 0.3;

    /// <summary>The open-loop check runs this often, and two failures in a row end the lock: 0.5 s at worst.</summary>
    private const int CheckCycles = 5;

    /// <summary>How old the news of a faded signal is: the detector's window and the delay of the high-pass.</summary>
    private const double FadeAgeSeconds = 0.4;

    /// <summary>No track hides its fasteners for 20 s, so a fade that lasts so long is believed.</summary>
    private const int RefusedCycles = 20 * CycleSamples.CyclesPerSecond;

    private readonly VehicleLimits vehicle;
    private readonly CoilHistory front,
        rear;
    private readonly FadeDetector frontFade,
        rearFade;
    private readonly RailWindow window;
    private readonly DelayTracker tracker;
    private readonly PeakSearch search;
    private readonly SpeedEnvelope envelope;
    private readonly TransitCounter counter = new();
    private readonly NoiseMemory noise = new();
    private readonly CoilBalance balance = new();
    private readonly double lowestMps,
        fadedMps,
        fadedLimitMps,
        proofMetres;
    private readonly List<(Transit Transit, bool Adjoins)> fresh = new(64);
    private bool locked,
        implausible,
        fadeRefused,
        movingOff;
    private int failedChecks,
        fadedCycles,
        loudCycles = CycleSamples.CyclesPerSecond;
    private (double Seconds, double SpeedMps, double Metres) candidate;
    private double now,
        matchedSeconds,
        usedUntilSeconds,
        quality,
        guessQuality,
        lockedMps;

    public EddyChannel(double sampleRateHz, EddySettings eddy, VehicleLimits vehicle, Interval pitchMetres)
    {
        this.vehicle = vehicle;
        (front, rear) = (new CoilHistory(sampleRateHz), new CoilHistory(sampleRateHz));
        (frontFade, rearFade) = (
            new FadeDetector(sampleRateHz, eddy.HighpassHz),
            new FadeDetector(sampleRateHz, eddy.HighpassHz)
        );
        window = new RailWindow(front, rear);
        tracker = new DelayTracker(window, eddy, vehicle);
        search = new PeakSearch(window, tracker, eddy, vehicle, pitchMetres);
        envelope = new SpeedEnvelope(vehicle);

        // Coils near half a pitch apart give a side peak at the same speed in the other direction.
        proofMetres = search.MainPeakIsNearest ? ProofMetres : 4 * ProofMetres;

        // Geistler eq. A.2: the fasteners fade below 0.6 of the corner frequency. Their mean frequency is usually half as much again as the fundamental.
        lowestMps = Math.Max(0.6, 0.6 * eddy.HighpassHz * pitchMetres.Min);
        fadedMps = Math.Max(lowestMps, frontFade.LimitHz * pitchMetres.Max / 1.5);

        // With the weakest second harmonic, a quarter of the fundamental, it is only sqrt((1 + 4 / 16) / (1 + 1 / 16)) times as much.
        fadedLimitMps =
            Math.Max(lowestMps, frontFade.LimitHz * pitchMetres.Max / 1.085)
            + (vehicle.MaxAccelerationMps2 * FadeAgeSeconds);
    }

    public ChannelReading Step(CycleSamples samples)
    {
        Interval before = envelope.SpeedMps;
        bool trusted = Take(samples);
        balance.Step(frontFade, rearFade, locked);
        (implausible, quality) = (false, 0);
        fresh.Clear();
        if (locked && trusted)
        {
            Track(samples.Sequence);
        }

        if (locked && (!trusted || implausible || now - matchedSeconds > HoldSeconds))
        {
            locked = false;
            counter.CloseRun();
        }

        lockedMps =
            locked ? envelope.Estimate.SpeedMps
            : fadedCycles > 0 ? 0
            : lockedMps;

        // Either coil may show the fade, since a track circuit can beat into the other.
        bool slow = AcceptFade(frontFade.Faded || rearFade.Faded);
        if (slow)
        {
            envelope.Limit(fadedLimitMps);
        }

        // While the vehicle stops, the high-pass rings on at a speed of its own, so a guess is made only after silence.
        movingOff = !locked && (movingOff || frontFade.Silent || rearFade.Silent);
        quality = movingOff && now - matchedSeconds < 1 ? guessQuality : quality;

        // A search that has found nothing for seconds runs in every other cycle, which halves the longest cycles.
        bool resting =
            now - matchedSeconds > 3 && now - candidate.Seconds > HoldSeconds && !slow && samples.Sequence % 2 == 0;
        if (!locked && trusted && !implausible && !resting && !frontFade.Silent && !rearFade.Silent)
        {
            Acquire(slow);
        }

        bool measuring = locked && matchedSeconds == now;
        ChannelStatus status =
            measuring ? ChannelStatus.Measuring
            : slow ? ChannelStatus.Slow
            : ChannelStatus.Predicting;
        Motion estimate = Guess(status);
        BoundedSpeed speed = BoundedSpeed.Clamped(estimate.SpeedMps, envelope.SpeedMps);
        counter.Record(samples.Sequence, BoundedSpeed.Clamped(speed.EstimateMps, OverCycle(before)));
        foreach ((Transit transit, bool adjoins) in fresh)
        {
            counter.Book(transit, estimate.AccelerationMps2, adjoins);
        }

        Sensors restsOn = status == ChannelStatus.Predicting ? Sensors.None : Sensors.Coils;
        return new ChannelReading(status, speed, estimate.AccelerationMps2, counter.Read(locked), restsOn, quality)
        {
            Implausible = implausible,
        };
    }

    /// <summary>The correlator alone: the best main peak of this cycle, with no memory and no limit but the top speed.</summary>
    public MethodReading Measure(CycleSamples samples)
    {
        Peak peak =
            Take(samples) && !frontFade.Silent && !rearFade.Silent ? search.Find(SearchRange(), LockMetres) : default;
        return peak.Correlation < 0.5 ? default : new MethodReading(peak.Motion.SpeedMps, peak.Correlation);
    }

    private Interval SearchRange() => new(lowestMps, Math.Max(lowestMps, vehicle.MaxSpeedMps));

    private bool Take(CycleSamples samples)
    {
        bool trusted = samples.Usable.HasFlag(Sensors.Coils) && samples.SampleGapSeconds == 0;
        now = samples.EndSeconds;
        front.Append(samples[0], trusted);
        rear.Append(samples[1], trusted);
        frontFade.Append(samples[0], trusted);
        rearFade.Append(samples[1], trusted);
        envelope.Predict(CycleSamples.CycleSeconds);
        if (samples.SampleGapSeconds > 0)
        {
            Interval before = envelope.SpeedMps;
            envelope.Predict(samples.SampleGapSeconds);
            Interval meanwhile = before.Hull(envelope.SpeedMps);
            counter.AddUnseen(
                new Interval(meanwhile.Min * samples.SampleGapSeconds, meanwhile.Max * samples.SampleGapSeconds)
            );
        }

        return trusted;
    }

    /// <summary>The speeds that the vehicle can have had at any time of the cycle.</summary>
    private Interval OverCycle(Interval before) =>
        before
            .Hull(envelope.SpeedMps)
            .Within(envelope.SpeedMps.Widened(vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds));

    private void Track(long sequence)
    {
        Motion motion = envelope.Estimate.At(window.NewestSeconds);
        double size = Math.Abs(motion.SpeedMps);
        double metres = Math.Clamp(Math.Max(0.15 * size, motion.MetresBack(usedUntilSeconds)), LockMetres, 20);

        // After a miss the model is stale, and a match that is much worse than usual is more likely clutter or a tone than the rail.
        bool missed = now - matchedSeconds > 1.5 * CycleSamples.CycleSeconds;
        double least =
            balance.OneIsLouder ? ToneLockCorrelation
            : missed ? Math.Clamp(1 - (2 * noise.Mismatch), LockCorrelation, ToneLockCorrelation)
            : TrackCorrelation;
        if (
            size < 0.8 * lowestMps
            || !tracker.Balance(ref motion, metres, fitAcceleration: false)
            || tracker.Correlation < least
            || noise.Drowns(tracker.Correlation)
        )
        {
            return;
        }

        int cells = tracker.CellsSince(usedUntilSeconds);
        double correlation = tracker.Correlation;
        if (cells >= DelayTracker.PieceCells)
        {
            noise.Learn(1 - correlation, tracker.Scatter(), tracker.Level, cells * RailWindow.CellMetres);
            Use(0, cells, adjoins: cells < (int)(metres / RailWindow.CellMetres));
            usedUntilSeconds = tracker.EdgeSeconds(0);
        }

        bool? main =
            sequence % CheckCycles == 0
                ? search.StaysOnMainPeak(motion, PeakSearch.WindowMetres(size, 2 * LockMetres))
                : null;
        if (main.HasValue)
        {
            failedChecks = main.Value ? 0 : failedChecks + 1;
        }

        implausible = implausible || failedChecks >= 2 || !envelope.Fit(now);
        Conclude(correlation);
    }

    private void Acquire(bool slow)
    {
        Peak peak = search.Find(
            slow ? new Interval(lowestMps, Math.Max(lowestMps, 1.5 * fadedMps)) : SearchRange(),
            LockMetres
        );
        Motion motion = peak.Motion;
        double metres = PeakSearch.WindowMetres(motion.SpeedMps, LockMetres);
        bool good =
            peak.Correlation >= (balance.OneIsLouder ? ToneLockCorrelation : LockCorrelation)
            && Math.Abs(motion.SpeedMps) >= lowestMps;

        // A faded signal is close to a single tone, and a tone fits many speeds. So does one that was faded in a part of the window.
        bool toneLike =
            frontFade.Low
            || rearFade.Low
            || (loudCycles * CycleSamples.CycleSeconds < FadeAgeSeconds && peak.Correlation < ToneLockCorrelation);
        if (
            good
            && Proven(motion)
            && !noise.Drowns(peak.Correlation)
            && !toneLike
            && tracker.Balance(ref motion, metres, fitAcceleration: true)
        )
        {
            noise.Restart(1 - tracker.Correlation, tracker.Level);
            failedChecks = 0;
            envelope.Forget();
            Motion before = envelope.Estimate;
            envelope.Estimate = motion;
            int cells = (int)(metres / RailWindow.CellMetres) / 2;
            Use(cells, cells, adjoins: false);
            Use(0, cells, adjoins: true);
            usedUntilSeconds = tracker.EdgeSeconds(0);
            implausible =
                implausible || !envelope.SpeedMps.Inflated(0.05).Contains(motion.SpeedMps) || !envelope.Fit(now);
            locked = !implausible;
            envelope.Estimate = locked ? motion : before;
            Conclude(tracker.Correlation);
        }
        else if (good && movingOff && candidate.Metres > 0 && envelope.SpeedMps.Contains(motion.SpeedMps))
        {
            (envelope.Estimate, quality, guessQuality, matchedSeconds) = (
                motion,
                peak.Correlation,
                peak.Correlation,
                now
            );
        }
        else if (movingOff && envelope.SpeedMps.Magnitude < 4 * fadedMps)
        {
            peak = search.Find(new Interval(0.4 * lowestMps, fadedMps), GuessMetres);
            if (peak.Correlation >= LockCorrelation)
            {
                (envelope.Estimate, quality, guessQuality, matchedSeconds) = (
                    peak.Motion,
                    peak.Correlation,
                    peak.Correlation,
                    now
                );
            }
        }
    }

    private bool Proven(Motion motion)
    {
        bool same =
            now - candidate.Seconds < 2.5 * CycleSamples.CycleSeconds
            && Math.Abs((motion.SpeedMps / candidate.SpeedMps) - 1) < 0.2;
        candidate = (
            now,
            motion.SpeedMps,
            same ? candidate.Metres + (Math.Abs(motion.SpeedMps) * CycleSamples.CycleSeconds) : 0
        );
        bool surprise =
            lockedMps != 0
            && motion.SpeedMps / lockedMps < 0.65
            && envelope.SpeedMps.Widened(0.2 * Math.Abs(lockedMps)).Contains(motion.SpeedMps);
        return candidate.Metres >= (surprise ? SurpriseProofMetres : proofMetres);
    }

    private void Use(int first, int cells, bool adjoins)
    {
        Transit transit = tracker.Measure(first, cells, noise);
        implausible |= !envelope.Admits(transit, now);
        if (!implausible)
        {
            envelope.Add(transit);
            fresh.Add((transit, adjoins));
        }
    }

    private void Conclude(double correlation)
    {
        if (implausible)
        {
            fresh.Clear();
            return;
        }

        (matchedSeconds, quality, guessQuality, fadeRefused) = (now, correlation, 0, false);
    }

    /// <summary>
    /// A signal also fades where the fasteners are hidden. So a fade means a slow vehicle only if the vehicle could be slow when it began;
    /// otherwise it is refused until the coils have been loud again.
    /// </summary>
    private bool AcceptFade(bool faded)
    {
        fadedCycles = faded ? Math.Min(fadedCycles + 1, RefusedCycles) : 0;
        if (!faded)
        {
            loudCycles = Math.Min(loudCycles + 1, CycleSamples.CyclesPerSecond);
            fadeRefused &= loudCycles < CycleSamples.CyclesPerSecond;
            return false;
        }

        loudCycles = 0;
        fadeRefused |= !envelope.SpeedMps.Overlaps(Interval.Around(0, lowestMps)) && !locked;

        // At a walking pace the bounds soon reach down that far, but the estimate shows that the signal was cut off and did not fade.
        double slowestMps =
            Math.Abs(envelope.Estimate.SpeedMps) - (vehicle.MaxAccelerationMps2 * (now - matchedSeconds));
        fadeRefused |=
            (frontFade.Silent && rearFade.Silent && slowestMps > lowestMps && guessQuality == 0)
            || frontFade.CutOff
            || rearFade.CutOff;

        fadeRefused &= fadedCycles < RefusedCycles;

        // A turnout can end a lock and then look faded for a moment, and so can the clutter over hidden fasteners.
        bool justFast =
            (now - matchedSeconds < 2 || fadedCycles < CycleSamples.CyclesPerSecond)
            && Math.Abs(envelope.Estimate.SpeedMps) > fadedMps;
        return !fadeRefused && !locked && !justFast;
    }

    /// <summary>Without a signal the guess follows its last acceleration for a second, and stops at zero.</summary>
    private Motion Guess(ChannelStatus status)
    {
        Motion last = envelope.Estimate,
            guess = last.At(now);
        if (
            quality == 0
            && (guess.SpeedMps * last.SpeedMps <= 0 || (status == ChannelStatus.Slow && now - matchedSeconds > 1))
        )
        {
            guess = new Motion(now, 0, 0);
        }

        envelope.Estimate = now - matchedSeconds > 1 ? guess with { AccelerationMps2 = 0 } : guess;
        return guess;
    }
}
