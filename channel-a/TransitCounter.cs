using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Distance as the sum of transits. Their random errors largely cancel, so the doubt grows far slower than the speed interval would
/// let it. The short tail since the last transit, and any gap, are bridged by the speed interval. docs/bounds.md derives the terms.
/// </summary>
internal sealed class TransitCounter
{
    /// <summary>The part of the resolution that covers the random walk of the sum.</summary>
    private const double WalkMetres = 0.4;

    /// <summary>The walk leaves its bound with a probability below e to the minus this.</summary>
    private const double WalkExponent = 16;

    /// <summary>A tail with more doubt than this is booked as it stands.</summary>
    private const double MaxTailDoubtMetres = 0.2;

    private readonly BoundedSpeed[] speeds = new BoundedSpeed[64];
    private long cycle;
    private double bookedSeconds;
    private Stretch booked;
    private double variance;
    private double largestTailDoubt;

    /// <summary>Notes the speed over the cycle that has just ended.</summary>
    public void Record(long sequence, BoundedSpeed speed)
    {
        cycle = sequence;
        speeds[cycle % speeds.Length] = speed;
    }

    /// <summary>Books the time of a transit, as far as it is not booked yet.</summary>
    /// <param name="transit">The transit.</param>
    /// <param name="accelerationMps2">Carries its speed to the middle of that time.</param>
    /// <param name="adjoins">Whether its rail begins where that of the transit before it ended.</param>
    public void Book(Transit transit, double accelerationMps2, bool adjoins)
    {
        if (!adjoins)
        {
            BookBySpeed(transit.FromSeconds);
        }

        double seconds = transit.ToSeconds - bookedSeconds;
        if (seconds <= 0)
        {
            return;
        }

        double step =
            seconds * (transit.SpeedMps + (accelerationMps2 * (transit.ToSeconds - (seconds / 2) - transit.AtSeconds)));
        double stepVariance = transit.Variance * seconds * seconds;
        double doubt = (transit.BiasMps * seconds) + (stepVariance * WalkExponent / (2 * WalkMetres));

        // A poor transit, as at a frog, tells less than the speed interval does.
        Stretch bySpeed = Integrate(transit.ToSeconds);
        bool better = 2 * doubt < bySpeed.Below + bySpeed.Above;
        booked += better ? new Stretch(step, doubt, doubt) : bySpeed;
        variance += better ? stepVariance : 0;
        bookedSeconds = transit.ToSeconds;
    }

    /// <summary>Ends a run of transits: what its resolution covered moves into the bounds, so that the next run starts with none.</summary>
    public void CloseRun()
    {
        double owed = Walk() + largestTailDoubt;
        booked += new Stretch(0, owed, owed);
        variance = largestTailDoubt = 0;
    }

    /// <summary>Adds the way that may have passed in time that the samples do not show.</summary>
    public void AddUnseen(Interval metres) =>
        booked += new Stretch(0, Math.Max(0, -metres.Min), Math.Max(0, metres.Max));

    public DistanceCounters Read(bool measuring)
    {
        double now = cycle * CycleSamples.CycleSeconds;
        BookBySpeed(measuring ? now - ((speeds.Length - 2) * CycleSamples.CycleSeconds) : now);
        Stretch tail = Integrate(now);
        while (Math.Max(tail.Below, tail.Above) > MaxTailDoubtMetres)
        {
            BookBySpeed(Math.Min(now, bookedSeconds + (CycleSamples.CycleSeconds / 2)));
            tail = Integrate(now);
        }

        // The tail counts at both ends of a stretch: now, and as it was when the stretch began.
        double tailDoubt = Math.Max(tail.Below, tail.Above);
        largestTailDoubt = Math.Max(largestTailDoubt, tailDoubt);
        double estimate = booked.Metres + tail.Metres;
        return new DistanceCounters(
            estimate,
            estimate - booked.Below,
            estimate + booked.Above,
            Walk() + tailDoubt + largestTailDoubt
        );
    }

    private double Walk() => Math.Min(WalkMetres, Math.Sqrt(2 * WalkExponent * variance));

    private void BookBySpeed(double untilSeconds)
    {
        if (untilSeconds > bookedSeconds)
        {
            booked += Integrate(untilSeconds);
            bookedSeconds = untilSeconds;
        }
    }

    private Stretch Integrate(double untilSeconds)
    {
        Stretch sum = default;
        for (long k = (long)(bookedSeconds / CycleSamples.CycleSeconds) + 1; k <= cycle; k++)
        {
            double seconds =
                Math.Min(untilSeconds, k * CycleSamples.CycleSeconds)
                - Math.Max(bookedSeconds, (k - 1) * CycleSamples.CycleSeconds);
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
        public static Stretch operator +(Stretch a, Stretch b) =>
            new(a.Metres + b.Metres, a.Below + b.Below, a.Above + b.Above);
    }
}
