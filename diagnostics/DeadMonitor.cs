namespace Odometry.Diagnostics;

/// <summary>A sensor that shows only the converter's noise. Raised within 0.8 s wherever the other signals can tell it from a quiet one.</summary>
internal sealed class DeadMonitor(bool isMagnetometer)
{
    public const int RaiseCycles = 10;

    /// <summary>The sensors of a pair have gains within a factor of two, and see the same track a moment apart.</summary>
    public const double PartnerSignalFactor = 6,
        PartnerNoiseFactor = 3.5;

    /// <summary>A coil that faded out, or was silent already when its partner grew loud, may be crawling past a track circuit, which lasts only seconds.</summary>
    public const int CircuitCycles = 120;

    /// <summary>A partner's noise is a yardstick only at its usual level: a track circuit raises it.</summary>
    public const double UsualRatio = 1.5;

    /// <summary>A coil that was silent less than 2 s before is crawling from fastener to fastener. Its signal ends so quickly that a cut must be twice as deep.</summary>
    public const int CrawlCycles = 40;

    private readonly Persistence persistence = new(RaiseCycles);
    private long silentCycles,
        partnerLoudCycles,
        loudCycles = CrawlCycles;
    private (double Last, double Before) loudSpreads = (double.PositiveInfinity, 0);

    /// <summary>Judges one cycle.</summary>
    /// <param name="own">The sensor.</param>
    /// <param name="floor">Its usual noise.</param>
    /// <param name="partner">The other sensor of its pair.</param>
    /// <param name="partnerFloor">That sensor's usual noise.</param>
    /// <param name="moving">Whether the field changes; a coil's partner may be loud from a track circuit alone.</param>
    public bool Step(SignalView own, NoiseFloor floor, SignalView partner, NoiseFloor partnerFloor, bool moving)
    {
        bool faded = floor.Ratio < 1 / NoiseFloor.FailureFactor;
        bool outshone =
            (isMagnetometer || moving) && !partner.Silent && partner.Spread > PartnerSignalFactor * own.Spread;
        loudCycles =
            own.Silent ? loudCycles
            : silentCycles > 0 ? 1
            : loudCycles + 1;
        (silentCycles, partnerLoudCycles) = (
            own.Silent ? silentCycles + 1 : 0,
            partner.Silent ? 0 : partnerLoudCycles + 1
        );
        loudSpreads = own.Silent ? loudSpreads : (own.Spread, double.IsFinite(loudSpreads.Last) ? loudSpreads.Last : 0);
        bool cutOff =
            Math.Max(loudSpreads.Last, loudSpreads.Before)
            > (loudCycles < CrawlCycles ? 2 : 1) * PartnerNoiseFactor * own.Spread;
        outshone &=
            isMagnetometer
            || Math.Min(partnerLoudCycles, silentCycles) >= CircuitCycles
            || (cutOff && partnerLoudCycles >= silentCycles);
        bool fainter =
            partner.NoiseIsWhite
            && partnerFloor.Ratio < UsualRatio
            && partner.Noise > PartnerNoiseFactor * own.Noise
            && partner.Noise < NoiseMonitor.PartnerFactor * own.Noise;

        // A DC-coupled magnetometer always has the Earth's field.
        bool fieldless = isMagnetometer && Math.Abs(own.Mean) < own.Noise;
        bool dead = own.Silent && (faded || outshone || fainter || fieldless);
        return persistence.Step(
            dead ? Finding.Bad
            : own.Silent ? Finding.Unknown
            : Finding.Good
        );
    }
}
