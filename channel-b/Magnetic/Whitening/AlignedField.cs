namespace Odometry.ChannelB.Magnetic.Whitening;

/// <summary>
/// What the trailing magnetometer saw, laid over what the leading one saw a transit earlier, newest cell first. No hum
/// is removed. The cells are of equal time, so that hum stays one sharp tone while the speed changes.
/// </summary>
internal sealed class AlignedField(Magnetometer front, Magnetometer rear, double spacingMetres, int capacity)
{
    /// <summary>A cell is made from this many half cells. The first is its newest.</summary>
    private const int HalvesPerCell = 6;

    private readonly double[] halves = new double[(2 * capacity) + HalvesPerCell];
    private readonly double[] residual = new double[capacity];
    private readonly double[] level = new double[capacity];
    private int count;

    /// <summary>How many cells the centre of the newest cell lies before the end of the drawing.</summary>
    public static double LagCells => HalvesPerCell / 4.0;

    /// <summary>The trailing profile less the leading one.</summary>
    public Span<double> Residual => residual.AsSpan(0, count);

    /// <summary>The mean of the two profiles.</summary>
    public Span<double> Level => level.AsSpan(0, count);

    /// <summary>False if the trajectory or the history does not reach back far enough.</summary>
    /// <param name="trajectory">The model of the motion.</param>
    /// <param name="endSeconds">The newest time of the trailing sensor to draw.</param>
    /// <param name="cellSeconds">The length of a cell.</param>
    /// <param name="cells">Their number.</param>
    /// <param name="gain">The trailing sensor's gain over the leading one's.</param>
    public bool Draw(Trajectory trajectory, double endSeconds, double cellSeconds, int cells, double gain)
    {
        Span<double> parts = halves.AsSpan(0, (2 * (cells - 1)) + HalvesPerCell);
        double halfSeconds = cellSeconds / 2;
        double earliest = Math.Max(front.RawEarliestSeconds, rear.RawEarliestSeconds);
        Trajectory oldest = trajectory.At(endSeconds - (parts.Length * halfSeconds));
        if (!HasTransit(oldest, earliest) || !HasTransit(trajectory.At(endSeconds), earliest))
        {
            return false;
        }

        count = cells;
        (Magnetometer leading, Magnetometer trailing) = trajectory.Direction > 0 ? (front, rear) : (rear, front);
        Average(leading, trajectory.At(endSeconds), spacingMetres, halfSeconds, parts);
        Combine(parts, Level);
        Average(trailing, trajectory.At(endSeconds), 0, halfSeconds, parts);
        Combine(parts, Residual);
        for (int i = 0; i < cells; i++)
        {
            residual[i] = (residual[i] / gain) - level[i];
            level[i] += residual[i] / 2;
        }

        return true;
    }

    /// <summary>Whitens both signals. That uses up the oldest cells.</summary>
    public void Apply(WhiteningFilter filter)
    {
        filter.Apply(Residual);
        filter.Apply(Level);
        count -= WhiteningFilter.Order;
    }

    private bool HasTransit(Trajectory trajectory, double earliestSeconds) =>
        trajectory.AbsSpeedMps > 0 && trajectory.ReachesBack(spacingMetres, earliestSeconds);

    private static void Average(
        Magnetometer sensor,
        Trajectory end,
        double behindMetres,
        double stepSeconds,
        Span<double> averages
    )
    {
        double newer = end.TimeBehind(behindMetres);
        double newerIntegral = sensor.RawIntegral(newer);
        for (int i = 0; i < averages.Length; i++)
        {
            double seconds = end.Seconds - ((i + 1) * stepSeconds);
            double older = behindMetres > 0 ? end.At(seconds).TimeBehind(behindMetres) : seconds;
            double olderIntegral = sensor.RawIntegral(older);
            averages[i] = (newerIntegral - olderIntegral) / (newer - older);
            (newer, newerIntegral) = (older, olderIntegral);
        }
    }

    /// <summary>
    /// A slope, which removes the constant field, under a bell curve, which keeps out waves too short for the cells.
    /// </summary>
    private static void Combine(ReadOnlySpan<double> halves, Span<double> cells)
    {
        for (int i = 0; i < cells.Length; i++)
        {
            ReadOnlySpan<double> part = halves.Slice(2 * i, HalvesPerCell);
            cells[i] = part[0] - part[5] + (3 * (part[1] - part[4])) + (2 * (part[2] - part[3]));
        }
    }
}
