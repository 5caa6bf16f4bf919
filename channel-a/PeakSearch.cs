using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>A peak of the correlation, as the motion that explains it.</summary>
internal readonly record struct Peak(Motion Motion, double Correlation);

/// <summary>
/// The open-loop correlator (Geistler eq. 2.5), which finds the main peak with no prior speed. It tries a grid of
/// speeds and accelerations, aligns the best few with the tracker, and takes the best that is no side peak.
/// </summary>
internal sealed class PeakSearch(
    RailWindow window,
    DelayTracker tracker,
    SidePeakCheck sidePeaks,
    EddySettings eddy,
    PresentLimits vehicle
)
{
    /// <summary>The least rail that shows which peak is the main one.</summary>
    public const double TwoFastenersMetres = 1.2;

    /// <summary>A search looks at the rail of this time, as Geistler's does.</summary>
    private const double WindowSeconds = 0.5;

    /// <summary>Ten fasteners. The limit keeps the work of a search small at high speed.</summary>
    private const double LongestWindowMetres = 6;

    /// <summary>A window up to this length holds a single fastener, and cannot rank two peaks.</summary>
    private const double SingleFastenerMetres = 1;

    /// <summary>Trial speeds lie this factor apart. The lags of one trial cover the speeds between.</summary>
    private const double SpeedStep = 1.3;

    /// <summary>
    /// A trial's speed may be a step off, so its acceleration may pass the vehicle's limit by as much.
    /// </summary>
    private const double AccelerationMargin = SpeedStep;

    /// <summary>A summit needs the lag before it, and lag 0 shows only what is common to both coils.</summary>
    private const int ShortestLag = 2;

    /// <summary>
    /// So many peaks of the grid are aligned: an empirical trade of work against missing the main one.
    /// </summary>
    private const int ShortlistLength = 6;

    /// <summary>
    /// A peak this many times faster is another peak, and not the same one reached from another trial.
    /// </summary>
    private const double FasterRivalFactor = 1.2;

    /// <summary>The trial accelerations, as the speed at the far end of the window over the present one.</summary>
    private static readonly double[] EarlierSpeedRatios = [0.05, 0.4, 0.65, 0.85, 1, 1.2, 1.5, 2];

    private readonly Peak?[] shortlist = new Peak?[ShortlistLength];
    private readonly float[] correlations = new float[RailWindow.MaxCells];

    /// <summary>The length of rail that a search looks at.</summary>
    public static double WindowMetres(double speedMps, double shortestMetres) =>
        Math.Clamp(WindowSeconds * Math.Abs(speedMps), shortestMetres, LongestWindowMetres);

    /// <summary>
    /// The best main peak in either direction, searched over a range of absolute speeds. Null if none.
    /// </summary>
    public Peak? Find(Interval absoluteMps, double shortestMetres, Cleaning cleaning = Cleaning.None)
    {
        Array.Clear(shortlist);
        for (double speed = absoluteMps.Min; speed < absoluteMps.Max * SpeedStep; speed *= SpeedStep)
        {
            TrySpeed(speed, WindowMetres(speed, shortestMetres), cleaning);
        }

        Peak? best = AlignShortlist(shortestMetres, cleaning);
        return best is { } peak && !HasFasterRival(peak, shortestMetres) ? peak : null;
    }

    /// <summary>Any positive correlation is higher than no peak at all.</summary>
    private static bool IsHigher(double correlation, Peak? other) => correlation > (other?.Correlation ?? 0);

    /// <summary>
    /// Tries one speed at every acceleration, and offers the best peak of each direction to the shortlist.
    /// </summary>
    private void TrySpeed(double speed, double metres, Cleaning cleaning)
    {
        double ownLag = eddy.SpacingMetres / RailWindow.CellMetres;
        int firstLag = Math.Max(ShortestLag, (int)Math.Round(ownLag / Math.Sqrt(SpeedStep)));
        int lastLag = (int)Math.Round(ownLag * Math.Sqrt(SpeedStep));
        int cells = RailWindow.CellsIn(metres);
        double reachMetres = metres + (SpeedStep * eddy.SpacingMetres) + (2 * RailWindow.MarginMetres);
        Peak? forward = null;
        Peak? backward = null;
        foreach (double ratio in EarlierSpeedRatios)
        {
            double acceleration = speed * speed * (1 - (ratio * ratio)) / (2 * reachMetres);
            var trial = new Motion(window.NewestSeconds, speed, acceleration);
            bool possible = Math.Abs(acceleration) < AccelerationMargin * vehicle.MaxAccelerationMps2;
            if (possible && window.TryFill(trial, cells + lastLag + 1))
            {
                window.Clean(cleaning);
                forward = Highest(forward, direction: 1, trial, cells, firstLag, lastLag);
                backward = Highest(backward, direction: -1, trial, cells, firstLag, lastLag);
            }
        }

        AddToShortlist(forward);
        AddToShortlist(backward);
    }

    /// <summary>The highest of the peak so far and the summits that the filled window has in one direction.</summary>
    private Peak? Highest(Peak? highest, int direction, Motion trial, int cells, int firstLag, int lastLag)
    {
        for (int lag = firstLag - 1; lag <= lastLag + 1; lag++)
        {
            correlations[lag] = window.Correlate(direction * lag, cells);
        }

        double ownLag = eddy.SpacingMetres / RailWindow.CellMetres;
        for (int lag = firstLag; lag <= lastLag; lag++)
        {
            if (Summit.Through(correlations.AsSpan(lag - 1, 3)) is { } summit && IsHigher(summit.Height, highest))
            {
                // A lag longer than the spacing means that the trial is too fast by the same factor.
                double scale = direction * ownLag / (lag + summit.Offset);
                var motion = new Motion(trial.AtSeconds, trial.SpeedMps * scale, trial.AccelerationMps2 * scale);
                highest = new Peak(motion, summit.Height);
            }
        }

        return highest;
    }

    /// <summary>
    /// Keeps the shortlist in falling order. A displaced peak moves down, and the last one drops out.
    /// </summary>
    private void AddToShortlist(Peak? peak)
    {
        for (int i = 0; i < shortlist.Length && peak is { } moving; i++)
        {
            if (IsHigher(moving.Correlation, shortlist[i]))
            {
                peak = shortlist[i];
                shortlist[i] = moving;
            }
        }
    }

    /// <summary>Replaces each peak of the shortlist by its aligned form, and returns the best main peak.</summary>
    private Peak? AlignShortlist(double shortestMetres, Cleaning cleaning)
    {
        Peak? best = null;
        for (int i = 0; i < shortlist.Length && shortlist[i] is { } coarse; i++)
        {
            double metres = WindowMetres(coarse.Motion.SpeedMps, shortestMetres);
            shortlist[i] = Align(coarse, metres, cleaning);
            if (
                shortlist[i] is { } peak
                && IsHigher(peak.Correlation, best)
                && sidePeaks.IsMainPeak(peak.Motion, metres, cleaning)
            )
            {
                best = peak;
            }
        }

        return best;
    }

    private Peak? Align(Peak coarse, double metres, Cleaning cleaning)
    {
        Motion motion = coarse.Motion;
        if (
            coarse.Correlation <= CorrelationLimits.Usable
            || !tracker.TryAlign(ref motion, metres, fitAcceleration: true, cleaning)
        )
        {
            return null;
        }

        // A motion that is far too slow squeezes many fasteners into each metre.
        return window.IsSqueezed() ? null : new Peak(motion, tracker.Comparison.Correlation);
    }

    /// <summary>
    /// The side-peak check sees rivals only along the peak's own motion. A faster peak with an acceleration of its own
    /// may be the main one instead, if it does nearly as well.
    /// </summary>
    private bool HasFasterRival(Peak peak, double shortestMetres)
    {
        if (shortestMetres <= SingleFastenerMetres)
        {
            return false;
        }

        double absoluteMps = Math.Abs(peak.Motion.SpeedMps);
        double metres = WindowMetres(absoluteMps, shortestMetres);
        foreach (Peak? entry in shortlist)
        {
            if (entry is not { } rival)
            {
                continue;
            }

            bool isFaster = Math.Abs(rival.Motion.SpeedMps) > FasterRivalFactor * absoluteMps;
            if (isFaster && !SidePeakCheck.StandsOut(peak.Correlation, rival.Correlation, metres))
            {
                return true;
            }
        }

        return false;
    }
}
