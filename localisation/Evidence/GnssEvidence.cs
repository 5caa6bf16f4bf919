using NetTopologySuite.Geometries;
using Odometry.Contracts;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Tracking;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Evidence;

/// <summary>
/// Satellite fixes, gated and projected onto each route (Plan 3.2.5, Henke 3.3). A receiver's word on its quality only
/// sets the gate. Its errors last, so a fix counts by the distance that it has followed a track, and one that stands
/// still proves nothing.
/// </summary>
internal sealed class GnssEvidence(Tracker tracker, TrackMap map)
{
    /// <summary>Fixes count as one independent observation for each such distance.</summary>
    private const double ObservationMetres = 8;

    /// <summary>
    /// After dead reckoning, a receiver may call its own drift a fix. It must measure for this long before it is
    /// believed.
    /// </summary>
    private const double ProvingSeconds = 3;
    private const double OutageSeconds = 8;

    /// <summary>
    /// A precise fix keeps its distance from the true track within this over 100 m. On the wrong leg of a turnout it
    /// does not.
    /// </summary>
    private const double SteadyMetres = 0.8;
    private const double SteadyOverMetres = 100;

    /// <summary>A fix supports a track up to this multiple of its usual lateral error; an empirical margin.</summary>
    private const double SupportFactor = 1.2;

    private double measuredSeconds = double.NaN;
    private double provingUntil = double.NegativeInfinity;
    private double lastTravelled;

    /// <summary>
    /// Takes in a fix, with the distance that the vehicle has gone since its time. True if it supports the best
    /// hypothesis.
    /// </summary>
    public bool Weigh(GnssFix fix, double sinceMetres)
    {
        double moved = Math.Clamp(tracker.Travelled - lastTravelled, 0, 4 * ObservationMetres);
        lastTravelled = tracker.Travelled;
        if (fix is not { Point: GeoPoint place, Quality: >= FixQuality.Single })
        {
            return false;
        }

        provingUntil = fix.Seconds - measuredSeconds > OutageSeconds ? fix.Seconds + ProvingSeconds : provingUntil;
        measuredSeconds = fix.Seconds;
        if (fix.Seconds < provingUntil)
        {
            return false;
        }

        // Within the first figure all tracks are alike: it covers the map's error and the antenna's place too. The
        // second bounds the error along the track.
        (double usualError, double bound) = fix.Quality == FixQuality.Precise ? (3.0, 6.0) : (8.0, 25.0);
        Coordinate point = map.Projection.ToPlane(place);
        if (
            tracker.Best is not { Weight: >= Tracker.Located } best
            || Math.Abs(Project(best, point, bound, sinceMetres).Lateral) > usualError
        )
        {
            Spawn(point, usualError, bound, sinceMetres);
        }

        (Hypothesis Hypothesis, (double Shift, double Lateral) At)[] fits =
        [
            .. tracker.Hypotheses.Select(hypothesis => (hypothesis, Project(hypothesis, point, bound, sinceMetres))),
        ];

        // A fix that lies on no track is a false one, and says nothing against any hypothesis.
        if (!fits.Any(fit => Math.Abs(fit.At.Lateral) <= SupportFactor * usualError))
        {
            return false;
        }

        double Swerve(Hypothesis hypothesis, double lateral) =>
            fix.Quality == FixQuality.Precise ? Math.Abs(lateral - (hypothesis.LateralMetres ?? lateral)) : 0;
        double calmest = fits.Where(fit => Math.Abs(fit.At.Lateral) <= SupportFactor * usualError)
            .Min(fit => Swerve(fit.Hypothesis, fit.At.Lateral));
        foreach ((Hypothesis hypothesis, (double shift, double lateral)) in fits)
        {
            double beyond = Math.Max(0, Math.Abs(lateral) - usualError) / (usualError / 4);
            double swerve = Math.Max(0, Swerve(hypothesis, lateral) - calmest - SteadyMetres) / (SteadyMetres / 2);
            hypothesis.Weight +=
                moved / ObservationMetres * Math.Max(-2, 1 - (beyond * beyond / 2) - (swerve * swerve / 2));
            if (Math.Abs(lateral) <= SupportFactor * usualError)
            {
                hypothesis.Correct(shift, bound / 4, bound);
                hypothesis.LateralMetres =
                    fix.Quality == FixQuality.Precise
                        ? double.Lerp(hypothesis.LateralMetres ?? lateral, lateral, moved / SteadyOverMetres)
                        : null;
            }
        }

        return Math.Abs(fits.MaxBy(fit => fit.Hypothesis.Weight).At.Lateral) <= SupportFactor * usualError;
    }

    private (double Shift, double Lateral) Project(
        Hypothesis hypothesis,
        Coordinate point,
        double bound,
        double sinceMetres
    )
    {
        Interval window = tracker.Window(hypothesis).Widened(bound / 2);
        double then = hypothesis.Metres - sinceMetres;
        (double metres, double lateral) = hypothesis.Route.Nearest(point, then + window.Min, then + window.Max);
        return (metres - then, lateral);
    }

    private void Spawn(Coordinate point, double usualError, double bound, double sinceMetres)
    {
        foreach ((Track track, double offset, _) in map.Near(point, 1.5 * usualError))
        {
            Section section = track.SectionAt(offset);
            foreach (
                Hypothesis fresh in new[] { section.Up, section.Down }.Select(directed => new Hypothesis(
                    new Route(directed),
                    directed.AlongAt(offset) + sinceMetres,
                    bound,
                    0
                ))
            )
            {
                if (
                    !tracker.Hypotheses.Exists(known =>
                        known.Lead(fresh) is double lead && tracker.Window(known).Widened(bound).Contains(lead)
                    )
                )
                {
                    tracker.Hypotheses.Add(fresh);
                }
            }
        }

        tracker.Extend();
    }
}
