using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Tracking;

/// <summary>
/// A move of the vehicle, positive when its front leads, with bounds on the true move less the estimate.
/// </summary>
internal readonly record struct Move(double Metres, Interval Error);

/// <summary>
/// The set of hypotheses over the track graph (Geistler 4.4). It moves them, splits them at facing turnouts and merges
/// them where routes have joined. Evidence changes their weights from outside. It names a place only while no rival is
/// left that matters.
/// </summary>
/// <param name="resolutionMetres">
/// What the odometer may be off by over any stretch, beyond the bounds of its moves.
/// </param>
internal sealed class Tracker(double resolutionMetres)
{
    /// <summary>No evidence makes a hypothesis surer than this, so that later evidence can still undo it.</summary>
    public const double Certain = 16;

    /// <summary>
    /// A claim needs these odds against an unknown place, which is more than any one turnout gives, and those against
    /// each rival.
    /// </summary>
    public const double Located = 12;
    public const double Margin = 8;

    /// <summary>
    /// Beyond either limit the position is given up whole. Dropping only some hypotheses could drop the true one.
    /// </summary>
    public const int MaxHypotheses = 512;
    public const double MaxErrorMetres = 300;

    /// <summary>
    /// The route that is kept behind the vehicle, and the part of it that evidence can still speak about.
    /// </summary>
    private const double MemoryMetres = 250;
    private const double EvidenceMetres = 110;

    /// <summary>A vehicle that has rolled back this far has changed its direction.</summary>
    private const double PlayMetres = 1.5;

    private double furthestMetres;

    public List<Hypothesis> Hypotheses { get; } = [];

    /// <summary>1 while the front leads, -1 while it trails.</summary>
    public int Facing { get; private set; } = 1;

    /// <summary>The distance since the last change of direction.</summary>
    public double Travelled { get; private set; }

    /// <summary>How far ahead of the front coil the routes must reach.</summary>
    public double LookAheadMetres { get; set; }

    public double ResolutionMetres => resolutionMetres;

    public Hypothesis? Best => Hypotheses.MaxBy(hypothesis => hypothesis.Weight);

    /// <summary>Adds a hypothesis at a place; with a heading of 0, one for each direction.</summary>
    /// <param name="section">The section.</param>
    /// <param name="position">The place on its track.</param>
    /// <param name="weight">Its odds.</param>
    public void Add(Section section, TrackPosition position, double weight)
    {
        foreach (
            DirectedSection directed in position.Heading == 0
                ? [section.Up, section.Down]
                : new[] { section.Going(position.Heading * Facing) }
        )
        {
            Hypotheses.Add(
                new Hypothesis(
                    new Route(directed),
                    directed.AlongAt(position.OffsetMetres),
                    position.ErrorMetres,
                    weight
                )
            );
        }
    }

    /// <summary>The places where a hypothesis allows the vehicle to be, from its estimate.</summary>
    public Interval Window(Hypothesis hypothesis) => hypothesis.Error.Widened(resolutionMetres);

    /// <summary>Moves every hypothesis. True if the vehicle has changed its direction of travel.</summary>
    public bool Advance(Move move)
    {
        double step = Facing * move.Metres;
        Interval error = Facing > 0 ? move.Error : move.Error.Mirrored();
        foreach (Hypothesis hypothesis in Hypotheses)
        {
            hypothesis.Advance(step, error);
        }

        furthestMetres = Math.Max(furthestMetres, Travelled += step);
        bool reversed = Travelled < furthestMetres - PlayMetres;
        if (reversed)
        {
            Facing = -Facing;
            Travelled = 0;
            furthestMetres = 0;
            for (int i = 0; i < Hypotheses.Count; i++)
            {
                // A turnout that has been left behind may have been thrown since.
                Hypothesis turned = Hypotheses[i] = Hypotheses[i].Reversed();
                turned.Trim(0, turned.Metres + Window(turned).Min);
            }
        }

        Extend();
        return reversed;
    }

    /// <summary>Carries each route on for as far as the vehicle may have got, over every permitted move.</summary>
    public void Extend()
    {
        for (int i = 0; i < Hypotheses.Count; i++)
        {
            Hypothesis hypothesis = Hypotheses[i];
            while (
                hypothesis.Route.Metres < hypothesis.Metres + Window(hypothesis).Max + LookAheadMetres
                && hypothesis.Route.Sections[^1].Next is [DirectedSection first, ..] next
            )
            {
                DirectedSection[] sections = hypothesis.Route.Sections;
                if (
                    Hypotheses.Count > MaxHypotheses
                    || hypothesis.Error.Magnitude > MaxErrorMetres
                    || sections.Length > MaxHypotheses
                )
                {
                    Hypotheses.Clear();
                    return;
                }

                Hypotheses.AddRange(
                    next.Skip(1).Select(directed => hypothesis with { Route = new Route([.. sections, directed]) })
                );
                hypothesis.Route = new Route([.. sections, first]);
            }
        }
    }

    /// <summary>
    /// After evidence: caps the weights, drops what has been refuted, and merges what no evidence can tell apart any
    /// more.
    /// </summary>
    public void Settle()
    {
        double best = Best?.Weight ?? 0;
        double excess = Math.Max(0, best - Certain);
        Hypotheses.RemoveAll(hypothesis => hypothesis.Weight < Math.Max(best - (2 * Margin) - 1, -4));
        List<Hypothesis> kept = [];
        foreach (Hypothesis hypothesis in Hypotheses.OrderByDescending(hypothesis => hypothesis.Weight))
        {
            hypothesis.Weight -= excess;
            hypothesis.Trim(hypothesis.Metres - MemoryMetres - hypothesis.Error.Magnitude, double.MaxValue);
            if (!kept.Exists(better => Absorbs(better, hypothesis)))
            {
                kept.Add(hypothesis);
            }
        }

        // One that has run off the map stays a rival, unplaced, for as long as its bounds last: the map may simply end
        // there.
        Hypotheses.Clear();
        Hypotheses.AddRange(
            kept.Exists(hypothesis =>
                hypothesis.Error.Magnitude > MaxErrorMetres && hypothesis.Weight > kept[0].Weight - Margin
            )
                ? []
                : kept.Where(hypothesis => hypothesis.Error.Magnitude <= MaxErrorMetres)
        );
        Extend();
    }

    /// <summary>The position, or null while it is uncertain.</summary>
    public TrackPosition? Claim()
    {
        if (
            Best is not { Weight: >= Located } best
            || best.Metres > best.Route.Metres + resolutionMetres
            || best.Metres < -resolutionMetres
        )
        {
            return null;
        }

        (DirectedSection directed, double along) = best.Route.Place(best.Metres);
        double offset = directed.OffsetAt(along);
        double error = 0;
        int heading = directed.Sign * Facing;
        foreach (Hypothesis rival in Hypotheses.Where(rival => rival.Weight > best.Weight - Margin))
        {
            (DirectedSection other, double otherAlong) = rival.Route.Place(rival.Metres);
            double apart = Math.Abs(other.OffsetAt(otherAlong) - offset);
            double off = Math.Max(0, Math.Max(-rival.Metres, rival.Metres - rival.Route.Metres));
            if (other.Section != directed.Section || apart + off > Window(best).Magnitude + Window(rival).Magnitude)
            {
                return null;
            }

            error = Math.Max(error, apart + off + Window(rival).Magnitude);
            heading = other == directed ? heading : 0;
        }

        return new TrackPosition(directed.Track.Id, offset, error, heading);
    }

    private bool Absorbs(Hypothesis better, Hypothesis other)
    {
        if (
            better.Route.Sections[^1] != other.Route.Sections[^1]
            || better.Lead(other) is not double lead
            || Math.Abs(lead) > Window(better).Magnitude + Window(other).Magnitude
        )
        {
            return false;
        }

        DirectedSection[] own = better.Route.Sections[better.Route.IndexAt(better.Metres - EvidenceMetres)..];
        DirectedSection[] others = other.Route.Sections[other.Route.IndexAt(other.Metres - EvidenceMetres)..];
        int shared = Math.Min(own.Length, others.Length);
        bool same = own.AsSpan(^shared).SequenceEqual(others.AsSpan(^shared));
        better.Error =
            same && other.Weight > better.Weight - Margin
                ? better.Error.Hull(new Interval(lead + other.Error.Min, lead + other.Error.Max))
                : better.Error;
        return same;
    }
}
