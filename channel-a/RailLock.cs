using System.Runtime.InteropServices;
using Odometry.Contracts;

namespace Odometry.ChannelA;

internal enum LockState
{
    /// <summary>There is no lock, and <see cref="Acquisition"/> looks for one.</summary>
    Searching,

    /// <summary>The coils matched in the latest cycle, and the speed bounds took the result.</summary>
    Tracking,

    /// <summary>The latest cycle gave no match. The lock is kept for a moment, and measures nothing.</summary>
    Holding,
}

/// <summary>What came of one cycle's attempt to match the coils.</summary>
internal enum MatchOutcome
{
    NoMatch,

    Accepted,

    /// <summary>The coils matched on a side peak, or at a speed that the vehicle cannot have reached.</summary>
    Implausible,

    /// <summary>The coils matched, but the peak is no longer shown to be the main one. That is no fault.</summary>
    Doubted,

    /// <summary>A coil has failed, or samples are missing.</summary>
    SamplesUnusable,
}

/// <summary>
/// The lock on the main peak of the correlation. It follows the peak from cycle to cycle, and cuts the rail that has
/// passed into transits. It knows neither the speed bounds nor the distance counter.
/// </summary>
internal sealed class RailLock(
    CoilPair coils,
    DelayTracker tracker,
    LongMatch longMatch,
    SidePeakWatch sidePeaks,
    NoiseMemory noise,
    SpeedThresholds speeds,
    EddySettings eddy
)
{
    /// <summary>A lock outlives its last match by this long. An empirical limit against a stale model.</summary>
    public const double HoldSeconds = 0.3;

    /// <summary>The tracker sees the rail of three cycles, so it has more to go by than the new piece alone.</summary>
    private const double WindowSeconds = 0.15;

    /// <summary>That is 480 km/h, and fits into <see cref="RailWindow.MaxCells"/>.</summary>
    private const double LongestWindowMetres = 20;

    /// <summary>Hysteresis: a lock goes on down to this share of the lowest speed at which one can begin.</summary>
    private const double LowestSpeedShare = 0.8;

    /// <summary>After a miss, a match may have this many times the usual mismatch. An empirical margin.</summary>
    private const double MismatchFactorAfterMiss = 2;

    /// <summary>A lock on a long window begins with up to so many transits, to give a first line.</summary>
    private const int FirstLongTransits = 4;

    private readonly CoilComparison comparison = tracker.Comparison;
    private readonly TransitMeter meter = new(tracker.Comparison, noise, eddy);
    private readonly List<Transit> newTransits = new(FirstLongTransits);
    private double measuredUntilSeconds;
    private bool matchedOnLongWindow;

    public LockState State { get; private set; }

    public bool IsLocked => State != LockState.Searching;

    /// <summary>The last lock ended only for want of a match, so nothing speaks against its peak.</summary>
    public bool MayResume { get; private set; }

    /// <summary>The correlation coefficient of the latest match.</summary>
    public double Correlation { get; private set; }

    /// <summary>
    /// The transits of the latest match, oldest first. There are none if too little new rail has passed.
    /// </summary>
    public ReadOnlySpan<Transit> NewTransits => CollectionsMarshal.AsSpan(newTransits);

    /// <summary>Makes every change of <see cref="State"/>.</summary>
    public void Advance(MatchOutcome outcome, double secondsSinceMatch)
    {
        MayResume = outcome == MatchOutcome.Accepted || (MayResume && outcome == MatchOutcome.NoMatch);
        State = outcome switch
        {
            MatchOutcome.Accepted => LockState.Tracking,
            MatchOutcome.NoMatch when IsLocked && secondsSinceMatch <= HoldSeconds => LockState.Holding,
            _ => LockState.Searching,
        };
    }

    /// <summary>
    /// Starts from the window that the acquisition has just aligned. Its two halves give a first line.
    /// </summary>
    public void Begin(double windowMetres)
    {
        Correlation = comparison.Correlation;
        noise.Restart(comparison.Mismatch, comparison.Power);
        sidePeaks.Restart();
        matchedOnLongWindow = false;

        int half = RailWindow.CellsIn(windowMetres) / 2;
        newTransits.Clear();
        newTransits.Add(meter.Measure(half, half) with { AdjoinsPrevious = false });
        newTransits.Add(meter.Measure(0, half) with { AdjoinsPrevious = true });
        measuredUntilSeconds = comparison.NewestEdgeSeconds;
    }

    /// <summary>
    /// Starts from the long window that has just been aligned, as far as its rail has not been measured before. False
    /// if that is too little, or does not match by itself.
    /// </summary>
    public bool TryBeginLong()
    {
        int cells = comparison.CellsSince(measuredUntilSeconds);
        int pieces = Math.Min(FirstLongTransits, cells / CoilComparison.PieceCells);
        if (pieces == 0 || !longMatch.MatchesByItself(cells))
        {
            return false;
        }

        noise.Restart(0, comparison.Power);
        sidePeaks.Restart();
        NoteLongMatch();
        newTransits.Clear();
        int each = cells / pieces;
        for (int piece = pieces - 1; piece >= 0; piece--)
        {
            newTransits.Add(meter.Measure(piece * each, each, longMatch) with { AdjoinsPrevious = piece < pieces - 1 });
        }

        measuredUntilSeconds = comparison.NewestEdgeSeconds;
        return true;
    }

    /// <summary>Aligns the coils, starting from the last estimate. False if they do not match well enough.</summary>
    public bool TryTrack(Motion estimate, long sequence)
    {
        newTransits.Clear();
        Motion motion = estimate.At(coils.Window.NewestSeconds);
        double absoluteMps = Math.Abs(motion.SpeedMps);
        if (absoluteMps < LowestSpeedShare * speeds.LowestMps)
        {
            return false;
        }

        // In clutter the long window's own motion is steadier than the estimate, which follows the newest transits.
        if (matchedOnLongWindow && noise.IsCluttered)
        {
            return TryTrackLong(longMatch.Motion.At(motion.AtSeconds), sequence) || TryTrackLong(motion, sequence);
        }

        return TryTrackShort(motion, sequence) || TryTrackLong(motion, sequence);
    }

    private bool TryTrackShort(Motion motion, long sequence)
    {
        // After a miss the window grows to cover all the rail that has not been measured yet.
        double wantedMetres = Math.Max(
            WindowSeconds * Math.Abs(motion.SpeedMps),
            motion.MetresBack(measuredUntilSeconds)
        );
        double windowMetres = Math.Clamp(wantedMetres, PeakSearch.TwoFastenersMetres, LongestWindowMetres);
        if (!tracker.TryAlign(ref motion, windowMetres, fitAcceleration: false))
        {
            return false;
        }

        if (comparison.Correlation < LeastCorrelation() || noise.IsDrownedByTone(comparison.Correlation))
        {
            return false;
        }

        Correlation = comparison.Correlation;
        matchedOnLongWindow = false;
        MeasureNewRail();
        sidePeaks.Step(motion, sequence);
        return true;
    }

    private bool TryTrackLong(Motion motion, long sequence)
    {
        if (!longMatch.TryAlign(motion, LongMatch.TrackingSignificance))
        {
            return false;
        }

        NoteLongMatch();
        MeasureNewRail();

        // The open loop has no notch, and would see only the tone.
        if (!longMatch.IsNotched)
        {
            sidePeaks.Step(longMatch.Motion, sequence, longMatch.WindowMetres);
        }

        return true;
    }

    private void NoteLongMatch()
    {
        Correlation = comparison.Correlation;
        matchedOnLongWindow = true;
        if (!longMatch.IsNotched)
        {
            noise.NoteClutter(longMatch.TypicalMismatch);
        }
    }

    private double LeastCorrelation()
    {
        if (coils.Balance.OneIsLouder)
        {
            return CorrelationLimits.BesideTone;
        }

        if (State == LockState.Holding || matchedOnLongWindow)
        {
            // A short window has just failed, so a match much worse than usual is more likely luck than the rail.
            double nearUsual = 1 - (MismatchFactorAfterMiss * noise.Mismatch);
            return Math.Clamp(nearUsual, CorrelationLimits.NewLock, CorrelationLimits.BesideTone);
        }

        return CorrelationLimits.Tracking;
    }

    /// <summary>
    /// Makes a transit of the rail since the last one, once that is long enough to hold a fastener's flank.
    /// </summary>
    private void MeasureNewRail()
    {
        int cells = comparison.CellsSince(measuredUntilSeconds);
        if (cells < CoilComparison.PieceCells)
        {
            return;
        }

        if (!matchedOnLongWindow)
        {
            noise.Learn(
                comparison.Mismatch,
                comparison.Scatter(cells),
                comparison.Power,
                cells * RailWindow.CellMetres
            );
        }
        else if (noise.IsCluttered && longMatch.Cleaning == Cleaning.DampAndFilterClutter)
        {
            noise.LearnClutterShare(comparison.ShareInDelay(), cells * RailWindow.CellMetres);
        }

        // New rail that fills the whole window may have begun before it.
        Transit transit = matchedOnLongWindow ? meter.Measure(0, cells, longMatch) : meter.Measure(0, cells);
        newTransits.Add(transit with { AdjoinsPrevious = cells < comparison.Cells });
        measuredUntilSeconds = comparison.NewestEdgeSeconds;
    }
}
