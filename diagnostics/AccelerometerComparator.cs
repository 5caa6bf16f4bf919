using Odometry.Contracts;

namespace Odometry.Diagnostics;

/// <summary>
/// Holds the two accelerometers against each other. Each one's speed gain in a recent window is compared with what its
/// slope in the window before predicts. That surplus is free of any constant offset, and the motion and the gradient
/// give both the same. So healthy ones differ only by scale, drift and sway. docs/core/monitors.md has the derivation.
/// </summary>
internal sealed class AccelerometerComparator(InertialSettings settings)
{
    /// <summary>15 s, in which each channel can test its own accelerometer against its pair.</summary>
    public const int HoldCycles = 300;

    /// <summary>
    /// Every window up to 10 s is tried. In a longer one the drift allowed grows as fast as an offset.
    /// </summary>
    private const int LongestWindowCycles = 200;

    private const int LongestReferenceCycles = 320;

    /// <summary>
    /// A long reference averages the sway out; a short one holds less drift and less change of motion.
    /// </summary>
    private static readonly int[] ReferenceCycles = [20, 80, LongestReferenceCycles];

    private readonly Totals[] history = new Totals[LongestWindowCycles + LongestReferenceCycles + 1];
    private Totals totals;
    private long compared;
    private bool interrupted;
    private int holdCyclesLeft;

    /// <summary>Compares one cycle.</summary>
    /// <param name="aMps2">The mean of A's accelerometer; null unless it is usable.</param>
    /// <param name="bMps2">The same for B's.</param>
    /// <param name="gapSeconds">The time that may be missing from the cycle.</param>
    public AccelerometerComparison Step(double? aMps2, double? bMps2, double gapSeconds)
    {
        // The history is kept across a break: the impact that clips an accelerometer may also shift it.
        if (aMps2 is not double a || bMps2 is not double b)
        {
            totals = totals with { SkippedSeconds = totals.SkippedSeconds + CycleSamples.CycleSeconds };
            interrupted = true;
            return new AccelerometerComparison(Agreement.Unknown, 0);
        }

        totals = new Totals(
            totals.AMps + (a * CycleSamples.CycleSeconds),
            totals.BMps + (b * CycleSamples.CycleSeconds),
            totals.Breaks + (interrupted || gapSeconds > 0 ? 1 : 0),
            totals.SkippedSeconds + gapSeconds
        );
        interrupted = false;
        compared++;
        history[compared % history.Length] = totals;

        holdCyclesLeft = AnyWindowExceeds() ? HoldCycles : Math.Max(holdCyclesLeft - 1, 0);
        Agreement agreement = holdCyclesLeft > 0 ? Agreement.Disagree : Agreement.Agree;
        return new AccelerometerComparison(agreement, (b - a) * CycleSamples.CycleSeconds);
    }

    private bool AnyWindowExceeds()
    {
        for (int window = 1; window <= LongestWindowCycles && window < compared; window++)
        {
            foreach (int reference in ReferenceCycles)
            {
                if (Exceeds(window, (int)Math.Min(reference, compared - window)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool Exceeds(int windowCycles, int referenceCycles)
    {
        Totals middle = history[(compared - windowCycles) % history.Length];
        Totals start = history[(compared - windowCycles - referenceCycles) % history.Length];
        double ratio = (double)windowCycles / referenceCycles;
        double surplusA = totals.AMps - middle.AMps - (ratio * (middle.AMps - start.AMps));
        double surplusB = totals.BMps - middle.BMps - (ratio * (middle.BMps - start.BMps));

        // The offsets may drift in opposite directions, from the middle of the reference to that of the window.
        double skippedSeconds = totals.SkippedSeconds - start.SkippedSeconds;
        double apartSeconds = ((windowCycles + referenceCycles) * CycleSamples.CycleSeconds / 2) + skippedSeconds;
        double driftMps = 2 * settings.MaxDriftMps3 * apartSeconds * windowCycles * CycleSamples.CycleSeconds;

        // One body sways in one direction at a time, so the two feel sways that differ by no more than the whole of
        // it. That counts at both ends of each unbroken stretch.
        double stretches = 1 + totals.Breaks - middle.Breaks + (ratio * (1 + middle.Breaks - start.Breaks));
        double swayMps = 2 * settings.MaxSwayMps * stretches;

        // Either surplus bounds the true one, once its own drift and sway are added. The smaller is taken, so that a
        // faulty accelerometer cannot widen its own allowance.
        double tolerance = settings.ScaleTolerancePercent / 100;
        double trueSurplusMps =
            (Math.Min(Math.Abs(surplusA), Math.Abs(surplusB)) + driftMps + swayMps) / (1 - tolerance);
        double scaleMps = 2 * tolerance * trueSurplusMps;

        return Math.Abs(surplusB - surplusA) > scaleMps + driftMps + swayMps;
    }

    /// <summary>Sums since power-up.</summary>
    /// <param name="AMps">The integral of A's accelerometer over the compared cycles.</param>
    /// <param name="BMps">The same for B's.</param>
    /// <param name="Breaks">How often the comparison has been interrupted.</param>
    /// <param name="SkippedSeconds">For how long.</param>
    private readonly record struct Totals(double AMps, double BMps, long Breaks, double SkippedSeconds);
}
