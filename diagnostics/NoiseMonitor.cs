namespace Odometry.Diagnostics;

/// <summary>A sensor whose white noise is far above its own usual level or, from power-up, its partner's. Raised within 0.4 s.</summary>
internal sealed class NoiseMonitor
{
    public const int RaiseCycles = 6;

    /// <summary>Beyond this the partner is not merely dead: a converter's own noise is no further below a sensor's.</summary>
    public const double PartnerFactor = 8;

    private readonly Persistence persistence = new(RaiseCycles);

    public bool Step(SignalView own, NoiseFloor floor, SignalView partner, NoiseFloor partnerFloor)
    {
        bool partnerLives = partner.Noise > 0 && partnerFloor.Ratio > 1 / NoiseFloor.FailureFactor;
        bool loud =
            floor.Ratio > NoiseFloor.FailureFactor || (partnerLives && own.Noise > PartnerFactor * partner.Noise);
        return persistence.Step(loud && own.NoiseIsWhite);
    }
}
