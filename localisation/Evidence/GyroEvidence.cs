using NetTopologySuite.Algorithm;
using Odometry.Contracts;
using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Evidence;

/// <summary>
/// Holds the body's heading over the last 50 m against each route (Plan 3.3). The leg whose curve fits wins, and the
/// place where a curve begins, such as a turnout's toe, corrects the distance. The heading itself is unknown and the
/// gyro has a bias, so both are fitted.
/// </summary>
internal sealed class GyroEvidence(Tracker tracker, Trail trail, double bogieMetres)
{
    private const int Points = 50;
    private const int PointCells = 20;
    private const int LeastPoints = 20;
    private const int ShiftsPerPoint = 4;
    private const double ShiftMetres = PointCells * Trail.CellMetres / ShiftsPerPoint;
    private const double WidestSearchMetres = 60;

    /// <summary>
    /// The bias that is allowed for, and what is left of it once it has been measured at a standstill.
    /// </summary>
    private const double BiasDps = 0.15;
    private const double ResidualBiasDps = 0.05;

    /// <summary>
    /// A fit is good within the error of a map's heading, and another is refuted if it is this much worse.
    /// </summary>
    private const double GoodDegrees = 0.7;
    private const double WorseDegrees = 0.4;
    private const double RefutedOdds = -4;

    /// <summary>How far from its drawn place a curve may really begin.</summary>
    private const double MapMetres = 2;

    /// <summary>The bias drifts, so it is the mean rate over about this much of the latest standstill.</summary>
    private const double BiasMemorySeconds = 60;

    /// <summary>An empirical margin against taking noise for the bias.</summary>
    private const double LeastBiasSeconds = 2;

    private double biasDps;
    private double standingDegrees;
    private double standingSeconds;
    private double degrees = double.NaN;

    /// <summary>The heading since the first reading, in radians; NaN before it.</summary>
    public double Heading => double.DegreesToRadians(degrees);

    /// <summary>Counts the gaps in the readings. The heading after one has nothing to do with that before it.</summary>
    public double BrokenSeconds { get; private set; } = double.NegativeInfinity;

    /// <summary>Notes that there was no reading up to this time.</summary>
    public void MarkGap(double nowSeconds) => BrokenSeconds = nowSeconds;

    /// <summary>Takes in a reading that has held for some time.</summary>
    public void Turn(double rateDps, double seconds, bool standing)
    {
        if (standing)
        {
            standingDegrees += rateDps * seconds;
            standingSeconds += seconds;
        }

        double keep = Math.Min(1, BiasMemorySeconds / (standingSeconds + double.Epsilon));
        standingDegrees = keep * standingDegrees;
        standingSeconds = keep * standingSeconds;
        biasDps = standingSeconds > LeastBiasSeconds ? standingDegrees / standingSeconds : 0;
        degrees = (double.IsNaN(degrees) ? 0 : degrees) + (standing ? 0 : (rateDps - biasDps) * seconds);
    }

    public void Check()
    {
        long[] cells =
        [
            .. Enumerable
                .Range(0, Points)
                .Select(i => trail.Cells - 1 - (i * PointCells))
                .TakeWhile(cell =>
                    cell >= trail.OldestCell
                    && double.IsFinite(trail.Heading(cell))
                    && trail.Seconds(cell) > BrokenSeconds
                ),
        ];
        if (cells.Length < LeastPoints || tracker.Hypotheses.Count == 0)
        {
            return;
        }

        (Hypothesis Hypothesis, Fit? Fit)[] fits =
        [
            .. tracker.Hypotheses.Select(hypothesis => (hypothesis, FitOf(hypothesis, cells))),
        ];
        double best = fits.Min(found => found.Fit?.Degrees) ?? 0;
        foreach ((Hypothesis hypothesis, Fit? fit) in fits)
        {
            // Where nothing fits, the vehicle is somewhere else or the map is poor. That wears all hypotheses down
            // alike.
            hypothesis.Weight +=
                best > 3 * GoodDegrees ? -0.5
                : fit is null || best > GoodDegrees ? 0
                : fit.Degrees > (2 * best) + WorseDegrees ? RefutedOdds
                : fit.Shifts is null ? 0
                : 0.25;
            if (fit is { Degrees: < GoodDegrees, Shifts: Interval shifts })
            {
                // Ten windows in a row see the same curve, so each counts for a tenth.
                hypothesis.Correct(
                    fit.ShiftMetres,
                    Math.Sqrt(10) * Math.Max(1, shifts.Width),
                    Math.Max(fit.ShiftMetres - shifts.Min, shifts.Max - fit.ShiftMetres)
                        + MapMetres
                        + trail.UncertaintySince(cells[^1])
                );
            }
        }
    }

    private Fit? FitOf(Hypothesis hypothesis, long[] cells)
    {
        // The search reaches beyond the window, so that a minimum at its edge is seen to be one.
        Interval window = tracker.Window(hypothesis);
        int most = (int)((window.Max + MapMetres) / ShiftMetres);
        int shifts = most + (int)((MapMetres - window.Min) / ShiftMetres) + 1;
        double newest =
            hypothesis.Metres + ((cells[0] + 1) * Trail.CellMetres) - tracker.Travelled + (most * ShiftMetres);
        int count = Math.Min(
            cells.Length,
            (int)((newest - (shifts * ShiftMetres) - bogieMetres) / (ShiftsPerPoint * ShiftMetres))
        );
        if (
            count < LeastPoints
            || window.Magnitude > WidestSearchMetres
            || newest - (most * ShiftMetres) > hypothesis.Route.Metres
        )
        {
            return null;
        }

        double[] expected = Headings(hypothesis.Route, newest, shifts + (count * ShiftsPerPoint));
        double[] residuals =
        [
            .. Enumerable.Range(0, shifts).Select(shift => Residual(cells.AsSpan(0, count), expected.AsSpan(shift))),
        ];
        double least = residuals.Min();
        int[] near = [.. Enumerable.Range(0, shifts).Where(shift => residuals[shift] <= (2 * least) + 0.05)];
        return new Fit(
            least,
            (most - Array.IndexOf(residuals, least)) * ShiftMetres,
            near[0] > 0 && near[^1] < shifts - 1
                ? new Interval((most - near[^1]) * ShiftMetres, (most - near[0]) * ShiftMetres)
                : null
        );
    }

    /// <summary>The chord between the bogies at each place, from one backwards, in radians that do not wrap.</summary>
    private double[] Headings(Route route, double fromMetres, int count)
    {
        double[] headings = new double[count];
        for (int i = 0; i < count; i++)
        {
            double ahead = Math.Min(
                fromMetres - (i * ShiftMetres) + (tracker.Facing > 0 ? 0 : bogieMetres),
                route.Metres
            );
            double angle = AngleUtility.Angle(route.At(ahead - bogieMetres), route.At(ahead));
            headings[i] = i == 0 ? angle : headings[i - 1] + AngleUtility.Normalize(angle - headings[i - 1]);
        }

        return headings;
    }

    /// <summary>
    /// The root mean square, in degrees, of what a constant and an allowed bias leave of the difference.
    /// </summary>
    private double Residual(ReadOnlySpan<long> cells, ReadOnlySpan<double> expected)
    {
        double x = 0;
        double t = 0;
        double xx = 0;
        double xt = 0;
        double tt = 0;
        double n = cells.Length;
        double origin = trail.Heading(cells[0]) - expected[0];
        for (int i = 0; i < cells.Length; i++)
        {
            double difference = double.RadiansToDegrees(
                trail.Heading(cells[i]) - expected[i * ShiftsPerPoint] - origin
            );
            double seconds = trail.Seconds(cells[i]) - trail.Seconds(cells[0]);
            x += difference;
            t += seconds;
            xx += (difference * difference);
            xt += (difference * seconds);
            tt += (seconds * seconds);
        }

        xx = xx - (x * x / n);
        xt = xt - (x * t / n);
        tt = tt - (t * t / n);
        double limit = standingSeconds > LeastBiasSeconds ? ResidualBiasDps : BiasDps;
        double bias = Math.Clamp(xt / (tt + double.Epsilon), -limit, limit);
        return Math.Sqrt(Math.Max(0, xx - (2 * bias * xt) + (bias * bias * tt)) / n);
    }

    /// <summary>
    /// The best fit of a route, and the shifts that fit nearly as well; null where the route has no curve to tell them
    /// by.
    /// </summary>
    private sealed record Fit(double Degrees, double ShiftMetres, Interval? Shifts);
}
