using Odometry.ChannelB.Magnetic.Ambiguity;

namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The field along the last metres of track as the leading and the trailing magnetometer saw it, newest cell first. It
/// keeps waves of about 0.3 to 0.8 m: a tilt between the sensors shifts every wave by the same angle, which is a long
/// distance for a long wave.
/// </summary>
internal sealed class FieldProfile(Magnetometer front, Magnetometer rear)
{
    public const int Capacity = 640;

    /// <summary>Above this speed the smooth field loses the short waves, and the comb takes over.</summary>
    private const double CombMps = 2.2;

    /// <summary>
    /// Each pass adds or subtracts neighbouring cells. Together they form a derivative of a bell curve.
    /// </summary>
    private const int Passes = 10;

    /// <summary>The derivative that, with that bell curve, puts the pass band on the short waves.</summary>
    private const int ShortWaveOrder = 3;

    /// <summary>
    /// Below this speed a cell averages so many samples that it can be finer, and the filter shorter.
    /// </summary>
    private const double FineCellsMps = 0.5;
    private const double FineCellMetres = 0.022;
    private const double UsualCellMetres = 0.033;

    // Where its taps lie close together on the track, against waves of 0.3 to 0.8 m, the comb itself acts as a second
    // derivative, and further apart as about a first one.
    private const double CombSecondDerivativeMetres = 0.12;
    private const double CombFirstDerivativeMetres = 0.3;

    private static readonly int Room = Capacity + Passes + (2 * Notch.Longest.Reach(FineCellMetres));

    private readonly double[] leading = new double[Room];
    private readonly double[] trailing = new double[Room];
    private int count;

    public Magnetometer Front => front;

    public Magnetometer Rear => rear;

    /// <summary>The notch against a common tone that every drawing passes.</summary>
    public Notch Notch { get; set; } = Notch.None;

    public ReadOnlySpan<double> Leading => leading.AsSpan(0, count);

    public ReadOnlySpan<double> Trailing => trailing.AsSpan(0, count);

    public static double CellMetres(double absSpeedMps) =>
        absSpeedMps < FineCellsMps ? FineCellMetres : UsualCellMetres;

    /// <summary>How far behind the trajectory's time the centre of a cell lies.</summary>
    public double PlaceMetres(double absSpeedMps, double cell) =>
        (cell + ((Passes + 1) / 2.0) + Notch.Reach(CellMetres(absSpeedMps))) * CellMetres(absSpeedMps);

    public double LatestSeconds(double absSpeedMps) =>
        Math.Min(front.LatestSeconds(absSpeedMps >= CombMps), rear.LatestSeconds(absSpeedMps >= CombMps));

    /// <summary>The redundancy that the comb adds at lags beyond so many metres; 1 where it is not in use.</summary>
    public double EchoRedundancy(double absSpeedMps, double countedMetres) =>
        absSpeedMps >= CombMps ? front.Echoes.Redundancy(countedMetres / absSpeedMps) : 1;

    /// <summary>
    /// Resamples both sensors over distance. False if the trajectory or the history does not reach back far enough.
    /// </summary>
    /// <param name="trajectory">The model of the motion.</param>
    /// <param name="bandMps">The speed that chooses the filter; it stays put while the trajectory is refined.</param>
    /// <param name="cells">The number of cells.</param>
    /// <param name="leadMetres">How much further back the leading sensor's profile starts.</param>
    /// <param name="longWaves">Whether to take the plain slope of the field in place of the short waves.</param>
    public bool Draw(Trajectory trajectory, double bandMps, int cells, double leadMetres, bool longWaves = false)
    {
        bool combed = bandMps >= CombMps;
        int order = longWaves ? 1 : ShortWaveOrder - (combed ? CombOrder(bandMps) : 0);
        return Draw(trajectory, cells, leadMetres, new Band(combed, CellMetres(bandMps), order, Passes));
    }

    /// <summary>The newest time of <see cref="DrawSmooth"/>.</summary>
    public double SmoothLatestSeconds => LatestSeconds(absSpeedMps: 0);

    /// <summary>Whether the profile at this speed is behind the comb, which weakens the long waves.</summary>
    public static bool IsCombed(double absSpeedMps) => absSpeedMps >= CombMps;

    /// <summary>
    /// Draws the plain slope of the smooth field at any speed. It has the long waves, and no short ones.
    /// </summary>
    public bool DrawSmooth(Trajectory trajectory, int cells) =>
        Draw(trajectory, cells, 0, new Band(Combed: false, CellMetres(trajectory.AbsSpeedMps), Order: 1, Passes));

    /// <summary>How many derivatives the comb has already taken at a speed.</summary>
    private int CombOrder(double absSpeedMps) =>
        (absSpeedMps * front.CombSeconds) switch
        {
            < CombSecondDerivativeMetres => 2,
            < CombFirstDerivativeMetres => 1,
            _ => 0,
        };

    private bool Draw(Trajectory trajectory, int cells, double leadMetres, Band band)
    {
        int raw = cells + band.Passes + (2 * Notch.Reach(band.CellMetres));
        double earliest = Math.Max(front.EarliestSeconds(band.Combed), rear.EarliestSeconds(band.Combed));
        bool inHistory =
            trajectory.AbsSpeedMps > 0 && trajectory.ReachesBack(leadMetres + (raw * band.CellMetres), earliest);
        if (!inHistory || cells > Capacity)
        {
            return false;
        }

        count = cells;
        Draw(trajectory.Direction > 0 ? front : rear, trajectory, leadMetres, band, leading.AsSpan(0, raw));
        Draw(trajectory.Direction > 0 ? rear : front, trajectory, 0, band, trailing.AsSpan(0, raw));
        Notch.Apply(leading, band.CellMetres, leading.AsSpan(0, cells));
        Notch.Apply(trailing, band.CellMetres, trailing.AsSpan(0, cells));
        return true;
    }

    private static void Draw(
        Magnetometer sensor,
        Trajectory trajectory,
        double startMetres,
        Band band,
        Span<double> cells
    )
    {
        (bool combed, double cellMetres, int order, int passes) = band;
        double newer = trajectory.TimeBehind(startMetres);
        double newerIntegral = sensor.Integral(newer, combed);
        for (int i = 0; i < cells.Length; i++)
        {
            double older = trajectory.TimeBehind(startMetres + ((i + 1) * cellMetres));
            double olderIntegral = sensor.Integral(older, combed);
            cells[i] = (newerIntegral - olderIntegral) / (newer - older);
            newer = older;
            newerIntegral = olderIntegral;
        }

        for (int pass = 0; pass < passes; pass++)
        {
            Kernels.AddNext(cells[..^pass], pass < order ? -1 : 1);
        }
    }

    /// <summary>
    /// A filter over distance: so many passes over cells of this length, of which the first few differentiate.
    /// </summary>
    private readonly record struct Band(bool Combed, double CellMetres, int Order, int Passes);
}
