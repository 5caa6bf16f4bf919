using Odometry.Contracts;

namespace Odometry.ChannelA;

internal enum PeakVerdict
{
    /// <summary>The signal does not reach far enough back, or the peak leads by too little to tell.</summary>
    Unknown,

    /// <summary>The peak stands out from its rivals.</summary>
    Main,

    /// <summary>No peak stands out, and this one is not shown to lead. Fasteners that are much alike do that.</summary>
    Doubtful,

    /// <summary>A rival stands out from the peak.</summary>
    Side,
}

/// <summary>
/// Tells the main peak of the correlation from its side peaks. Fasteners repeat, so a side peak is nearly as high. But
/// only the main peak matches what makes one fastener differ from the next, so it leaves the least mismatch.
/// </summary>
internal sealed class SidePeakCheck(RailWindow window, EddySettings eddy, Interval pitchMetres)
{
    /// <summary>Half a pitch, less a margin for uneven sleepers and for the width of a peak.</summary>
    private const double NarrowSpacingShare = 0.42;

    /// <summary>
    /// A summit within this many cells of the model's lag is the model's own: a fifth of the shortest wave.
    /// </summary>
    private const double OwnPeakCells = 1.5;

    /// <summary>The lags beyond the model's that its own summit can need.</summary>
    private const int OwnPeakLags = 3;

    /// <summary>A rival must have this many times the mismatch. An empirical margin against chance.</summary>
    private const double LeastMismatchRatio = 1.2;

    /// <summary>Chance moves that ratio more in a short window, so it grows by this length over the window's.</summary>
    private const double ShortWindowMetres = 1.5;

    /// <summary>A smaller mismatch than this is lost in the error of a summit's height.</summary>
    private const double MismatchFloor = 0.005;

    /// <summary>
    /// A few fasteners can be so alike that no peak stands out. This many times the rail then decides.
    /// </summary>
    private const double SecondLookFactor = 3;

    private readonly float[] correlations = new float[RailWindow.MaxCells];

    /// <summary>
    /// With the coils less than half a pitch apart, every side peak has a longer lag than the main one. A peak is then
    /// the main one if it beats all shorter lags.
    /// </summary>
    public bool MainPeakIsNearest => eddy.SpacingMetres < NarrowSpacingShare * pitchMetres.Min;

    /// <summary>
    /// Whether a peak is better than a rival by more than chance explains in a window of that length.
    /// </summary>
    public static bool StandsOut(double correlation, double rival, double metres) =>
        1 - rival > (LeastMismatchRatio + (ShortWindowMetres / metres)) * Math.Max(1 - correlation, MismatchFloor);

    /// <summary>Whether an aligned motion is shown to sit on the main peak.</summary>
    public bool IsMainPeak(Motion motion, double metres, Cleaning cleaning) =>
        Measure(motion, metres, cleaning) is { } heights && StandsOut(heights.Own, heights.Rival, metres);

    /// <summary>
    /// Judges a running lock. A new lock is the best of many trials, and must stand out. A running one has done so, and
    /// is a single trial. So where no peak stands out, it is doubted only if it does not lead at the second look.
    /// Loud cells are damped, since a shock in both coils at once would stand out as a peak at no lag.
    /// </summary>
    public PeakVerdict CheckLock(Motion motion, double metres)
    {
        if (Measure(motion, metres, Cleaning.DampLoudCells) is not { } first)
        {
            return PeakVerdict.Unknown;
        }

        if (StandsOut(first.Own, first.Rival, metres))
        {
            return PeakVerdict.Main;
        }

        if (first.RivalStandsOut(metres))
        {
            return PeakVerdict.Side;
        }

        double longerMetres = SecondLookFactor * metres;
        if (Measure(motion, longerMetres, Cleaning.DampLoudCells) is not { } second)
        {
            return PeakVerdict.Doubtful;
        }

        if (second.Own <= second.Rival)
        {
            return second.RivalStandsOut(longerMetres) ? PeakVerdict.Side : PeakVerdict.Doubtful;
        }

        return StandsOut(second.Own, second.Rival, longerMetres) ? PeakVerdict.Main : PeakVerdict.Unknown;
    }

    /// <summary>
    /// Whether a rival stands out and is good enough for a new lock. Clutter lowers all peaks alike, and so never does
    /// that. Swapped coils do.
    /// </summary>
    public bool HasClearRival(Motion motion, double metres) =>
        Measure(motion, metres, Cleaning.DampLoudCells) is { Rival: >= CorrelationLimits.NewLock } heights
        && StandsOut(heights.Rival, heights.Own, metres);

    private Heights? Measure(Motion motion, double metres, Cleaning cleaning)
    {
        double ownLag = eddy.SpacingMetres / RailWindow.CellMetres;
        double furtherLags = MainPeakIsNearest ? OwnPeakLags : pitchMetres.Max / RailWindow.CellMetres;
        int lags = (int)Math.Ceiling(ownLag + furtherLags);
        int cells = RailWindow.CellsIn(metres);
        if (!window.TryFill(motion, cells + lags))
        {
            return null;
        }

        window.Clean(cleaning);
        for (int lag = -lags; lag <= lags; lag++)
        {
            correlations[lag + lags] = window.Correlate(Math.Sign(motion.SpeedMps) * lag, cells);
        }

        double own = 0;
        double rival = 0;
        for (int lag = 1 - lags; lag < lags; lag++)
        {
            if (Summit.Through(correlations.AsSpan(lag + lags - 1, 3)) is not { } summit)
            {
                continue;
            }

            double summitLag = lag + summit.Offset;
            bool isOwn = Math.Abs(summitLag - ownLag) < OwnPeakCells;
            bool isNoLonger = Math.Abs(summitLag) < ownLag + OwnPeakCells;
            if (isOwn)
            {
                own = Math.Max(own, summit.Height);
            }
            else if (isNoLonger || !MainPeakIsNearest)
            {
                rival = Math.Max(rival, summit.Height);
            }
        }

        return new Heights(own, rival);
    }

    /// <summary>
    /// The highest correlation on the motion's own peak, and on any peak that might be the main one instead.
    /// </summary>
    private readonly record struct Heights(double Own, double Rival)
    {
        /// <summary>A model with no summit of its own has lost the peak, and has no height to compare.</summary>
        public bool RivalStandsOut(double metres) => Own > 0 && StandsOut(Rival, Own, metres);
    }
}
