using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;

namespace Odometry.Localisation.Tracking;

/// <summary>
/// One answer to where the vehicle is: the route that it has come by, in its direction of travel, and its place on it.
/// </summary>
internal sealed record Hypothesis
{
    public Hypothesis(Route route, double metres, double errorMetres, double weight)
    {
        Route = route;
        Metres = metres;
        Error = Interval.Around(0, errorMetres);
        Spread = Spread.Of(errorMetres / 3);
        Weight = weight;
    }

    public Route Route { get; set; }

    /// <summary>The estimate of the front coil's place on the route.</summary>
    public double Metres { get; set; }

    /// <summary>Bounds on the true place less the estimate, without the odometer's resolution.</summary>
    public Interval Error { get; set; }

    /// <summary>The likely error of the estimate. It weighs corrections, and carries no claim.</summary>
    public Spread Spread { get; set; }

    /// <summary>The share by which the odometer's estimate has been found short.</summary>
    public double Stretch { get; set; }

    /// <summary>
    /// The logarithm of the odds against "somewhere else": the forward variable of Geistler eq. 4.15 over that of the
    /// unknown turnout.
    /// </summary>
    public double Weight { get; set; }

    /// <summary>The references that it has been held against lately.</summary>
    public Signature[] Compared { get; set; } = [];

    /// <summary>The reading of the tracker's odometer up to which the coils have already spoken for it.</summary>
    public double CreditedMetres { get; set; } = double.NegativeInfinity;

    /// <summary>The last reference on its route did not match.</summary>
    public bool Contradicted { get; set; }

    /// <summary>How far to the left of its route satellite fixes have lain lately.</summary>
    public double? LateralMetres { get; set; }

    /// <summary>Moves on by the odometer's step, with bounds on the true step less that.</summary>
    public void Advance(double stepMetres, Interval error)
    {
        Error = new Interval(Error.Min + error.Min, Error.Max + error.Max).Hull(default);
        Spread = Spread.After(stepMetres, error.Width / 2);
        Metres += stepMetres;
        Shift(Stretch * stepMetres);
    }

    /// <summary>
    /// Takes in a measurement of the true place less the estimate, made so far back. Each bound that it improves is
    /// replaced.
    /// </summary>
    public void Correct(double shiftMetres, double sigmaMetres, double boundMetres, double backMetres = 0)
    {
        double least = Math.Max(Error.Min, shiftMetres - boundMetres);
        double most = Math.Min(Error.Max, shiftMetres + boundMetres);
        Error = least <= most ? new Interval(least, most) : new Interval(most, least);
        Learn(1, -backMetres, shiftMetres + (backMetres * Stretch), sigmaMetres);
    }

    /// <summary>
    /// Takes in a measurement of the share by which the odometer reads short. It moves the estimate, and no bound.
    /// </summary>
    public void CorrectStretch(double share, double sigma) => Learn(0, 1, share - Stretch, sigma);

    /// <summary>Keeps only the directed sections between two places.</summary>
    public void Trim(double from, double to)
    {
        if (Route.IndexAt(from) > 0 || Route.IndexAt(to) < Route.Sections.Length - 1)
        {
            (Route, double start) = Route.Between(from, to);
            Metres -= start;
        }
    }

    /// <summary>The same place, for a vehicle that travels the other way.</summary>
    public Hypothesis Reversed() =>
        this with
        {
            Route = Route.Reversed(),
            Metres = Route.Metres - Metres,
            Error = Error.Mirrored(),
            Spread = Spread with { Both = -Spread.Both },
            Compared = [],
            CreditedMetres = double.NegativeInfinity,
            LateralMetres = -LateralMetres,
        };

    /// <summary>
    /// By how much another hypothesis is ahead of this one on the same directed section; null if it is not on this
    /// route.
    /// </summary>
    public double? Lead(Hypothesis other)
    {
        (DirectedSection directed, double along) = other.Route.Place(other.Metres);
        int index = Array.LastIndexOf(Route.Sections, directed);
        return index < 0 ? null : Route.StartOf(index) + along - Metres;
    }

    private void Learn(double ofPlace, double ofStretch, double surprise, double sigma)
    {
        (double placeGain, double stretchGain, Spread) = Spread.Measured(ofPlace, ofStretch, sigma);
        Stretch = Math.Clamp(Stretch + (stretchGain * surprise), -0.05, 0.05);
        Shift(placeGain * surprise);
    }

    /// <summary>Moves the estimate within its bounds, which stay where they are.</summary>
    private void Shift(double metres)
    {
        metres = Error.Clamp(metres);
        Metres += metres;
        Error = new Interval(Error.Min - metres, Error.Max - metres);
    }
}
