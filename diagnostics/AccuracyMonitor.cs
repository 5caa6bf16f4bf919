using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>The odometer accuracy monitor of SUBSET-026 3.6.8: how much the distance bounds have grown over the last 5000 m, each side on its own.</summary>
internal sealed class AccuracyMonitor
{
    public const double WindowMetres = 5000,
        ImpairedMetres = 250,
        FailedMetres = 1500;

    /// <summary>The window moves in steps of this length, well inside the 100 m that the specification allows. The limits are checked every cycle.</summary>
    public const double SectionMetres = 50;

    private readonly Queue<Mark> marks = new((int)(WindowMetres / SectionMetres) + 4);
    private DistanceCounters last;
    private Mark now;
    private double markedMetres,
        impairedAtMetres;
    private bool wasValid;

    public Faults Faults { get; private set; }

    /// <summary>Takes in a report. Only growth between valid reports counts: before the first lock the bounds grow at the top speed.</summary>
    public void Step(DistanceCounters distance, bool valid)
    {
        if (valid && wasValid)
        {
            double step = distance.EstimateMetres - last.EstimateMetres;
            now = new Mark(
                now.Metres + Math.Abs(step),
                now.Behind + step - (distance.MinMetres - last.MinMetres),
                now.Ahead + distance.MaxMetres - last.MaxMetres - step
            );
        }

        (last, wasValid) = (distance, valid);
        if (marks.Count == 0 || now.Metres - markedMetres >= SectionMetres)
        {
            marks.Enqueue(now);
            markedMetres = now.Metres;
        }

        while (now.Metres - marks.Peek().Metres > WindowMetres)
        {
            marks.Dequeue();
        }

        double worst = Math.Max(now.Behind - marks.Peek().Behind, now.Ahead - marks.Peek().Ahead);
        impairedAtMetres = worst > ImpairedMetres ? now.Metres : impairedAtMetres;
        bool impaired =
            worst > ImpairedMetres
            || ((Faults & Faults.AccuracyImpaired) != Faults.None && now.Metres - impairedAtMetres < WindowMetres);
        Faults =
            (Faults & Faults.AccuracyFailed)
            | (worst > FailedMetres ? Faults.AccuracyFailed : Faults.None)
            | (impaired ? Faults.AccuracyImpaired : Faults.None);
    }

    /// <summary>The way travelled, and the growth of the doubt behind and ahead of the estimate, since power-up.</summary>
    private readonly record struct Mark(double Metres, double Behind, double Ahead);
}
