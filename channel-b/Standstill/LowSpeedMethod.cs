using Odometry.Contracts;

namespace Odometry.ChannelB.Standstill;

/// <summary>What is known about a vehicle that may be standing.</summary>
internal enum StandstillState
{
    /// <summary>The vehicle may be moving.</summary>
    NotProven,

    /// <summary>The field is what it was at the stop.</summary>
    Proven,

    /// <summary>
    /// The field changes as a foreign one does. The vehicle is at its stop, but a start may show late.
    /// </summary>
    InPlace,
}

/// <summary>
/// Answers two questions below the range of a lock, from the coils and the field together: how slow is the vehicle,
/// and does it stand? Neither kind of sensor is believed alone while the other is usable, because fasteners can be
/// hidden and a rail can lack magnetism.
/// </summary>
internal sealed class LowSpeedMethod
{
    /// <summary>The field alone is too coarse to bound the speed any lower than this.</summary>
    private const double WalkingMps = 1;

    /// <summary>A field that looks this many times faster than silent coils allow may be foreign. Empirical.</summary>
    private const double ForeignSpeedFactor = 2;

    /// <summary>After a break in the samples the windows take a second to fill again. This is twice that.</summary>
    private const int RefillCycles = 2 * CycleSamples.CyclesPerSecond;

    private readonly FieldHistory history;
    private readonly FieldContrastCheck contrast;
    private readonly SignalLossCheck signalLoss;
    private readonly ForeignField foreign;
    private readonly StandstillProof proof;
    private readonly CoilPair coils;
    private readonly FastenerGap gap;
    private readonly PresentLimits vehicle;

    /// <summary>Counts down while the windows refill after a break that began at a standstill.</summary>
    private int refillCyclesLeft;

    /// <summary>Counts down while fasteners that were hidden at speed fill the coils' window again.</summary>
    private int fastenerReturnCyclesLeft;

    /// <summary>Whether a low speed has been accepted since power-up, or since both coils were last cut off.</summary>
    private bool hasBeenSlow;

    public LowSpeedMethod(
        double sampleRateHz,
        FieldHistory history,
        EddySettings? eddy,
        MagneticSettings? magnetic,
        PresentLimits vehicle,
        Interval pitchMetres
    )
    {
        this.history = history;
        this.vehicle = vehicle;
        gap = new FastenerGap(pitchMetres.Max);
        contrast = new FieldContrastCheck(history);
        signalLoss = new SignalLossCheck();
        foreign = new ForeignField(history);
        proof = new StandstillProof(history, foreign, directCurrent: magnetic is { RunsOnDirectCurrent: true });
        coils = new CoilPair(sampleRateHz, eddy, pitchMetres.Max);
    }

    /// <summary>Null unless the vehicle is slow.</summary>
    public LowSpeedBound? Bound { get; private set; }

    public StandstillState Standstill { get; private set; }

    /// <summary>Whether the vehicle is known to be at the place where it stopped.</summary>
    public bool AtStop => Standstill != StandstillState.NotProven;

    public bool CoilsSilent => coils.Silent;

    /// <summary>The field's changes are those of something else that passes.</summary>
    public bool FieldIsForeign { get; private set; }

    /// <summary>How far the vehicle may have crept from its stop.</summary>
    public double CreepMetres => proof.CreepMetres;

    /// <summary>The creep allowance of a standstill that has ended in this cycle. It now counts as distance.</summary>
    public double ReleasedCreepMetres { get; private set; }

    /// <summary>How long the vehicle has stood at least, when a standstill is proven.</summary>
    public double SteadySeconds => proof.SteadyCycles * CycleSamples.CycleSeconds;

    /// <summary>How far a start can have got unseen; null unless the field would show one in time.</summary>
    public HiddenStart? HiddenStart => AtStop ? proof.HiddenStart : null;

    /// <summary>Whether the sleepers that have passed the coils are too few for a trajectory.</summary>
    public bool RulesOut(Trajectory trajectory) => coils.RuleOut(trajectory);

    public void Step(CycleSamples samples, Interval speedMps, bool hasLock)
    {
        TrackBreaks(samples);
        history.Add();
        coils.Step(samples, AtStop);
        if (coils.BothCutOff)
        {
            hasBeenSlow = false;
        }

        Standstill = ContinuedStandstill();
        ReleasedCreepMetres = AtStop ? 0 : proof.Release();
        UpdateBound(speedMps, hasLock);

        // A break does not make the track under a standing vehicle unknown again.
        bool mayBeAtSamePlace = Bound is not null || refillCyclesLeft > 0;
        bool coilsShowTravel = hasBeenSlow && coils.Usable && !mayBeAtSamePlace;
        contrast.Step(
            travelled: hasLock || coilsShowTravel,
            stayed: mayBeAtSamePlace && !hasLock,
            slow: Bound is not null
        );

        if (!AtStop && CanBeginStandstill())
        {
            proof.Anchor();
            Standstill = StandstillState.Proven;
        }
    }

    private void TrackBreaks(CycleSamples samples)
    {
        bool broken = samples.SampleGapSeconds > 0 || samples.Usable == Sensors.None;
        bool stoodBeforeBreak = Standstill == StandstillState.Proven || refillCyclesLeft > 0;
        refillCyclesLeft = broken && stoodBeforeBreak ? RefillCycles : Math.Max(0, refillCyclesLeft - 1);
    }

    /// <summary>The only transition into a standstill.</summary>
    private bool CanBeginStandstill()
    {
        double slowEnoughMps = coils.Usable ? coils.CrawlMps : coils.CrawlMps + WalkingMps;
        return Bound is LowSpeedBound bound
            && bound.MaxMps <= slowEnoughMps
            && contrast.State != FieldContrast.NotShown
            && proof.IsSteady();
    }

    /// <summary>The transitions within and out of a standstill.</summary>
    private StandstillState ContinuedStandstill()
    {
        // An undisturbed field is proof enough, whatever the coils pick up. A disturbed one needs their consent.
        bool coilsAllowCrawl = coils.MaxMps is double maxMps && maxMps <= coils.CrawlMps;
        if (Standstill != StandstillState.Proven && coils.Usable && !coilsAllowCrawl)
        {
            return StandstillState.NotProven;
        }

        StandstillState byField = proof.Check();
        bool unconfirmed = byField == StandstillState.InPlace && coils.MaxMps is null;
        return unconfirmed ? StandstillState.NotProven : byField;
    }

    private void UpdateBound(Interval speedMps, bool hasLock)
    {
        // Until the vehicle has been slow, a passing train cannot be told from own motion over hidden fasteners.
        Evidence? found = WeighSensors(fieldMayBeForeign: hasBeenSlow && !hasLock);
        gap.Add(found?.MaxMps);
        Bound = null;
        FieldIsForeign = false;
        if (found is Evidence evidence)
        {
            // The allowance for the bound's age is left out for silent coils, which is what a lost signal looks like.
            double ageAllowance = coils.Silent ? 0 : vehicle.MaxAccelerationMps2 * LowSpeedBound.AgeSeconds;
            signalLoss.OnSlowSignals(speedMps.Overlaps(Interval.Around(0, evidence.MaxMps + ageAllowance)), hasLock);
            if (signalLoss.State == SignalTrust.Trusted)
            {
                Bound = BoundOf(evidence);
                hasBeenSlow = true;
                FieldIsForeign = evidence.FieldIsForeign;
            }
        }
        else
        {
            signalLoss.OnFastSignals(hasLock);
        }

        bool fastenersHidden = coils.Silent && Bound is null;
        fastenerReturnCyclesLeft = fastenersHidden ? CoilWindow.Cycles : Math.Max(0, fastenerReturnCyclesLeft - 1);
    }

    /// <summary>The field has no gaps, so a bound that rests on it alone needs no allowance for one.</summary>
    private LowSpeedBound BoundOf(Evidence evidence)
    {
        var bound = new LowSpeedBound(evidence.MaxMps, coils.LikelyMps) { EmergingMps = coils.EmergingMps };
        return coils.Usable ? bound with { PassedAtMps = gap.PassedAtMps(), GapMetres = gap.Metres } : bound;
    }

    /// <summary>What the sensors say in this cycle; null if they do not show a low speed.</summary>
    private Evidence? WeighSensors(bool fieldMayBeForeign)
    {
        if (!coils.Usable)
        {
            return WeighFieldAlone();
        }

        if (AtStop)
        {
            double maxMps = Math.Min(coils.MaxMps ?? coils.CrawlMps, coils.CrawlMps);
            return new Evidence(maxMps, FieldIsForeign: Standstill == StandstillState.InPlace);
        }

        if (coils.MaxMps is not double coilMps)
        {
            return null;
        }

        return coils.Silent ? WeighSilentCoils(coilMps, fieldMayBeForeign) : WeighFasteners(coilMps, fieldMayBeForeign);
    }

    private Evidence? WeighFieldAlone()
    {
        if (Standstill == StandstillState.Proven)
        {
            return new Evidence(WalkingMps, FieldIsForeign: false);
        }

        return FieldSpeedBound.MaxMps(history) is double fieldMps
            ? new Evidence(Math.Max(WalkingMps, fieldMps), FieldIsForeign: false)
            : null;
    }

    /// <summary>The fasteners may be hidden, so the field must be slow as well, unless it is foreign.</summary>
    private Evidence? WeighSilentCoils(double coilMps, bool fieldMayBeForeign)
    {
        double? byField = FieldSpeedBound.MaxMps(history);
        bool fieldLooksFast = byField is null || byField > ForeignSpeedFactor * coilMps;
        if (fieldLooksFast && fieldMayBeForeign && foreign.Dominates())
        {
            return new Evidence(coilMps, FieldIsForeign: true);
        }

        return byField is double fieldMps ? new Evidence(Math.Max(coilMps, fieldMps), FieldIsForeign: false) : null;
    }

    /// <summary>Coils that show fasteners bound the speed by themselves.</summary>
    private Evidence? WeighFasteners(double coilMps, bool fieldMayBeForeign)
    {
        // Fasteners that come back into view fill only a part of the window, which makes them look slow.
        if (fastenerReturnCyclesLeft > 0)
        {
            return null;
        }

        // Below walking speed the rear sensor cannot repeat the front one so soon, so a lock on that would be false.
        bool belowWalking = coils.LikelyMps is null or < WalkingMps;
        return new Evidence(coilMps, FieldIsForeign: belowWalking && fieldMayBeForeign && foreign.Dominates());
    }

    private readonly record struct Evidence(double MaxMps, bool FieldIsForeign);
}
