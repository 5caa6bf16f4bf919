using NetTopologySuite.Algorithm;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation.Evidence;

/// <summary>
/// A turnout that needs no reference: a route must have a toe where it was seen, the order of its parts tells facing
/// from trailing, and frog or check rail tells the leg. The parts are read from a few metres of signal, so this never
/// decides alone.
/// </summary>
internal static class PartsEvidence
{
    /// <summary>How far from the map's toe the first or last loud block of a turnout may lie.</summary>
    public const double ToeMetres = 3;

    private const double ToeOdds = 1;
    private const double LegOdds = 2;

    /// <summary>Weighs the hypotheses.</summary>
    /// <param name="tracker">The hypotheses.</param>
    /// <param name="turnout">What was seen.</param>
    /// <param name="side">
    /// 1 if the coils are over the left rail as seen towards the front, -1 over the right, 0 if unknown.
    /// </param>
    public static void Weigh(Tracker tracker, TurnoutEvent turnout, int side)
    {
        if (turnout.Facing is not bool facing)
        {
            return;
        }

        foreach (Hypothesis hypothesis in tracker.Hypotheses)
        {
            Route route = hypothesis.Route;
            double seen = hypothesis.Metres + (facing ? turnout.FromMetres : turnout.ToMetres) - tracker.Travelled;
            int[] toes =
            [
                .. route
                    .Toes()
                    .Where(toe =>
                        toe.Facing == facing
                        && tracker.Window(hypothesis).Widened(ToeMetres).Contains(toe.Metres - seen)
                    )
                    .Select(toe => toe.Index),
            ];
            hypothesis.Weight += toes.Length > 0 ? ToeOdds : 0;

            // On the left leg, seen from the toe, it is the right rail that crosses the frog.
            bool partTellsLeg = side != 0 && turnout.Part != CrossingPart.Unclear;
            if (toes is [int index] && Leg(route, index, facing) is int leg && partTellsLeg)
            {
                bool frog = leg != side * tracker.Facing * (facing ? 1 : -1);
                hypothesis.Weight += frog == (turnout.Part == CrossingPart.Frog) ? LegOdds / 2 : -LegOdds / 2;
            }
        }
    }

    /// <summary>
    /// 1 for the left of two legs as seen from the toe, -1 for the right; null if the route does not show it.
    /// </summary>
    private static int? Leg(Route route, int index, bool facing)
    {
        const double ChordMetres = 25;
        (DirectedSection stem, DirectedSection? leg) = facing
            ? (route.Sections[index], route.Sections.ElementAtOrDefault(index + 1))
            : (route.Sections[index].Reverse, route.Sections.ElementAtOrDefault(index - 1)?.Reverse);
        return leg is null || stem.Next.Count != 2
            ? null
            : Math.Sign(
                AngleUtility.Normalize(
                    leg.Bearing(ChordMetres) - stem.Next.First(other => other != leg).Bearing(ChordMetres)
                )
            );
    }
}
