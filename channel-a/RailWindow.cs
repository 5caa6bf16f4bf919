using System.Numerics.Tensors;

namespace Odometry.ChannelA;

/// <summary>What is taken out of a window before the coils are compared.</summary>
internal enum Cleaning
{
    None,

    /// <summary>See <see cref="LoudCells"/>.</summary>
    DampLoudCells,

    /// <summary>The same after <see cref="ClutterFilter"/>. The coils must be aligned.</summary>
    DampAndFilterClutter,

    /// <summary>See <see cref="ToneNotch"/>. The coils must be aligned.</summary>
    NotchTone,
}

/// <summary>
/// The last metres of rail as both coils saw them, resampled to distance along a <see cref="Motion"/> and whitened.
/// Index 0 is the newest cell. Where the motion is right, the leading coil repeats the trailing one a spacing further
/// back.
/// </summary>
internal sealed class RailWindow(CoilHistory front, CoilHistory rear)
{
    /// <summary>Seven cells to the third sleeper harmonic, the shortest wave that carries signal.</summary>
    public const double CellMetres = 0.025;

    /// <summary>25.6 m: the longest window of a lock, with room for the lags.</summary>
    public const int MaxCells = 1024;

    /// <summary>The order of the binomial low-pass, which sets the upper end of the whitening filter's band.</summary>
    private const int LowpassOrder = 8;

    /// <summary>Before whitening there are more cells, by the length of the filter.</summary>
    private const int MaxRawCells = MaxCells + 32;

    /// <summary>
    /// The fourth harmonic of the shortest usual pitch. The fasteners' signal lies below it on average.
    /// </summary>
    private const double MostWavesPerMetre = 7;

    /// <summary>Two thirds of the fundamental of the longest usual pitch. The signal lies above it.</summary>
    private const double LeastWavesPerMetre = 0.95;

    /// <summary>
    /// A second difference under a binomial low-pass. Most of what differs between the coils lies near the sleeper
    /// frequency, and the delay shows best in its harmonics, so the pass band is 3 to 8 waves a metre.
    /// </summary>
    private static readonly float[] Whitening = Kernel();

    private readonly double[] edges = new double[MaxRawCells];
    private readonly float[] frontMeans = new float[MaxRawCells];
    private readonly float[] rearMeans = new float[MaxRawCells];
    private readonly float[] frontCells = new float[MaxCells];
    private readonly float[] rearCells = new float[MaxCells];
    private readonly LoudCells loudCells = new();
    private readonly ToneNotch toneNotch = new();
    private readonly ClutterFilter clutterFilter = new();
    private int cells;

    /// <summary>How far behind the present the newest whitened cell lies.</summary>
    public static double MarginMetres => Whitening.Length * CellMetres / 2;

    public double NewestSeconds => Math.Min(front.NewestSeconds, rear.NewestSeconds);

    /// <summary>Whether the latest notch found a tone to take out.</summary>
    public bool NotchFoundTone => toneNotch.FoundTone;

    public ReadOnlySpan<float> Front => frontCells.AsSpan(0, cells);

    public ReadOnlySpan<float> Rear => rearCells.AsSpan(0, cells);

    /// <summary>The whole cells in a length of rail.</summary>
    public static int CellsIn(double metres) => (int)(metres / CellMetres);

    public static int CellsLostTo(Cleaning cleaning) =>
        cleaning switch
        {
            Cleaning.DampAndFilterClutter => ClutterFilter.ReachCells,
            Cleaning.NotchTone => ToneNotch.ReachCells,
            _ => 0,
        };

    /// <summary>
    /// The correlation coefficient of so many cells at a lag, which is positive where the front coil leads.
    /// </summary>
    public float Correlate(int lag, int count)
    {
        float value = TensorPrimitives.CosineSimilarity(
            Front.Slice(Math.Max(lag, 0), count),
            Rear.Slice(Math.Max(-lag, 0), count)
        );

        // A flat signal gives 0 / 0, and correlates with nothing.
        return float.IsFinite(value) ? value : 0;
    }

    /// <summary>
    /// Whether even the calmer coil has too many waves a metre in the last fill, as with a motion far too slow.
    /// </summary>
    public bool IsSqueezed() => !(Math.Min(Waves(frontMeans), Waves(rearMeans)) < MostWavesPerMetre);

    /// <summary>
    /// Whether the last fill is neither squeezed nor stretched. A motion far too fast stretches a few values over the
    /// whole window, and those match by chance.
    /// </summary>
    public bool LooksLikeFasteners() =>
        !IsSqueezed() && Math.Max(Waves(frontMeans), Waves(rearMeans)) > LeastWavesPerMetre;

    /// <summary>Cleans the last fill, which may shorten it at each end by <see cref="CellsLostTo"/>.</summary>
    public void Clean(Cleaning cleaning)
    {
        if (cleaning == Cleaning.DampAndFilterClutter)
        {
            clutterFilter.Apply(frontCells.AsSpan(0, cells), rearCells.AsSpan(0, cells));
        }
        else if (cleaning == Cleaning.NotchTone)
        {
            toneNotch.Apply(frontCells.AsSpan(0, cells), rearCells.AsSpan(0, cells));
        }

        cells -= 2 * CellsLostTo(cleaning);
        if (cleaning is Cleaning.DampLoudCells or Cleaning.DampAndFilterClutter)
        {
            loudCells.Damp(frontCells.AsSpan(0, cells), rearCells.AsSpan(0, cells));
        }
    }

    /// <summary>
    /// Fills both coils from the present backwards. False if the motion or the history does not reach that far.
    /// </summary>
    public bool TryFill(Motion motion, int count) => TryFill(motion, count, 0, 0);

    /// <summary>Fills both coils with the same piece of rail, taking the leading coil from a spacing earlier.</summary>
    public bool TryFillAligned(Motion motion, int count, double spacingMetres) =>
        motion.SpeedMps > 0 ? TryFill(motion, count, spacingMetres, 0) : TryFill(motion, count, 0, spacingMetres);

    private static float[] Kernel()
    {
        float[] taps = [1, -2, 1];
        for (int pass = 0; pass < LowpassOrder; pass++)
        {
            taps = [.. taps.Append(0).Zip(taps.Prepend(0), (a, b) => (a + b) / 2)];
        }

        return taps;
    }

    private bool TryFill(Motion motion, int count, double frontBackMetres, double rearBackMetres)
    {
        double reach = Math.Max(frontBackMetres, rearBackMetres) + ((count + Whitening.Length - 1) * CellMetres);
        bool beforeMovingOff = motion.SquaredSpeedBack(reach) <= 0;
        bool beforeHistory = motion.TimeBack(reach) < Math.Max(front.OldestSeconds, rear.OldestSeconds);
        if (count > MaxCells || beforeMovingOff || beforeHistory)
        {
            return false;
        }

        cells = count;
        Resample(front, motion, frontBackMetres, frontMeans, frontCells.AsSpan(0, count));
        Resample(rear, motion, rearBackMetres, rearMeans, rearCells.AsSpan(0, count));
        return true;
    }

    /// <summary>The RMS slope of a wave is its RMS value times 2 pi times its waves a metre.</summary>
    private double Waves(float[] means)
    {
        ReadOnlySpan<float> raw = means.AsSpan(0, cells);
        return TensorPrimitives.Distance(raw[1..], raw[..^1])
            / (Math.Sqrt(cells) * TensorPrimitives.StdDev(raw) * 2 * Math.PI * CellMetres);
    }

    private void Resample(CoilHistory coil, Motion motion, double backMetres, float[] means, Span<float> whitened)
    {
        int raw = whitened.Length + Whitening.Length - 1;
        for (int i = 0; i <= raw; i++)
        {
            edges[i] = motion.TimeBack(backMetres + (i * CellMetres));
        }

        coil.Means(edges, means.AsSpan(0, raw));
        whitened.Clear();
        for (int tap = 0; tap < Whitening.Length; tap++)
        {
            TensorPrimitives.MultiplyAdd(means.AsSpan(tap, whitened.Length), Whitening[tap], whitened, whitened);
        }
    }
}
