using Odometry.Contracts;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation;

/// <summary>Finds the directed sections of a route that a user has given as track ids.</summary>
internal static class RoutePlan
{
    /// <summary>
    /// The route from a section of the first track to the end of the last; one for each direction in which there is
    /// one.
    /// </summary>
    /// <exception cref="InputException">An id is unknown, or no vehicle can take the tracks in that order.</exception>
    public static Route[] Find(TrackMap map, IReadOnlyList<string> ids, Section start)
    {
        // A route may also be listed from its far end.
        ids = ids is [.., string last] && last == start.Track.Id && ids[0] != last ? [.. ids.Reverse()] : ids;
        Track[] tracks =
        [
            .. ids.Select(id =>
                map.Find(id) ?? throw new InputException($"--route: {map.Source.Name} has no track \"{id}\"")
            ),
        ];
        if (tracks is not [Track first, ..] || first != start.Track)
        {
            throw new InputException($"--route: it must begin or end with the track of --start, \"{start.Track.Id}\"");
        }

        int reached = 0;
        Route[] routes =
        [
            .. new[] { start.Up, start.Down }.Select(directed => Follow(directed, tracks, ref reached)).OfType<Route>(),
        ];
        return routes.Length > 0
            ? routes
            : throw new InputException(
                $"--route: no permitted move leads from \"{ids[reached]}\" to \"{ids[reached + 1]}\" in the direction of travel"
            );
    }

    private static Route? Follow(DirectedSection start, Track[] tracks, ref int reached)
    {
        Dictionary<(DirectedSection DirectedSection, int Index), (DirectedSection, int)?> before = new()
        {
            [(start, 0)] = null,
        };
        for (
            var open = new Queue<(DirectedSection DirectedSection, int Index)>(before.Keys);
            open.TryDequeue(out (DirectedSection DirectedSection, int Index) at);

        )
        {
            reached = Math.Max(reached, at.Index);
            if (at.Index == tracks.Length - 1)
            {
                List<DirectedSection> sections = [];
                for ((DirectedSection DirectedSection, int)? step = at; step is { } known; step = before[known])
                {
                    sections.Insert(0, known.DirectedSection);
                }

                sections.AddRange(
                    at.DirectedSection.Track.Sections.Where(section =>
                            at.DirectedSection.Sign * (section.FromMetres - at.DirectedSection.Section.FromMetres) > 0
                        )
                        .OrderBy(section => at.DirectedSection.Sign * section.FromMetres)
                        .Select(section => section.Going(at.DirectedSection.Sign))
                );
                return new Route([.. sections]);
            }

            foreach (
                DirectedSection next in at.DirectedSection.Next.Where(next =>
                    next.Track == tracks[at.Index] || next.Track == tracks[at.Index + 1]
                )
            )
            {
                (DirectedSection, int) state = (next, next.Track == tracks[at.Index + 1] ? at.Index + 1 : at.Index);
                if (before.TryAdd(state, at))
                {
                    open.Enqueue(state);
                }
            }
        }

        return null;
    }
}
