using Odometry.Contracts;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Evidence;

/// <summary>
/// A balise or another reference mark that the front coil has passed. Its position's error is the mark's location
/// accuracy.
/// </summary>
internal sealed record Mark(double Seconds, Section Section, TrackPosition Position);

/// <summary>
/// A mark overrules all other evidence. From it on, the bound is the confidence interval of SUBSET-026 3.6.4: the
/// mark's location accuracy, that of its detection, and the over- and under-reading of the odometer since.
/// </summary>
internal static class MarkEvidence
{
    /// <summary>SUBSET-036 locates a balise's centre within a metre.</summary>
    public const double DetectionMetres = 1;

    public static void Weigh(Tracker tracker, Mark mark, double sinceMetres)
    {
        double bound = mark.Position.ErrorMetres + DetectionMetres;
        Hypothesis[] before = [.. tracker.Hypotheses];
        double likeliest = tracker.Best?.Weight ?? 0;
        tracker.Hypotheses.Clear();
        tracker.Add(mark.Section, mark.Position with { ErrorMetres = bound }, Tracker.Certain);
        tracker.Hypotheses.ForEach(fresh => fresh.Metres += sinceMetres);

        // One mark does not tell the direction. A hypothesis that was trusted and that has led here does, and it knows
        // the route behind.
        Hypothesis[] confirmed =
        [
            .. from known in before
            from fresh in tracker.Hypotheses
            let lead = known.Lead(fresh)
            let wasTrusted = likeliest >= Tracker.Located && known.Weight > likeliest - Tracker.Margin
            where wasTrusted && lead is double metres && tracker.Window(known).Widened(bound).Contains(metres)
            select known with
            {
                Metres = known.Metres + lead!.Value,
                Error = fresh.Error,
                Spread = fresh.Spread,
                Weight = Tracker.Certain,
            },
        ];
        if (confirmed.Length > 0)
        {
            tracker.Hypotheses.Clear();
            tracker.Hypotheses.AddRange(confirmed);
        }

        tracker.Extend();
    }
}
