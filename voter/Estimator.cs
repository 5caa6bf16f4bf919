using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>The best estimate of speed, acceleration and travel. It carries no safety claim.</summary>
internal sealed class Estimator
{
    /// <summary>Channel B is the steadier and A the truer to scale, so B is scaled to A over about this far.</summary>
    private const double ScaleMetres = 300;

    /// <summary>The initial scale of 1 weighs as much as this distance, so that the first metres do not rule.</summary>
    private const double InitialScaleMetres = ScaleMetres / 10;

    /// <summary>Slower than this the estimates are too rough to teach a scale. It is an empirical margin.</summary>
    private const double MinLearningMps = 3;

    /// <summary>
    /// Channel A teaches the scale in full while its bounds are narrower than B's, or than this share of the speed.
    /// Beyond both, its weight falls with the square of its width.
    /// </summary>
    private const double SharpWidthShare = 0.25;

    /// <summary>Bounds this many times as wide as channel B's show noisy coils. It is an empirical margin.</summary>
    private const double NoisyWidthFactor = 1.3;

    private readonly StartCorrection start = new();
    private double scaleOfB = 1;
    private double learntMetres;
    private double lastMetresOfA;
    private double lastMetresOfB;

    public double SpeedMps { get; private set; }

    /// <summary>The speed for the report.</summary>
    public double PublishedMps { get; private set; }

    public double AccelerationMps2 { get; private set; }

    /// <summary>The travel of this cycle.</summary>
    public double StepMetres { get; private set; }

    public void Update(ChannelReading a, ChannelReading b, Interval boundsMps)
    {
        LearnScale(a, b);
        double shareOfA = ShareOfA(a, b);

        // With both channels failed, the last estimate is the best there is.
        if (!a.HasFailed() || !b.HasFailed())
        {
            SpeedMps = (shareOfA * a.Speed.EstimateMps) + ((1 - shareOfA) * scaleOfB * b.Speed.EstimateMps);
        }

        SpeedMps = boundsMps.Clamp(SpeedMps);

        // Carried bounds lie evenly around their estimates, so this moves the speed by less than the channels differ.
        bool carried = a.IsCarried() || b.IsCarried();
        PublishedMps = carried ? EtcsTolerance.Nearest(SpeedMps, boundsMps) : SpeedMps;
        AccelerationMps2 = (shareOfA * a.AccelerationMps2) + ((1 - shareOfA) * b.AccelerationMps2);

        double stepOfA = a.Distance.EstimateMetres - lastMetresOfA;
        double stepOfB = b.Distance.EstimateMetres - lastMetresOfB;
        lastMetresOfA = a.Distance.EstimateMetres;
        lastMetresOfB = b.Distance.EstimateMetres;
        StepMetres = start.Correct(ChooseStep(a, b, stepOfA, stepOfB), stepOfB, b);
    }

    private static bool BothLocked(ChannelReading a, ChannelReading b) => a.IsLocked() && b.IsLockedOnMagnetometers();

    private static double ShareOfA(ChannelReading a, ChannelReading b)
    {
        bool bothCarried = a.IsCarried() && b.IsCarried();
        bool lockBesideCarried = a.IsLocked() && b.IsCarried();
        if (!BothLocked(a, b) && !bothCarried && !lockBesideCarried)
        {
            return AKnowsMore(a, b) ? 1 : 0;
        }

        // The width of an interval stands in for the error of its estimate. Epsilon keeps 0 from being divided by 0.
        double widthA = a.Speed.BoundsMps.Width;
        double widthB = b.Speed.BoundsMps.Width;
        return widthB * widthB / ((widthA * widthA) + (widthB * widthB) + double.Epsilon);
    }

    /// <summary>Which channel gives the estimate where at most one has a lock.</summary>
    private static bool AKnowsMore(ChannelReading a, ChannelReading b)
    {
        if (a.IsLocked() || b.HasFailed())
        {
            return true;
        }

        if (b.IsLockedOnMagnetometers() || b.IsCarried() || a.HasFailed())
        {
            return false;
        }

        // A first match knows most, then a channel B that sees a crawl, and then the narrower of the two bounds.
        bool aIsNarrower = a.Speed.BoundsMps.Width < b.Speed.BoundsMps.Width;
        return a.HasMatch() || (b.Status != ChannelStatus.Slow && aIsNarrower);
    }

    private double ChooseStep(ChannelReading a, ChannelReading b, double stepOfA, double stepOfB)
    {
        if (BothLocked(a, b) && start.Phase == StartPhase.Running)
        {
            // In clutter or with noisy coils, channel A's steps wander, so they are averaged with B's. B's steps alone
            // would drift away from A's counters, and the published bounds would have to grow to cover both.
            bool aIsNoisy = a.Speed.BoundsMps.Width > NoisyWidthFactor * b.Speed.BoundsMps.Width;
            return a.IsLockedInClutter() || aIsNoisy ? (stepOfA + (scaleOfB * stepOfB)) / 2 : stepOfA;
        }

        // Near a stop channel B's counter is the better one, since it goes back over the metres before its first match.
        bool bCountsDistance = b.IsLockedOnMagnetometers() || b.IsSlowOrStanding();
        if (bCountsDistance && !AKnowsMore(a, b))
        {
            return scaleOfB * stepOfB;
        }

        return SpeedMps * CycleSamples.CycleSeconds;
    }

    private void LearnScale(ChannelReading a, ChannelReading b)
    {
        double speedA = a.Speed.EstimateMps;
        double speedB = b.Speed.EstimateMps;
        bool agree = a.Speed.BoundsMps.Overlaps(b.Speed.BoundsMps) && Readings.SameDirection(a, b);
        if (BothLocked(a, b) && !a.IsLockedInClutter() && agree && Math.Abs(speedB) > MinLearningMps)
        {
            double sharpMps = Math.Max(SharpWidthShare * Math.Abs(speedA), b.Speed.BoundsMps.Width);
            double sharpness = Math.Min(1, sharpMps / a.Speed.BoundsMps.Width);
            double metres = Math.Abs(speedB) * CycleSamples.CycleSeconds * sharpness * sharpness;
            learntMetres = Math.Min(learntMetres + metres, ScaleMetres);
            scaleOfB += ((speedA / speedB) - scaleOfB) * metres / (learntMetres + InitialScaleMetres);
        }
    }
}
