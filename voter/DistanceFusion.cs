using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>A source of distance bounds, and what it has claimed that the published counters have not yet followed.</summary>
internal sealed class DistanceClaim
{
    private DistanceCounters last;

    public bool Counts { get; private set; }

    /// <summary>Whether it counted in the cycle before and no longer does.</summary>
    public bool Left { get; private set; }

    /// <summary>Over the worst stretch that ends now, how far the source's bounds have moved beyond the published ones.</summary>
    public Owed Owed { get; set; }

    /// <summary>By how much the truth may lie beyond the published bounds, if this source is right.</summary>
    public Owed Exposure => Owed.Plus(last.ResolutionMetres);

    /// <summary>Takes a seat or leaves it. A source that joins answers for the stretches that began before it, too.</summary>
    public void Seat(bool counts, Owed inherited)
    {
        Owed = counts && !Counts ? inherited : Owed;
        (Left, Counts) = (Counts && !counts, counts);
    }

    public void Advance(DistanceCounters counters, double margin)
    {
        double widening = margin * Math.Abs(counters.EstimateMetres - last.EstimateMetres);
        Owed from = Owed.Max(default);
        Owed = new Owed(
            from.Behind + last.MinMetres - counters.MinMetres + widening,
            from.Ahead + counters.MaxMetres - last.MaxMetres + widening
        );
        last = counters;
    }
}

/// <summary>Metres by which the lower counter has to fall and the upper one to rise.</summary>
internal readonly record struct Owed(double Behind, double Ahead)
{
    public Owed Max(Owed other) => new(Math.Max(Behind, other.Behind), Math.Max(Ahead, other.Ahead));

    public Owed Plus(double metres) => new(Behind + metres, Ahead + metres);
}

/// <summary>
/// The published distance counters. Over every stretch they cover the claim of each source that counts. The resolution is a reserve:
/// a stop or a start draws on it, and the counters pay it back on the move, at a rate inside the 5 % of SUBSET-041.
/// </summary>
internal sealed class DistanceFusion
{
    public const double ResolutionMetres = 2;

    /// <summary>The rest of the resolution covers the rounding of the counters to centimetres.</summary>
    public const double ReserveMetres = 1.98;

    /// <summary>This much may stay owed, so that the jitter between two channels does not ratchet the bounds apart.</summary>
    public const double PlayMetres = 0.15;

    public const double RepaymentShare = 0.045;

    private readonly DistanceClaim a = new(),
        b = new(),
        mirrored = new(),
        predicted = new();
    private readonly DistanceClaim[] claims;
    private DistanceCounters prediction;
    private Owed exposure;
    private double estimate,
        behind,
        ahead;

    public DistanceFusion() => claims = [a, b, mirrored, predicted];

    /// <summary>Moves the counters on by one cycle.</summary>
    /// <param name="fromA">Channel A's counters.</param>
    /// <param name="fromB">Channel B's counters.</param>
    /// <param name="seats">Which of them count.</param>
    /// <param name="predictedMetres">The way of this cycle by the vehicle's limits, where that counts as well or instead.</param>
    /// <param name="stepMetres">The best estimate of the way of this cycle.</param>
    /// <param name="payNow">Whether to leave the reserve untouched, while nobody relies on the width.</param>
    public DistanceCounters Advance(
        DistanceCounters fromA,
        DistanceCounters fromB,
        Seats seats,
        Interval? predictedMetres,
        double stepMetres,
        bool payNow
    )
    {
        a.Seat(seats.A, exposure);
        b.Seat(seats.B, exposure);
        mirrored.Seat(seats.MirroredB, exposure);
        predicted.Seat(predictedMetres.HasValue, exposure);

        // A channel that leaves may have been the only one that was right so far.
        Owed legacy = (a.Left ? a.Exposure : default)
            .Max(b.Left ? b.Exposure : default)
            .Max(predicted.Left ? predicted.Exposure : default);
        foreach (DistanceClaim claim in claims)
        {
            claim.Owed = claim.Owed.Max(legacy);
        }

        Interval way = predictedMetres.GetValueOrDefault();
        double min = prediction.MinMetres + way.Min,
            max = prediction.MaxMetres + way.Max;
        prediction = new DistanceCounters(min, min, max, 0);
        a.Advance(fromA, seats.Margin);
        b.Advance(fromB, seats.Margin);
        mirrored.Advance(fromB.Mirrored(), seats.Margin);
        predicted.Advance(prediction, 0);

        // Measured from the estimate, which moves both counters by its step.
        Owed owed = default,
            exposed = default;
        foreach (DistanceClaim claim in claims)
        {
            claim.Owed = new Owed(claim.Owed.Behind + stepMetres, claim.Owed.Ahead - stepMetres);
            (owed, exposed) = claim.Counts ? (owed.Max(claim.Owed), exposed.Max(claim.Exposure)) : (owed, exposed);
        }

        double allowance = payNow ? double.PositiveInfinity : RepaymentShare * Math.Abs(stepMetres);
        double paidBehind = Payment(owed.Behind, exposed.Behind, allowance),
            paidAhead = Payment(owed.Ahead, exposed.Ahead, allowance);
        foreach (DistanceClaim claim in claims)
        {
            claim.Owed = new Owed(claim.Owed.Behind - paidBehind, claim.Owed.Ahead - paidAhead);
        }

        exposure = new Owed(exposed.Behind - paidBehind, exposed.Ahead - paidAhead);
        (estimate, behind, ahead) = (estimate + stepMetres, behind + paidBehind, ahead + paidAhead);
        return new DistanceCounters(estimate, estimate - behind, estimate + ahead, ResolutionMetres);
    }

    private static double Payment(double owed, double exposed, double allowance) =>
        Math.Max(Math.Clamp(owed - PlayMetres, 0, allowance), exposed - ReserveMetres);
}
