using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>Holds the channels against each other, in speed each cycle and in distance over a stretch. Two true intervals always overlap.</summary>
internal sealed class CrossCheck
{
    /// <summary>Half a second more of disagreement than of agreement is lasting. Until then the published interval covers both.</summary>
    public const int LastingCycles = 10;

    /// <summary>Over this distance the bounds are tight enough to show a drift of about 5 % at any speed.</summary>
    public const double StretchMetres = 200;

    private (DistanceCounters A, DistanceCounters B)? start;
    private int score;

    /// <summary>The fault that names a disagreement in this cycle.</summary>
    public Faults Current { get; private set; }

    /// <summary>The fault that names a lasting disagreement. It is held for good.</summary>
    public Faults Lasting { get; private set; }

    public void Compare(ChannelReading a, ChannelReading b)
    {
        if (a.Status != ChannelStatus.Measuring || !Panel.Bounds(b))
        {
            (Current, start) = (Faults.None, null);
            return;
        }

        (DistanceCounters fromA, DistanceCounters fromB) = start ?? (a.Distance, b.Distance);
        bool agree =
            a.Speed.BoundsMps.Overlaps(b.Speed.BoundsMps) && a.Distance.Since(fromA).Overlaps(b.Distance.Since(fromB));
        start =
            agree && Math.Abs(a.Distance.EstimateMetres - fromA.EstimateMetres) >= StretchMetres
                ? null
                : (fromA, fromB);
        Current =
            agree ? Faults.None
            : a.Speed.EstimateMps * b.Speed.EstimateMps < 0 ? Faults.PairSwapped
            : Faults.Disagreement;
        score = agree ? Math.Max(0, score - 1) : score + 1;
        if (score >= LastingCycles && Lasting == Faults.None)
        {
            Lasting = Current;
        }
    }
}
