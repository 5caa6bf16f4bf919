using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Distance as the sum of transits. Their random errors largely cancel, so the uncertainty grows far more slowly than
/// the speed bounds would let it. The speed bounds bridge any gap, and the tail: the short time since the last transit.
/// "Distance" in docs/bounds.md derives the terms.
/// </summary>
internal sealed class DistanceCounter
{
    /// <summary>The part of the resolution that covers the random walk of the sum.</summary>
    private const double WalkMetres = 0.4;

    /// <summary>
    /// The same in clutter. The bounds grow by the variance over this, so a large variance needs all that the 2 m of
    /// the published resolution leave beside the tail.
    /// </summary>
    private const double ClutteredWalkMetres = 1.55;

    /// <summary>Noisy coils get as much of that as keeps the walk's growth to this share of the travel.</summary>
    private const double WalkGrowthShare = 0.015;

    /// <summary>Their noise is averaged over this distance, so that the limit does not follow each fastener.</summary>
    private const double NoiseMemoryMetres = 60;

    /// <summary>On clean rail, that extra resolution moves into the bounds at this share of the travel.</summary>
    private const double ReleaseShare = 0.01;

    /// <summary>The walk leaves its bound with a probability below e to the minus this.</summary>
    private const double WalkExponent = 16;

    /// <summary>The tail counts twice in the resolution, so this keeps its part as small as the walk's.</summary>
    private const double MaxTailUncertaintyMetres = 0.2;

    /// <summary>A tail that is too uncertain is shortened in steps of this time.</summary>
    private const double TailStepSeconds = CycleSamples.CycleSeconds / 2;

    private const int MemoryCycles = 64;

    /// <summary>A tail must be counted before its speeds are overwritten.</summary>
    private const double LongestTailSeconds = (MemoryCycles - 2) * CycleSamples.CycleSeconds;

    private readonly BoundedSpeed[] speeds = new BoundedSpeed[MemoryCycles];
    private long cycle;
    private double countedUntilSeconds;
    private Stretch counted;
    private double walkVariance;
    private double walkLimitMetres = WalkMetres;
    private double largestTailUncertainty;
    private double variancePerMetre;

    /// <summary>Notes the speed over the cycle that has just ended.</summary>
    public void Record(long sequence, BoundedSpeed speed)
    {
        cycle = sequence;
        speeds[cycle % speeds.Length] = speed;
    }

    /// <summary>Counts the time of a transit, as far as it is not counted yet.</summary>
    /// <param name="transit">The transit.</param>
    /// <param name="accelerationMps2">Carries its speed to the middle of that time.</param>
    public void Count(Transit transit, double accelerationMps2)
    {
        if (!transit.AdjoinsPrevious)
        {
            CountBySpeed(transit.FromSeconds);
        }

        double seconds = transit.ToSeconds - countedUntilSeconds;
        if (seconds <= 0)
        {
            return;
        }

        double middleSeconds = transit.ToSeconds - (seconds / 2);
        double metres = seconds * (transit.SpeedMps + (accelerationMps2 * (middleSeconds - transit.AtSeconds)));
        double variance = transit.Variance * seconds * seconds;
        double walkMetres = transit.IsCluttered ? ClutteredWalkMetres : WalkForUsualNoise(variance, Math.Abs(metres));
        double uncertainty = (transit.BiasMps * seconds) + (variance * WalkExponent / (2 * walkMetres));

        // A poor transit, as at a frog, tells less than the speed bounds do.
        Stretch bySpeed = Integrate(transit.ToSeconds);
        bool transitIsNarrower = 2 * uncertainty < bySpeed.Below + bySpeed.Above;
        if (transitIsNarrower)
        {
            counted += new Stretch(metres, uncertainty, uncertainty);
            walkVariance += variance;
            MoveWalkLimit(walkMetres, Math.Abs(metres));
        }
        else
        {
            counted += bySpeed;
        }

        countedUntilSeconds = transit.ToSeconds;
    }

    /// <summary>
    /// Ends a run of transits. What its resolution covered moves into the bounds, so the next starts with none.
    /// </summary>
    public void CloseRun()
    {
        double resolution = WalkBound() + largestTailUncertainty;
        counted += new Stretch(0, resolution, resolution);
        walkVariance = 0;
        walkLimitMetres = WalkMetres;
        largestTailUncertainty = 0;
    }

    /// <summary>Widens the bounds by the distance that may have passed in a sample gap.</summary>
    public void AddSampleGap(Interval metres) =>
        counted += new Stretch(0, Math.Max(0, -metres.Min), Math.Max(0, metres.Max));

    /// <summary>The counters at the end of the recorded cycle.</summary>
    /// <param name="expectTransits">
    /// Whether a later transit may still cover the tail. If not, it is counted now.
    /// </param>
    public DistanceCounters Read(bool expectTransits)
    {
        double now = cycle * CycleSamples.CycleSeconds;
        CountBySpeed(expectTransits ? now - LongestTailSeconds : now);
        Stretch tail = Integrate(now);
        while (tail.Uncertainty > MaxTailUncertaintyMetres)
        {
            CountBySpeed(Math.Min(now, countedUntilSeconds + TailStepSeconds));
            tail = Integrate(now);
        }

        // The tail counts at both ends of a stretch: now, and as it was when the stretch began.
        largestTailUncertainty = Math.Max(largestTailUncertainty, tail.Uncertainty);
        double resolution = WalkBound() + tail.Uncertainty + largestTailUncertainty;
        double estimate = counted.Metres + tail.Metres;
        return new DistanceCounters(estimate, estimate - counted.Below, estimate + counted.Above, resolution);
    }

    /// <summary>Takes a transit into the usual noise, and returns the resolution that suits that noise.</summary>
    private double WalkForUsualNoise(double variance, double metres)
    {
        variancePerMetre += (variance - (variancePerMetre * metres)) / Math.Max(metres, NoiseMemoryMetres);
        return Math.Clamp(variancePerMetre * WalkExponent / (2 * WalkGrowthShare), WalkMetres, ClutteredWalkMetres);
    }

    /// <summary>The limit rises at once. What it gives up goes into the bounds, for earlier stretches.</summary>
    private void MoveWalkLimit(double wantedMetres, double travelMetres)
    {
        double before = WalkBound();
        walkLimitMetres = Math.Max(wantedMetres, walkLimitMetres - (ReleaseShare * travelMetres));
        double released = Math.Max(0, before - WalkBound());
        counted += new Stretch(0, released, released);
    }

    private double WalkBound() => Math.Min(walkLimitMetres, Math.Sqrt(2 * WalkExponent * walkVariance));

    private void CountBySpeed(double untilSeconds)
    {
        if (untilSeconds > countedUntilSeconds)
        {
            counted += Integrate(untilSeconds);
            countedUntilSeconds = untilSeconds;
        }
    }

    /// <summary>The integral of the recorded speeds and their bounds, from the end of what is counted.</summary>
    private Stretch Integrate(double untilSeconds)
    {
        Stretch sum = default;
        for (long k = (long)(countedUntilSeconds / CycleSamples.CycleSeconds) + 1; k <= cycle; k++)
        {
            double seconds =
                Math.Min(untilSeconds, k * CycleSamples.CycleSeconds)
                - Math.Max(countedUntilSeconds, (k - 1) * CycleSamples.CycleSeconds);
            if (seconds > 0)
            {
                BoundedSpeed speed = speeds[k % speeds.Length];
                sum += new Stretch(
                    speed.EstimateMps * seconds,
                    (speed.EstimateMps - speed.BoundsMps.Min) * seconds,
                    (speed.BoundsMps.Max - speed.EstimateMps) * seconds
                );
            }
        }

        return sum;
    }

    /// <summary>A distance, and how far the truth may lie below and above it.</summary>
    private readonly record struct Stretch(double Metres, double Below, double Above)
    {
        public double Uncertainty => Math.Max(Below, Above);

        public static Stretch operator +(Stretch a, Stretch b) =>
            new(a.Metres + b.Metres, a.Below + b.Below, a.Above + b.Above);
    }
}
