using System.Numerics.Tensors;
using Odometry.Contracts;

namespace Odometry.ChannelA;

/// <summary>
/// Matches the coils where a short window cannot: over the shock of a rail joint, and where sway in a curve gives each
/// coil clutter of its own (Geistler 2.5.2). The window is long and its loud cells are damped. It is judged by how far
/// its correlation lies beyond chance, and by what is left over: clutter does not repeat, but a tone does, and so do
/// fasteners that are not aligned. docs/core/channel-a.md gives the rules.
/// </summary>
internal sealed class LongMatch(
    CoilPair coils,
    DelayTracker tracker,
    SpeedThresholds speeds,
    EddySettings eddy,
    PresentLimits vehicle
)
{
    /// <summary>
    /// In standard deviations of chance. With less, noise can take the model's newest end to the next wave.
    /// </summary>
    public const double TrackingSignificance = 4;

    /// <summary>A new lock is the best of some hundred trials.</summary>
    public const double NewLockSignificance = 5;

    /// <summary>Ten fasteners, so that a shock is the lesser part of the window.</summary>
    public const double ShortestMetres = 6;

    /// <summary>This fits into <see cref="RailWindow.MaxCells"/> with the lags of a side-peak check.</summary>
    private const double LongestMetres = 20;

    /// <summary>
    /// <see cref="ClutterFilter"/> favours short waves, on which a model slips sooner. So it needs this much rail.
    /// </summary>
    private const double ShortestFilteredMetres = 12;

    /// <summary>Long enough for the lowest correlation from 15 m/s on. An empirical trade against delay.</summary>
    private const double WindowSeconds = 1.5;

    /// <summary>Below this, less than half of the slope's power is the rail's, and a shift is understated.</summary>
    private const double LeastCorrelation = 1.0 / 3;

    /// <summary>Four fasteners: the newest rail, which must bear out what the whole window says.</summary>
    private const int RecentCells = 8 * CoilComparison.PieceCells;

    /// <summary>With less than this share of the window's power, the fasteners may have gone out of view.</summary>
    private const double VanishedShare = 0.25;

    /// <summary>Rail so weak counts only if it matches by itself, by so many standard deviations.</summary>
    private const double WeakRailSignificance = 2;

    /// <summary>The tracker has bent its model to suit the newest rail, so a lock needs more of it than that.</summary>
    private const double NewRailSignificance = WeakRailSignificance + 1;

    /// <summary>One pitch: the blocks whose median mismatch a shock does not move.</summary>
    private const int BlockCells = 2 * CoilComparison.PieceCells;

    /// <summary>Clutter's mean is 1.2 times that median. The rest covers the median's own error.</summary>
    private const double MeanOverMedian = 1.5;

    /// <summary>Up to 0.9 m, the lags beyond those of clutter hold a pitch, and half a wave of any tone.</summary>
    private const int LongestRepeatCells = 36;

    /// <summary>The best of those lags stays within so many standard deviations of chance.</summary>
    private const double ChanceRepeatSigmas = 3;

    /// <summary>A difference that repeats by more than this is mostly a tone, and may steer the tracker.</summary>
    private const double MostRepeating = 0.65;

    /// <summary>A difference with less mismatch than this steers nothing, whatever it is. An empirical limit.</summary>
    private const double HarmlessMismatch = 0.06;

    /// <summary>One piece of clutter passes this multiple of its mean mismatch about once in thirty.</summary>
    private const double PieceByChance = 2.5;

    /// <summary>Four fasteners pass this multiple as seldom.</summary>
    private const double RecentByChance = 1.7;

    /// <summary>Under a notch the window is short, because a change of speed moves a tone's wave along it.</summary>
    private const double NotchedSeconds = 0.2;

    /// <summary>The least window, in which a new lock's correlation is far beyond chance.</summary>
    private const double FiveFastenersMetres = 3;

    /// <summary>The usual window first. A longer one has more to go by, and a shorter one fits after a start.</summary>
    private static readonly double[] WindowFactors = [1, 2, 0.5];

    private readonly CoilComparison comparison = tracker.Comparison;
    private readonly double[] blocks = new double[RailWindow.MaxCells / BlockCells];

    /// <summary>The motion of the latest match.</summary>
    public Motion Motion { get; private set; }

    public double WindowMetres { get; private set; }

    public Cleaning Cleaning { get; private set; }

    /// <summary>Whether the latest match needed a tone taken out.</summary>
    public bool IsNotched => Cleaning == Cleaning.NotchTone;

    /// <summary>The mismatch of most of the window: that of the clutter, without the shocks.</summary>
    public double TypicalMismatch { get; private set; }

    /// <summary>The share of the difference that repeats beyond chance, and may thus have one sign.</summary>
    public double ToneShare { get; private set; }

    /// <summary>Aligns the coils, starting from a motion at the newest time. False if no window matches.</summary>
    public bool TryAlign(Motion start, double leastSignificance)
    {
        // A fading signal is close to a tone, and the high-pass rings on at a speed of its own.
        double absoluteMps = Math.Abs(start.SpeedMps);
        if (absoluteMps < speeds.FadedMps || (coils.Front.Low && coils.Rear.Low))
        {
            return false;
        }

        // A notch takes some of the rail's waves too, so what is left must match as well as a new lock does.
        double notchedMetres = Math.Clamp(NotchedSeconds * absoluteMps, FiveFastenersMetres, LongestMetres);
        if (TryWindow(start, notchedMetres, Cleaning.NotchTone, CorrelationLimits.NewLock, leastSignificance))
        {
            return true;
        }

        double longestMetres = Math.Clamp(MetresWithinJerk(absoluteMps), FiveFastenersMetres, LongestMetres);
        double usualMetres = Math.Min(Math.Max(WindowSeconds * absoluteMps, ShortestMetres), longestMetres);
        foreach (double factor in WindowFactors)
        {
            double metres = Math.Clamp(factor * usualMetres, FiveFastenersMetres, longestMetres);
            bool triedAlready = factor != 1 && metres == usualMetres;
            Cleaning cleaning =
                metres < ShortestFilteredMetres ? Cleaning.DampLoudCells : Cleaning.DampAndFilterClutter;
            if (!triedAlready && TryWindow(start, metres, cleaning, LeastCorrelation, leastSignificance))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The mismatch that disturbs one piece: the typical one, and what the piece or the rail near it has beyond chance.
    /// </summary>
    public double MismatchAt(int first, int count)
    {
        int around = Math.Min(Math.Max(count, RecentCells), comparison.Cells - first);
        double inPiece = comparison.MismatchOf(first, count) - (PieceByChance * TypicalMismatch);
        double inRecent = comparison.MismatchOf(first, around) - (RecentByChance * TypicalMismatch);

        // What is left of a shock is in the slope as well as in the difference, and the shift is their product.
        double loudness = Math.Max(1, comparison.PowerOf(first, count));
        return TypicalMismatch + Math.Max(0, Math.Max(loudness * inPiece, inRecent));
    }

    /// <summary>
    /// The most that the rail around a piece can hold of the signal that the coils share in the window, as a share of
    /// its power. It cannot share more than it has.
    /// </summary>
    public double SignalShareAt(int first, int count)
    {
        int around = Math.Min(Math.Max(count, RecentCells), comparison.Cells - first);
        return Math.Min(1, comparison.PowerOf(first, around) / comparison.Correlation);
    }

    /// <summary>
    /// Whether so many of the newest cells match by themselves. One frog in the older rail can carry a whole window,
    /// and says nothing of the speed since.
    /// </summary>
    public bool MatchesByItself(int cells) => NewestSignificance(cells) >= NewRailSignificance;

    private static double IndependentValues(int cells) =>
        cells * RailWindow.CellMetres * CoilComparison.IndependentPerMetre;

    /// <summary>Fisher's z: for unrelated signals it is normal, with a variance of one over their values.</summary>
    private static double Significance(double correlation, int cells) =>
        Math.Atanh(correlation) * Math.Sqrt(IndependentValues(cells));

    /// <summary>
    /// The longest window over which the jerk limit keeps the vehicle in the tracker's linear range. In a time T it
    /// leaves the best constant acceleration by j T² / 12, and that share of the speed is a share of the spacing.
    /// </summary>
    private double MetresWithinJerk(double absoluteMps)
    {
        double linearMps = absoluteMps * CoilComparison.LinearShiftMetres / eddy.SpacingMetres;
        return absoluteMps * Math.Sqrt(12 * linearMps / vehicle.MaxJerkMps3);
    }

    private bool TryWindow(
        Motion motion,
        double metres,
        Cleaning cleaning,
        double leastCorrelation,
        double leastSignificance
    )
    {
        bool notched = cleaning == Cleaning.NotchTone;
        bool beyondChance =
            tracker.TryAlign(ref motion, metres, fitAcceleration: !notched, cleaning)
            && (!notched || coils.Window.NotchFoundTone)
            && comparison.Correlation >= leastCorrelation
            && Significance(comparison.Correlation, comparison.Cells) >= leastSignificance;
        if (!beyondChance || !coils.Window.LooksLikeFasteners() || !RecentRailAgrees() || !IsFreeOfTone())
        {
            return false;
        }

        (Motion, WindowMetres, Cleaning) = (motion, metres, cleaning);
        TypicalMismatch = Math.Min(comparison.Mismatch, MeanOverMedian * MedianMismatch());
        return true;
    }

    private bool IsFreeOfTone()
    {
        double repeating = Repeating();
        ToneShare = Math.Max(0, repeating - (ChanceRepeatSigmas / Math.Sqrt(IndependentValues(comparison.Cells))));
        double worstMismatch = Math.Max(comparison.Mismatch, comparison.MismatchOf(0, RecentCells));
        return repeating <= MostRepeating || worstMismatch < HarmlessMismatch;
    }

    /// <summary>Old rail must not keep a lock alive over hidden fasteners.</summary>
    private bool RecentRailAgrees()
    {
        bool mayHaveVanished = comparison.PowerOf(0, RecentCells) < VanishedShare;
        return NewestSignificance(RecentCells) > (mayHaveVanished ? WeakRailSignificance : 0);
    }

    private double NewestSignificance(int cells) =>
        Significance(1 - (comparison.MismatchOf(0, cells) / comparison.PowerOf(0, cells)), cells);

    /// <summary>The greatest autocorrelation of the difference, at lags where clutter has none.</summary>
    private double Repeating()
    {
        ReadOnlySpan<float> difference = comparison.Differences;
        double greatest = 0;
        for (int lag = CoilComparison.SharingLagCells; lag <= LongestRepeatCells; lag++)
        {
            greatest = Math.Max(greatest, Math.Abs(TensorPrimitives.Dot(difference[lag..], difference[..^lag])));
        }

        return greatest / (TensorPrimitives.SumOfSquares(difference) + double.Epsilon);
    }

    private double MedianMismatch()
    {
        Span<double> mismatches = blocks.AsSpan(0, comparison.Cells / BlockCells);
        for (int block = 0; block < mismatches.Length; block++)
        {
            mismatches[block] = comparison.MismatchOf(block * BlockCells, BlockCells);
        }

        mismatches.Sort();
        return mismatches[mismatches.Length / 2];
    }
}
