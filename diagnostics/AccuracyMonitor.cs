using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// The odometer accuracy monitor of SUBSET-026 3.6.8: how much the distance bounds have grown over the last 5000 m,
/// each side on its own. The window and both limits are the specification's.
/// </summary>
internal sealed class AccuracyMonitor
{
    private const double WindowMetres = 5000;
    private const double ImpairedMetres = 250;
    private const double FailedMetres = 1500;

    /// <summary>
    /// The window moves in steps of this length, well inside the 100 m that the specification allows. The limits are
    /// checked every cycle.
    /// </summary>
    private const double SectionMetres = 50;

    private readonly Queue<Mark> marks = new((int)(WindowMetres / SectionMetres) + 4);
    private DistanceCounters? lastValid;
    private Mark now;
    private double markedMetres;
    private double? impairedAtMetres;
    private bool failed;

    public Faults Faults =>
        (failed ? Faults.AccuracyFailed : Faults.None) | (Impaired ? Faults.AccuracyImpaired : Faults.None);

    /// <summary>An impairment is cleared by a whole window within the limit. A failure is held.</summary>
    private bool Impaired => impairedAtMetres is double at && now.Metres - at < WindowMetres;

    /// <summary>
    /// Takes in a report. Only growth between valid reports counts: before the first lock the bounds grow at the top
    /// speed.
    /// </summary>
    public void Step(DistanceCounters distance, bool valid)
    {
        if (valid && lastValid is { } last)
        {
            double step = distance.EstimateMetres - last.EstimateMetres;
            now = new Mark(
                now.Metres + Math.Abs(step),
                now.Behind + step - (distance.MinMetres - last.MinMetres),
                now.Ahead + distance.MaxMetres - last.MaxMetres - step
            );
        }

        lastValid = valid ? distance : null;
        Mark start = MoveWindow();
        double growthMetres = Math.Max(now.Behind - start.Behind, now.Ahead - start.Ahead);
        if (growthMetres > ImpairedMetres)
        {
            impairedAtMetres = now.Metres;
        }

        failed |= growthMetres > FailedMetres;
    }

    /// <summary>Returns the mark at which the window now starts.</summary>
    private Mark MoveWindow()
    {
        if (marks.Count == 0 || now.Metres - markedMetres >= SectionMetres)
        {
            marks.Enqueue(now);
            markedMetres = now.Metres;
        }

        while (now.Metres - marks.Peek().Metres > WindowMetres)
        {
            marks.Dequeue();
        }

        return marks.Peek();
    }

    /// <summary>
    /// The distance travelled, and the growth of the uncertainty behind and ahead of the estimate, since power-up.
    /// </summary>
    private readonly record struct Mark(double Metres, double Behind, double Ahead);
}
