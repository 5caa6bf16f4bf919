using Odometry.ChannelB.Magnetic;
using Odometry.ChannelB.Sleepers;
using Odometry.ChannelB.Standstill;
using Odometry.Contracts;

namespace Odometry.ChannelB;

/// <summary>
/// Channel B. The magnetic lock gives speed, direction and scale, and rests on the magnetometers alone. Where it has no lock, the sleeper
/// frequency carries the speed on, and below that the coils and the field bound it or prove a standstill.
/// </summary>
internal sealed class MagneticChannel
{
    /// <summary>Below this pace, zero is about as good a guess as one in an unproven direction.</summary>
    private const double LeastGuessMps = 0.65;

    private readonly VehicleLimits vehicle;
    private readonly Magnetometer front,
        rear;
    private readonly Trace frontCoil,
        rearCoil;
    private readonly FieldLock field;
    private readonly SleeperFollower sleepers;
    private readonly PitchLearner pitch;
    private readonly LowSpeedJudge low;
    private readonly SpeedCorridor corridor;
    private readonly DistanceLedger ledger = new();
    private double now,
        guessedSeconds,
        countedSeconds,
        lineSeconds,
        paceTolerance;
    private double boundedSeconds = double.PositiveInfinity;
    private long gaugedCycles,
        soughtCycles;
    private bool startingOff;

    public MagneticChannel(
        double sampleRateHz,
        EddySettings? eddy,
        MagneticSettings? magnetic,
        VehicleLimits vehicle,
        Interval pitchMetres
    )
    {
        this.vehicle = vehicle;
        MagneticSettings settings = magnetic ?? new MagneticSettings();
        (front, rear) = (new Magnetometer(sampleRateHz, settings), new Magnetometer(sampleRateHz, settings));
        (frontCoil, rearCoil) = (new Trace(sampleRateHz, 3), new Trace(sampleRateHz, 3));
        field = new FieldLock(new FieldProfile(front, rear), settings, vehicle);
        sleepers = new SleeperFollower(frontCoil, rearCoil, eddy ?? new EddySettings(), vehicle, pitchMetres);
        pitch = new PitchLearner(pitchMetres, vehicle);
        low = new LowSpeedJudge(eddy, magnetic, vehicle, pitchMetres);
        corridor = new SpeedCorridor(vehicle);
    }

    public ChannelReading Step(CycleSamples samples)
    {
        Interval before = corridor.Speed,
            unseen = Take(samples);
        low.Step(samples, front, rear, corridor.Speed, field.Locked);
        bool implausible = !FollowField(samples);
        bool measuring = field.Locked && field.Matched;
        Course likely = corridor.Likely;
        SleeperLine line = low.CoilsSilent
            ? default
            : sleepers.Step(samples, measuring && likely.Pace > 1 ? likely.Gain / likely.Pace : null);
        pitch.Observe(line);
        if (measuring && line.Quality > 0)
        {
            pitch.Learn(line, likely.PaceAt(line.Seconds), paceTolerance);
        }

        // A lock, or a sleeper line of the last second, is a better witness than the coils' gauge, which a turnout can mislead.
        // So can the clutter over hidden fasteners, for a moment.
        gaugedCycles = double.IsFinite(low.BoundMps) ? gaugedCycles + 1 : 0;
        bool contradicted =
            (field.Locked || now - lineSeconds < (gaugedCycles < CycleSamples.CyclesPerSecond / 2 ? 8 : 1))
            && likely.Pace > low.BoundMps;
        lineSeconds = line.Quality > 0 ? now : lineSeconds;
        bool slow =
            double.IsFinite(low.BoundMps)
            && !contradicted
            && corridor.Confine(new Interval(0, low.BoundMps + (vehicle.MaxAccelerationMps2 * CrawlGauge.AgeSeconds)));
        (ChannelStatus status, Sensors restsOn, double quality) =
            low.Rest == Rest.Still ? Stand(samples.Usable)
            : measuring ? (ChannelStatus.Measuring, Sensors.Magnetometers, field.Quality)
            : slow ? (ChannelStatus.Slow, samples.Usable, field.Course.Pace < low.BoundMps ? field.Quality : 0)
            : CountSleepers(line, samples.Usable);
        boundedSeconds = status == ChannelStatus.Predicting ? boundedSeconds : Math.Min(boundedSeconds, now);
        startingOff = low.Rest != Rest.No || (startingOff && !field.Locked);
        likely = Guess(quality > 0, slow);

        Interval during = before
            .Hull(corridor.Speed)
            .Within(corridor.Speed.Widened(vehicle.MaxAccelerationMps2 * CycleSamples.CycleSeconds));
        ledger.Open(samples.Sequence, during, likely.SpeedMps);
        ledger.AddUnseen(unseen.Widened(low.ReleasedMetres));
        Correct(status, line, slow);
        BoundedSpeed speed = BoundedSpeed.Clamped(likely.SpeedMps, corridor.Speed);
        return new ChannelReading(
            status,
            speed,
            likely.AccelerationMps2,
            ledger.Close(low.CreepMetres, repayNow: now < boundedSeconds + 1),
            restsOn,
            quality
        )
        {
            Implausible = implausible,
        };
    }

    /// <summary>Stores the samples and lets the time pass. Returns the way that a splice may have hidden.</summary>
    private Interval Take(CycleSamples samples)
    {
        now = samples.EndSeconds;
        Sensors whole = samples.SampleGapSeconds > 0 ? Sensors.None : samples.Usable;
        front.Append(samples[2], whole.HasFlag(Sensors.FrontMagnetometer));
        rear.Append(samples[3], whole.HasFlag(Sensors.RearMagnetometer));
        frontCoil.Append(samples[0], whole.HasFlag(Sensors.FrontCoil));
        rearCoil.Append(samples[1], whole.HasFlag(Sensors.RearCoil));
        corridor.Elapse(CycleSamples.CycleSeconds);
        Interval before = corridor.Speed;
        corridor.Elapse(samples.SampleGapSeconds);
        Interval meanwhile = before.Hull(corridor.Speed);
        return new Interval(meanwhile.Min * samples.SampleGapSeconds, meanwhile.Max * samples.SampleGapSeconds);
    }

    /// <summary>False if the lock gave a speed that the vehicle cannot have.</summary>
    private bool FollowField(CycleSamples samples)
    {
        // With silent coils and no history, a field that races past is more likely a train on the next track.
        if (
            !samples.Usable.HasFlag(Sensors.Magnetometers)
            || samples.SampleGapSeconds > 0
            || low.Rest != Rest.No
            || low.FieldIsForeign
            || (low.CoilsSilent && now < boundedSeconds)
        )
        {
            field.Drop();
            corridor.Clear();
            return true;
        }

        bool wasLocked = field.Locked;
        field.Follow(now, corridor.Likely, double.IsFinite(low.BoundMps) ? low.LikelyMps : double.PositiveInfinity);
        if (field.Locked && !wasLocked && Outruns(field.Course.From(now)))
        {
            field.Drop();
        }

        Interval speed = corridor.Speed;
        double leastPace = speed.Contains(0) ? 0 : Math.Min(Math.Abs(speed.Min), Math.Abs(speed.Max));

        // The search goes somewhat beyond the corridor, so that a jump of the speed is seen as one.
        // One that has found nothing for seconds rests in the odd cycles.
        soughtCycles = field.Matched || double.IsFinite(low.BoundMps) ? 0 : soughtCycles + 1;
        if (soughtCycles < 3 * CycleSamples.CyclesPerSecond || samples.Sequence % 2 == 0)
        {
            field.Seek(
                now,
                0.7 * leastPace,
                Math.Min(1.3 * Math.Min(speed.Magnitude, 1.5 * low.BoundMps), vehicle.MaxSpeedMps)
            );
        }

        if (!field.Locked)
        {
            corridor.Clear();
            corridor.Likely =
                field.Matched && field.Course.Pace < low.BoundMps && speed.Contains(field.Course.From(now).SpeedMps)
                    ? field.Course.From(now)
                    : corridor.Likely;
            return true;
        }

        if (
            field.Matched
            && (
                (!wasLocked && !corridor.Speed.Inflated(0.03).Contains(field.Course.From(now).SpeedMps))
                || !corridor.Update(field.Passages, now)
            )
        )
        {
            field.Drop();
            corridor.Clear();
            return false;
        }

        foreach (Passage passage in field.Passages)
        {
            paceTolerance = (passage.SystematicMps + passage.SigmaMps) / Math.Abs(passage.SpeedMps);
        }

        return true;
    }

    /// <summary>Whether a new lock is faster than the coils allow. It is then on the field of something else.</summary>
    private bool Outruns(Course course) =>
        double.IsFinite(low.BoundMps)
        && (
            !corridor.Speed.Contains(course.SpeedMps)
            || course.PaceAt(now - CrawlGauge.AgeSeconds)
                > (low.LikelyMps > 0 ? Math.Min(low.BoundMps, 2.5 * low.LikelyMps) : low.BoundMps)
        );

    private (ChannelStatus, Sensors, double) Stand(Sensors usable)
    {
        (double speed, double seconds) = low.UnseenStart(front.LevelAgeSeconds);
        corridor.Rest(speed, seconds);
        corridor.Likely = new Course(now, corridor.Likely.Direction < 0 ? -1 : 1, 0, 0);
        return (ChannelStatus.Standstill, usable & Sensors.Magnetometers, 1);
    }

    /// <summary>Geistler eq. 2.14, with the pitch and the frequency as intervals.</summary>
    private Interval PaceOf(SleeperLine line, double frequencyTolerance) =>
        new(
            line.FrequencyHz * (1 - frequencyTolerance) * pitch.BoundsMetres.Min,
            line.FrequencyHz * (1 + frequencyTolerance) * pitch.BoundsMetres.Max
        );

    private (ChannelStatus, Sensors, double) CountSleepers(SleeperLine line, Sensors usable)
    {
        if (line.Quality == 0)
        {
            return (ChannelStatus.Predicting, Sensors.None, 0);
        }

        // A line that the learnt pitch puts beyond the corridor shows a step of the pitch.
        double learnt = line.FrequencyHz * pitch.EstimateMetres;
        Interval then = corridor
            .Speed.Inflated(SleeperFollower.FrequencyTolerance / 2)
            .Widened(vehicle.MaxAccelerationMps2 * (now - line.Seconds));
        if (!then.Contains(learnt) && !then.Contains(-learnt))
        {
            pitch.Forget();
        }

        Interval pace = PaceOf(line, SleeperFollower.FrequencyTolerance)
            .Widened(vehicle.MaxAccelerationMps2 * (now - line.Seconds));
        if (!corridor.Confine(new Interval(Math.Max(0, pace.Min), pace.Max)))
        {
            return (ChannelStatus.Predicting, Sensors.None, 0);
        }

        Course likely = corridor.Likely;
        bool directed = !corridor.Speed.Contains(0);
        int direction =
            directed ? Math.Sign(corridor.Speed.Max)
            : likely.Direction < 0 ? -1
            : 1;
        corridor.Likely = new Course(
            line.Seconds,
            direction,
            line.FrequencyHz * pitch.EstimateMetres,
            likely.Gain
        ).From(now);
        return (ChannelStatus.Coarse, usable & Sensors.Coils, line.Quality);
    }

    /// <summary>Without a signal the guess runs on to a stop; a slow vehicle that has shown nothing for long is taken to stand.</summary>
    private Course Guess(bool informed, bool slow)
    {
        guessedSeconds = informed ? now : guessedSeconds;
        Course guess = corridor.Likely.From(now);
        if (
            startingOff
            && !informed
            && slow
            && low.LikelyMps > LeastGuessMps
            && low.Rest == Rest.No
            && !(guess.Pace > low.LikelyMps && now - guessedSeconds < 1)
        )
        {
            // The coils show the pace before anything shows the direction. A train mostly leaves the way it came.
            return corridor.Likely = guess with { Pace = low.LikelyMps, Gain = 0 };
        }

        double idle = now - guessedSeconds;
        guess =
            guess.Pace <= 0 || low.Rest != Rest.No || (slow && idle > 4) ? guess with { Pace = 0, Gain = 0 }
            : idle > 1.5 ? guess with { Gain = 0 }
            : guess;
        return corridor.Likely =
            slow && guess.Pace > low.BoundMps && !informed ? guess with { Pace = low.BoundMps } : guess;
    }

    /// <summary>Enters what this cycle has shown about earlier ones.</summary>
    private void Correct(ChannelStatus status, SleeperLine line, bool slow)
    {
        if (low.Rest != Rest.No)
        {
            ledger.Confine(now - (status == ChannelStatus.Standstill ? low.SteadySeconds : 0), now, default);
        }
        else if (slow)
        {
            ledger.Confine(now - CrawlGauge.AgeSeconds, now - CrawlGauge.AgeSeconds, Interval.Around(0, low.BoundMps));
        }

        if (field.Matched && field.Course.Pace < Math.Min(4, low.BoundMps))
        {
            ledger.Retrace(field.Course, field.KnownMetres);
        }

        foreach (Passage passage in field.Passages)
        {
            ledger.Settle(passage, field.Course.AccelerationMps2);
        }

        // Over many windows the sleepers are counted, and the noise of a single line drops out.
        if (status == ChannelStatus.Coarse && !corridor.Speed.Contains(0))
        {
            Interval pace = PaceOf(line, SleeperFollower.FrequencyTolerance / 3);
            ledger.Confine(
                Math.Max(countedSeconds + CycleSamples.CycleSeconds, line.Seconds - (2 * CycleSamples.CycleSeconds)),
                line.Seconds,
                corridor.Speed.Max > 0 ? pace : pace.Mirrored()
            );
            countedSeconds = line.Seconds;
        }
    }
}
