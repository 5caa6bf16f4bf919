namespace Odometry.Diagnostics;

/// <summary>
/// A dead or a noisy sensor whose noise is not white, because its band ends below half the sample rate. Its density
/// has parted from its partner's, and its own floor tells which of the two has changed. Raised within 0.7 s.
/// </summary>
internal sealed class BandMonitor
{
    /// <summary>A tone that sets in and ends abruptly spoils the spectrum for eight cycles.</summary>
    private const int RaiseCycles = 10;

    /// <summary>A partner above this share of its floor has not lost its noise too.</summary>
    private const double LivingRatio = 0.6;

    private readonly Persistence noisy = new(RaiseCycles);

    public DensityFloor Floor { get; } = new();

    /// <summary>Whether its density has gone while its partner's has stayed.</summary>
    public bool DensityHasGone { get; private set; }

    /// <summary>Checks one cycle. True while the sensor is noisy.</summary>
    public bool Step(SignalView own, SignalView partner, DensityFloor partnerFloor)
    {
        Floor.Update(own, partner, partnerFloor);
        DensityHasGone = Floor.Ratio < 1 / NoiseFloor.FailureFactor && partnerFloor.Ratio > LivingRatio;

        // Against a dead partner, a healthy sensor's signal would pass for noise.
        bool partnerLacksSignal = partner.Silent && !own.Silent;
        bool partnerLives = partner.Density > 0 && partnerFloor.Ratio > LivingRatio && !partnerLacksSignal;
        bool risenAlone = Floor.Ratio > NoiseFloor.FailureFactor * Math.Max(1, partnerFloor.Ratio);

        // From power-up no floor is known. A partner with white silence may be the ADC alone.
        bool farAbovePartner = own.Density > NoiseMonitor.PartnerFactor * partner.Density && !partner.SilentAndWhite;
        bool looksNoisy = partnerLives && (risenAlone || farAbovePartner);

        // A track circuit beats into one coil alone.
        return looksNoisy && own.DensityMayBeTone ? noisy.Step(Finding.Unknown) : noisy.Step(looksNoisy);
    }
}
