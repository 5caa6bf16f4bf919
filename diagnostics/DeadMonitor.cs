namespace Odometry.Diagnostics;

/// <summary>
/// A sensor that shows only the ADC's noise. Raised within 0.8 s wherever the other signals can tell it from a quiet
/// one.
/// </summary>
internal sealed class DeadMonitor(bool isMagnetometer)
{
    public const int RaiseCycles = 10;

    /// <summary>
    /// The sensors of a pair have gains within a factor of two, and see the same track a moment apart. The rest is an
    /// empirical margin for that moment.
    /// </summary>
    private const double PartnerSignalFactor = 6;

    /// <summary>
    /// The same factor of two in gain, with an empirical margin for the scatter of two noise estimates.
    /// </summary>
    private const double PartnerNoiseFactor = 3.5;

    /// <summary>A partner's noise is a reference only at its usual level: a track circuit raises it.</summary>
    private const double UsualRatio = 1.5;

    private readonly Persistence persistence = new(RaiseCycles);
    private readonly CoilSilence coilSilence = new();

    /// <summary>Checks one cycle.</summary>
    /// <param name="own">The sensor.</param>
    /// <param name="floor">Its usual noise.</param>
    /// <param name="partner">The other sensor of its pair.</param>
    /// <param name="partnerFloor">That sensor's usual noise.</param>
    /// <param name="moving">Whether the field changes; a coil's partner may be loud from a track circuit alone.</param>
    /// <param name="densityHasGone">The finding of <see cref="BandMonitor"/>.</param>
    public bool Step(
        SignalView own,
        NoiseFloor floor,
        SignalView partner,
        NoiseFloor partnerFloor,
        bool moving,
        bool densityHasGone = false
    )
    {
        coilSilence.Update(own, partner);
        if (!own.Silent)
        {
            return persistence.Step(Finding.Good);
        }

        bool noiseHasGone = densityHasGone || floor.Ratio < 1 / NoiseFloor.FailureFactor;

        // A DC-coupled magnetometer always has the Earth's field.
        bool lacksEarthField = isMagnetometer && Math.Abs(own.Mean) < Math.Max(own.Noise, own.BandNoise);
        bool dead =
            noiseHasGone
            || lacksEarthField
            || LacksPartnersSignal(own, partner, moving)
            || LacksPartnersNoise(own, partner, partnerFloor);

        // Silence alone says nothing: it is what a healthy sensor shows at a standstill.
        return persistence.Step(dead ? Finding.Bad : Finding.Unknown);
    }

    private static bool LacksPartnersNoise(SignalView own, SignalView partner, NoiseFloor partnerFloor)
    {
        bool partnerIsReference = partner.NoiseIsWhite && partnerFloor.Ratio < UsualRatio;
        bool farBelowPartner = partner.Noise > PartnerNoiseFactor * own.Noise;

        // Beyond this the fault is the partner's, and its noise monitor raises it.
        bool partnerNotNoisy = partner.Noise < NoiseMonitor.PartnerFactor * own.Noise;

        // Beside a sensor of narrow band, the ADC alone is rougher from sample to sample, but not denser.
        bool partnerIsDenser = partner.Density >= own.Density;
        return partnerIsReference && farBelowPartner && partnerIsDenser && partnerNotNoisy;
    }

    private bool LacksPartnersSignal(SignalView own, SignalView partner, bool moving)
    {
        bool partnerHasSignal = !partner.Silent && partner.Spread > PartnerSignalFactor * own.Spread;
        bool mustHaveItToo = isMagnetometer || (moving && coilSilence.Unexplained);
        return partnerHasSignal && mustHaveItToo;
    }
}
