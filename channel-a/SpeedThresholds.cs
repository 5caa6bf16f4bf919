using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>The absolute speeds between which the amplifier's high-pass fades the fasteners' signal.</summary>
internal sealed class SpeedThresholds
{
    /// <summary>The fasteners fade below this share of the corner frequency (Geistler eq. A.2).</summary>
    private const double FadeShareOfCorner = 0.6;

    /// <summary>However low the corner: the shortest search then takes about half of the coils' history.</summary>
    private const double LowestEverMps = 0.6;

    /// <summary>The mean frequency of the fasteners' signal is usually this many times its fundamental.</summary>
    private const double UsualMeanFrequency = 1.5;

    /// <summary>
    /// With the weakest second harmonic, a quarter of the fundamental, it is only sqrt((1 + 4/16) / (1 + 1/16)) times.
    /// </summary>
    private const double LeastMeanFrequency = 1.085;

    /// <summary>
    /// While a fade is accepted, the search reaches this far above the usual speed of a fade, to see it end.
    /// </summary>
    private const double SlowSearchFactor = 1.5;

    private readonly PresentLimits vehicle;
    private readonly double fastestFadedMps;

    /// <summary>The longest way without a fastener: of two neighbours, at least one is there.</summary>
    private readonly double gapMetres;

    public SpeedThresholds(EddySettings eddy, PresentLimits vehicle, Interval pitchMetres)
    {
        this.vehicle = vehicle;
        gapMetres = 2 * pitchMetres.Max;
        LowestMps = Math.Max(LowestEverMps, FadeShareOfCorner * eddy.HighpassHz * pitchMetres.Min);

        double onePitchAWaveMps = FadeDetector.LimitHz(eddy.HighpassHz) * pitchMetres.Max;
        FadedMps = Math.Max(LowestMps, onePitchAWaveMps / UsualMeanFrequency);
        fastestFadedMps = Math.Max(LowestMps, onePitchAWaveMps / LeastMeanFrequency);

        FullSearchMps = new Interval(LowestMps, Math.Max(LowestMps, vehicle.MaxSpeedMps));
        SlowSearchMps = new Interval(LowestMps, SlowSearchFactor * FadedMps);
    }

    /// <summary>The lowest speed at which a lock can begin.</summary>
    public double LowestMps { get; }

    /// <summary>
    /// The speed below which the signal usually looks faded. It steers decisions, and bounds nothing.
    /// </summary>
    public double FadedMps { get; }

    /// <summary>
    /// The bound that an accepted fade puts on the speed: the fastest at which fasteners can look faded, after full
    /// acceleration over a missing fastener and since the middle of the detector's window.
    /// </summary>
    public double FadedLimitMps =>
        Math.Sqrt((fastestFadedMps * fastestFadedMps) + (2 * vehicle.MaxAccelerationMps2 * gapMetres))
        + (vehicle.MaxAccelerationMps2 * FadeDetector.DelaySeconds / 2);

    public Interval FullSearchMps { get; }

    public Interval SlowSearchMps { get; }
}
