using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>Whose bounds the published ones must cover in a cycle.</summary>
/// <param name="A">Channel A's.</param>
/// <param name="B">Channel B's.</param>
/// <param name="MirroredB">Channel B's in the opposite direction too, since its pair may be swapped.</param>
/// <param name="Drift">The share by which the scale of a lone channel's pair may be off.</param>
internal readonly record struct ChannelSelection(bool A, bool B, bool MirroredB, double Drift)
{
    public static ChannelSelection Neither => default;

    /// <summary>One channel stands alone, and no fault is known that would make one in it the second.</summary>
    public bool Unchecked { get; init; }

    /// <summary>The channels disagree, so what either accelerometer carries may come from a faulty pair.</summary>
    public bool InDisagreement { get; init; }

    /// <summary>The share by which the sample clock may be off. It scales both channels.</summary>
    public double ClockError { get; init; }

    /// <summary>The share by which the channels are widened, for an error of scale that no comparison shows.</summary>
    public double Margin => Drift + ClockError;
}

/// <summary>
/// Decides which channels the published bounds cover. Normally both, so that the result is true if either is right.
/// A channel is left out only if it has failed, or has seen nothing for longer than a short gap. The other one's
/// bounds must then allow for the faults that the comparison would have caught: a drift, and a swapped pair.
/// </summary>
internal sealed class ChannelSelector(VoterLimits limits)
{
    /// <summary>A gap this short widens a channel by about 0.5 m/s, which costs less than doing without it.</summary>
    public const int ShortGapCycles = 10;

    /// <summary>
    /// For 3 s after its last measurement, an accelerometer carries a channel better than the limits do.
    /// </summary>
    public const int CarriedGapCycles = 60;

    private readonly PairOrientations orientations = new();
    private readonly DriftMargin drift = new(limits);
    private EventAge lastLockOfA;
    private EventAge lastFineBoundOfB;
    private EventAge lastMagneticBoundOfB;
    private bool mirrorsB;

    /// <summary>B's accelerometer has watched the direction ever since it was last certain.</summary>
    private bool directionWatched;

    /// <summary>Whether channel A has had a lock within a short gap.</summary>
    public bool CoilsSeen => lastLockOfA.IsAtMost(ShortGapCycles);

    /// <summary>Whether channel B has bounded the speed from the magnetometers within a short gap.</summary>
    public bool MagnetometersSeen => lastMagneticBoundOfB.IsAtMost(ShortGapCycles);

    public ChannelSelection Select(ChannelReading a, ChannelReading b, Diagnosis diagnosis, bool channelsDisagree)
    {
        bool coilsUsable = !a.HasFailed() && diagnosis.Usable.HasFlag(Sensors.Coils);
        bool magnetometersUsable = !b.HasFailed() && diagnosis.Usable.HasFlag(Sensors.Magnetometers);
        bool fineBoundOfB = b.BoundsSpeedFromSignal() && b.Status != ChannelStatus.Coarse;
        lastLockOfA = lastLockOfA.Next(a.IsLocked());
        lastFineBoundOfB = lastFineBoundOfB.Next(fineBoundOfB);
        lastMagneticBoundOfB = lastMagneticBoundOfB.Next(fineBoundOfB && b.RestsOn.HasFlag(Sensors.Magnetometers));
        orientations.Update(a, b, coilsUsable, magnetometersUsable, diagnosis.SampleGapSeconds);
        bool directionCertain =
            orientations.Magnetometers == Orientation.Confirmed || b.Status == ChannelStatus.Standstill;
        directionWatched = b.Inertial.WatchesDirection && (directionWatched || directionCertain);
        drift.Update(a, b);
        if (channelsDisagree)
        {
            return SelectInDisagreement(a, b);
        }

        bool coversA = MustCoverA(a);
        bool coversB = MustCoverB(a, b, coversA, magnetometersUsable);
        if (!coversA && !coversB && AccelerometersBridge(a, b))
        {
            return new ChannelSelection(A: true, B: true, MirroredB: false, Drift: 0);
        }

        // Where the other channel has a diagnosed fault, a drift or a swap in this one would be a second fault.
        bool aloneAndUnchecked = coversA != coversB && coilsUsable && magnetometersUsable;
        mirrorsB = aloneAndUnchecked && coversB && SwapOfBMatters(b);
        bool driftMatters = aloneAndUnchecked && (coversA || DependsOnSpacing(b));
        return new ChannelSelection(coversA, coversB, mirrorsB, driftMatters ? drift.Share : 0)
        {
            Unchecked = aloneAndUnchecked,
        };
    }

    /// <summary>Either channel may be the wrong one, so neither stands alone while the other has bounds.</summary>
    private static ChannelSelection SelectInDisagreement(ChannelReading a, ChannelReading b)
    {
        // Two channels that both see a stop agree again, and a reset needs the standstill that only B's bounds show.
        bool bothSeeAStop = a.Status == ChannelStatus.Slow && b.Status == ChannelStatus.Standstill;
        return new ChannelSelection(!a.HasFailed() && !bothSeeAStop, !b.HasFailed(), MirroredB: false, Drift: 0)
        {
            InDisagreement = true,
        };
    }

    /// <summary>A bound that only says "slow, and perhaps standing" was not measured over the spacing.</summary>
    private static bool DependsOnSpacing(ChannelReading b) =>
        b.IsCarried() ? b.Inertial.RestsOnSpacing : !(b.IsSlowOrStanding() && b.Speed.BoundsMps.Contains(0));

    /// <summary>Below the coils' range channel A only confirms that the vehicle is slow.</summary>
    private bool MustCoverA(ChannelReading a) => !a.HasFailed() && CoilsSeen && a.Status != ChannelStatus.Slow;

    /// <summary>Where neither channel measures, two that are carried take the place of the prediction.</summary>
    private bool AccelerometersBridge(ChannelReading a, ChannelReading b)
    {
        bool carriesA = a.IsCarried() && lastLockOfA.IsAtMost(CarriedGapCycles);
        bool carriesB = b.IsCarried() && lastFineBoundOfB.IsAtMost(CarriedGapCycles);
        return carriesA && carriesB;
    }

    private bool MustCoverB(ChannelReading a, ChannelReading b, bool coversA, bool magnetometersUsable)
    {
        if (b.HasFailed())
        {
            return false;
        }

        if (lastFineBoundOfB.IsAtMost(ShortGapCycles))
        {
            return true;
        }

        bool coarse = b.Status == ChannelStatus.Coarse;
        if (!coversA)
        {
            // A rough bound is better than none.
            return coarse;
        }

        // Channel A would stand alone. B's wide bounds stay in for as long as there is a reason to distrust A.
        bool coilsMayBeSwapped = orientations.Coils == Orientation.Unconfirmed;
        bool aMayBeOnSidePeak = coarse && !Readings.SameSpeed(a, b);
        return magnetometersUsable && (coilsMayBeSwapped || aMayBeOnSidePeak);
    }

    private bool SwapOfBMatters(ChannelReading b)
    {
        if (orientations.Magnetometers == Orientation.Confirmed || directionWatched)
        {
            return false;
        }

        // A swap changes nothing while B only says "slow, either way". Once B has given a direction, that direction
        // is in its distance counters, so the mirror image stays covered.
        bool sameEitherWay = b.IsSlowOrStanding() && b.PairBoundsMps() == b.PairBoundsMps().Mirrored();
        return mirrorsB || !sameEitherWay;
    }
}
