using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Odometry.Localisation.TrackMaps;

/// <summary>A node of the graph: the directed sections that leave one point.</summary>
internal sealed record Junction(DirectedSection[] Legs, NodeTag Tag)
{
    /// <summary>No turnout sets a vehicle off by more, even a tram's as a coarse map draws it.</summary>
    public const double SharpestMoveDegrees = 50;

    /// <summary>Slips are built at 1 in 4 or flatter.</summary>
    private const double SteepestSlipDegrees = 15;

    public Coordinate Point => Legs[0].At(0);

    /// <summary>Whether a vehicle has a choice here.</summary>
    public bool IsTurnout => Legs.Any(leg => leg.Reverse.Next.Count > 1);

    public bool IsCrossing => Legs.Length >= 4 && !IsTurnout;

    /// <summary>By how much a vehicle turns that arrives by one leg and leaves by another.</summary>
    public static double TurnDegrees(DirectedSection from, DirectedSection to) =>
        180 - double.RadiansToDegrees(AngleUtility.Diff(from.Bearing(), to.Bearing()));

    public static void Permit(DirectedSection from, DirectedSection to)
    {
        foreach (
            (DirectedSection arriving, DirectedSection leaving) in new[]
            {
                (from.Reverse, to),
                (to.Reverse, from),
            }.Where(move => !move.Item1.Next.Contains(move.Item2))
        )
        {
            arriving.Next.Add(leaving);
        }
    }

    /// <summary>
    /// Derives the moves from the angles. Where two tracks cross and the file does not say how, a flat crossing is
    /// taken for a double slip: a move too many only costs a hypothesis, and a move too few could put the vehicle on
    /// the wrong track.
    /// </summary>
    public void DeriveMoves()
    {
        (DirectedSection From, DirectedSection To)[] moves =
        [
            .. from i in Enumerable.Range(0, Legs.Length)
            from to in Legs.Skip(i + 1)
            where TurnDegrees(Legs[i], to) < (Legs.Length == 2 ? 90 : SharpestMoveDegrees)
            select (Legs[i], to),
        ];
        if (
            Legs.Length == 4
            && Tag != NodeTag.Switch
            && Legs.All(leg => moves.Count(move => move.From == leg || move.To == leg) == 2)
        )
        {
            // Two tracks that cross join opposite legs, whatever their curvature.
            DirectedSection[] round = [.. Legs.OrderBy(leg => leg.Bearing())];
            double angle = Enumerable.Range(0, 4).Min(i => 180 - TurnDegrees(round[i], round[(i + 1) % 4]));
            moves =
                Tag == NodeTag.Crossing || angle > SteepestSlipDegrees
                    ? [(round[0], round[2]), (round[1], round[3])]
                    : moves;
        }

        Array.ForEach(moves, move => Permit(move.From, move.To));
    }
}
