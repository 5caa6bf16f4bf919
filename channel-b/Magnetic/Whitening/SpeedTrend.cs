namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>
/// A line through the speeds of about the last second. The lock's own trajectory is too short to align the window from
/// which the filters are learnt.
/// </summary>
internal struct SpeedTrend
{
    /// <summary>Empirical: a longer memory lags a jerk, and a shorter one gives a noisy acceleration.</summary>
    private const double MemorySeconds = 0.35;

    /// <summary>The variance of times that are spread over 0.4 s. Less gives no acceleration worth the name.</summary>
    private const double LeastSpreadSeconds2 = 0.013;

    private double newestSeconds;
    private double weight;
    private double meanSeconds;
    private double meanMps;
    private double spread;
    private double moment;

    /// <summary>Null until the passages cover enough time.</summary>
    public readonly Trajectory? Line =>
        spread > LeastSpreadSeconds2 * weight ? Trajectory.Of(meanSeconds, meanMps, moment / spread) : null;

    public void Add(Passage passage)
    {
        double keep = weight > 0 ? Math.Exp((newestSeconds - passage.Seconds) / MemorySeconds) : 0;
        double own = 1 / (passage.SigmaInMeanMps * passage.SigmaInMeanMps);
        double fromMean = passage.Seconds - meanSeconds;
        newestSeconds = passage.Seconds;
        weight = (keep * weight) + own;
        meanSeconds += own / weight * fromMean;
        meanMps += own / weight * (passage.SpeedMps - meanMps);
        spread = (keep * spread) + (own * fromMean * (passage.Seconds - meanSeconds));
        moment = (keep * moment) + (own * fromMean * (passage.SpeedMps - meanMps));
    }
}
