namespace Odometry.Diagnostics;

/// <summary>
/// A sensor whose white noise is far above its own usual level or, from power-up, its partner's. Raised within 0.4 s.
/// </summary>
internal sealed class NoiseMonitor
{
    private const int RaiseCycles = 6;

    /// <summary>
    /// Beyond this the partner is not merely dead: an ADC's own noise is no further below a sensor's.
    /// </summary>
    public const double PartnerFactor = 8;

    private readonly Persistence persistence = new(RaiseCycles);

    public bool Step(SignalView own, NoiseFloor floor, SignalView partner, NoiseFloor partnerFloor)
    {
        bool partnerLives = partner.Noise > 0 && partnerFloor.Ratio > 1 / NoiseFloor.FailureFactor;
        bool aboveOwnFloor = floor.Ratio > NoiseFloor.FailureFactor;
        bool abovePartner = partnerLives && own.Noise > PartnerFactor * partner.Noise;

        // Beside a sensor of narrow band, the ADC alone is rougher from sample to sample. That sensor is dead.
        bool lacksDensity = NoiseFloor.FailureFactor * own.Density < partner.Density;

        // A fast signal raises the noise figure too, but is not white.
        return persistence.Step(own.NoiseIsWhite && !lacksDensity && (aboveOwnFloor || abovePartner));
    }
}
