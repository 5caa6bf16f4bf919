using Odometry.Contracts;

namespace Odometry.Voter;

/// <summary>How far the published counters lag behind: the lower one has yet to fall, the upper one to rise.</summary>
internal readonly record struct Lag(double LowerMetres, double UpperMetres)
{
    public static Lag None => default;

    public Lag Max(Lag other) =>
        new(Math.Max(LowerMetres, other.LowerMetres), Math.Max(UpperMetres, other.UpperMetres));

    public Lag Plus(double metres) => new(LowerMetres + metres, UpperMetres + metres);

    public Lag Minus(Lag other) => new(LowerMetres - other.LowerMetres, UpperMetres - other.UpperMetres);
}

/// <summary>One set of distance counters that the published ones may have to cover, and their lag behind it.</summary>
internal sealed class DistanceSource
{
    private DistanceCounters last;

    public bool Selected { get; private set; }

    /// <summary>How far its bounds have outrun the published ones, over the worst stretch up to now.</summary>
    public Lag Lag { get; private set; }

    /// <summary>How far the truth may lie beyond the published counters, if this source is the right one.</summary>
    public Lag WorstError => Lag.Plus(last.ResolutionMetres);

    /// <summary>What the other sources take over if this one now leaves: it may have been the only right one.</summary>
    public Lag Handover(bool staysSelected) => Selected && !staysSelected ? WorstError : Lag.None;

    /// <summary>Selects the source for this cycle, or leaves it out.</summary>
    /// <param name="selected">Whether the published counters must cover it.</param>
    /// <param name="worstErrorSoFar">Where a source that joins begins, for the stretches that began before it.</param>
    /// <param name="handover">What the sources that leave in this cycle hand over.</param>
    public void Select(bool selected, Lag worstErrorSoFar, Lag handover)
    {
        bool joins = selected && !Selected;
        Lag = (joins ? worstErrorSoFar : Lag).Max(handover);
        Selected = selected;
    }

    /// <summary>Adds this cycle's movement of the source, less the step that both published counters make.</summary>
    public void Advance(DistanceCounters counters, double margin, double marginMetres, double publishedStepMetres)
    {
        // A stretch may begin in any cycle, so a lead of the published counters is no credit for later.
        Lag before = Lag.Max(Lag.None);
        double widening = (margin * Math.Abs(counters.EstimateMetres - last.EstimateMetres)) + marginMetres;
        Lag = new Lag(
            before.LowerMetres + last.MinMetres - counters.MinMetres + widening + publishedStepMetres,
            before.UpperMetres + counters.MaxMetres - last.MaxMetres + widening - publishedStepMetres
        );
        last = counters;
    }

    /// <summary>Takes note that the published counters have moved outwards.</summary>
    public void ReduceLag(Lag caughtUp) => Lag = Lag.Minus(caughtUp);
}
