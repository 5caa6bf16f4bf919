namespace Odometry.ChannelB.Magnetic;

/// <summary>
/// The field along the last metres of track as the leading and the trailing magnetometer saw it, newest cell first.
/// It keeps waves of about 0.3 to 0.8 m: a tilt between the sensors shifts every wave by the same angle, which is a long way for a long wave.
/// </summary>
internal sealed class FieldProfile(Magnetometer front, Magnetometer rear)
{
    public const int Capacity = 640;

    /// <summary>Above this pace the smooth field loses the short waves, and the comb takes over.</summary>
    private const double CombPace = 2.2;

    /// <summary>Each pass adds or subtracts neighbouring cells. Together they form a derivative of a bell curve.</summary>
    private const int Passes = 10;

    private readonly double[] leading = new double[Capacity + Passes],
        trailing = new double[Capacity + Passes];
    private int count;

    public ReadOnlySpan<double> Leading => leading.AsSpan(0, count);

    public ReadOnlySpan<double> Trailing => trailing.AsSpan(0, count);

    /// <summary>At a crawl a cell averages so many samples that it can be finer, and the filter shorter with it.</summary>
    public static double CellMetres(double pace) => pace < 0.5 ? 0.022 : 0.033;

    /// <summary>How far behind the course's time the centre of a cell lies.</summary>
    public static double PlaceMetres(double pace, double cell) => (cell + ((Passes + 1) / 2.0)) * CellMetres(pace);

    public double LatestSeconds(double pace) =>
        Math.Min(front.LatestSeconds(pace >= CombPace), rear.LatestSeconds(pace >= CombPace));

    /// <summary>False if the course or the history does not reach back far enough.</summary>
    /// <param name="course">The model of the motion.</param>
    /// <param name="bandPace">The pace that chooses the filter; it stays put while the course is refined.</param>
    /// <param name="cells">The number of cells.</param>
    /// <param name="leadMetres">How much further back the leading sensor's profile starts.</param>
    /// <param name="longWaves">Whether to take the plain slope of the field in place of the short waves.</param>
    public bool Draw(Course course, double bandPace, int cells, double leadMetres, bool longWaves = false)
    {
        // Where its taps lie close together on the track, the comb is itself a second derivative.
        bool combed = bandPace >= CombPace;
        double tapMetres = bandPace * front.CombSeconds;
        int order =
            longWaves ? 1
            : !combed ? 3
            : tapMetres < 0.12 ? 1
            : tapMetres < 0.3 ? 2
            : 3;
        return Draw(course, cells, leadMetres, new Band(combed, CellMetres(bandPace), order, Passes));
    }

    /// <summary>The combed field with all its waves, only flattened enough for a spectrum.</summary>
    public bool DrawBroad(Course course, int cells, double cellMetres, double leadMetres) =>
        Draw(
            course,
            cells,
            leadMetres,
            new Band(Combed: true, cellMetres, course.Pace * front.CombSeconds < 0.3 ? 0 : 1, 1)
        );

    private bool Draw(Course course, int cells, double leadMetres, Band band)
    {
        int raw = cells + band.Passes;
        double oldest = course.When(leadMetres + (raw * band.CellMetres));
        if (
            course.Pace <= 0
            || cells > Capacity
            || !(oldest >= Math.Max(front.EarliestSeconds(band.Combed), rear.EarliestSeconds(band.Combed)))
        )
        {
            return false;
        }

        count = cells;
        Draw(course.Direction > 0 ? front : rear, course, leadMetres, band, leading.AsSpan(0, raw));
        Draw(course.Direction > 0 ? rear : front, course, 0, band, trailing.AsSpan(0, raw));
        return true;
    }

    private static void Draw(Magnetometer sensor, Course course, double startMetres, Band band, Span<double> cells)
    {
        (bool combed, double cellMetres, int order, int passes) = band;
        double newer = course.When(startMetres),
            newerIntegral = sensor.Integral(newer, combed);
        for (int i = 0; i < cells.Length; i++)
        {
            double older = course.When(startMetres + ((i + 1) * cellMetres)),
                olderIntegral = sensor.Integral(older, combed);
            cells[i] = (newerIntegral - olderIntegral) / (newer - older);
            (newer, newerIntegral) = (older, olderIntegral);
        }

        for (int pass = 0; pass < passes; pass++)
        {
            Kernels.AddNext(cells[..^pass], pass < order ? -1 : 1);
        }
    }

    /// <summary>A filter over distance: so many passes over cells of this length, of which the first few differentiate.</summary>
    private readonly record struct Band(bool Combed, double CellMetres, int Order, int Passes);
}
