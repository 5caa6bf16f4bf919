using Odometry.Localisation.Tracking;

namespace Odometry.Localisation.Turnouts;

/// <summary>
/// What the coil on one rail passes beside the crossing: the frog itself, or the check rail opposite it.
/// </summary>
internal enum CrossingPart
{
    Unclear,
    Frog,
    CheckRail,
}

/// <summary>A stretch of the trail with much more steel than plain track has.</summary>
/// <param name="FromCell">Its first cell.</param>
/// <param name="ToCell">The cell after its last.</param>
/// <param name="Facing">
/// True if the blades came before the crossing, false if after; null if the parts cannot be told apart.
/// </param>
/// <param name="Part">What the crossing showed.</param>
internal sealed record TurnoutEvent(long FromCell, long ToCell, bool? Facing, CrossingPart Part)
{
    public double FromMetres => FromCell * Trail.CellMetres;

    public double ToMetres => ToCell * Trail.CellMetres;
}

/// <summary>
/// Finds turnouts by the signal's power over that of the fasteners, with hysteresis and a hold (Geistler 3.3.1).
/// </summary>
internal sealed class TurnoutDetector(Trail trail)
{
    /// <summary>A block is longer than a sleeper pitch, or the power would follow single fasteners.</summary>
    private const int BlockCells = 15;

    /// <summary>
    /// An event must reach the first of these ratios, and lasts while it passes the second on either side. Plain track
    /// passes 2 once in a hundred blocks.
    /// </summary>
    private const double Attack = 4;
    private const double Release = 2.5;

    /// <summary>
    /// 16 m bridge the closure rails between blades and crossing. An event is cut at 90 m, and is no turnout under 6 m.
    /// </summary>
    private const int HoldBlocks = 21;
    private const int LongestBlocks = 120;
    private const int ShortestBlocks = 8;

    /// <summary>The usual power is the lower third of the last 150 m, so a row of turnouts does not raise it.</summary>
    private const int FloorBlocks = 200;
    private const int LeastFloorBlocks = 12;

    /// <summary>Below this speed the high-pass weakens the fasteners, and their power is not the usual one.</summary>
    private const double LeastFloorMps = 2.5;

    private readonly Queue<double>[] powers = [new(), new()];
    private readonly double[] floors = [double.NaN, double.NaN];
    private readonly List<double> current = [];
    private long next;
    private long start;
    private long blocks;
    private int quiet;

    /// <summary>Whether a turnout has begun and not yet ended.</summary>
    public bool Active => current.Count > 0;

    public void Restart()
    {
        current.Clear();
        next = 0;
    }

    /// <summary>The next event in the cells that have been added, or null.</summary>
    public TurnoutEvent? Poll()
    {
        for (next = Math.Max(next, trail.OldestCell); next + BlockCells <= trail.SeenCells; )
        {
            // A track circuit is loud in one coil only.
            double ratio = double.MinNumber(Ratio(0), Ratio(1));
            start = Active ? start : next;
            next += BlockCells;
            blocks += 1;
            quiet = ratio > Release ? 0 : quiet + 1;
            if (quiet == 0 || Active)
            {
                current.Add(double.IsNaN(ratio) ? 0 : ratio);
            }

            bool ended = quiet >= HoldBlocks || current.Count >= LongestBlocks;
            if (Active && ended && Close() is { } found)
            {
                return found;
            }
        }

        return null;
    }

    private TurnoutEvent? Close()
    {
        // The hold may have caught one strong fastener before or after the turnout.
        double[] all = [.. current];
        int first = 0;
        int end = current.Count;
        bool Loud(int i) =>
            all[i] > Release
            && all[Math.Max(0, i - 9)..Math.Min(all.Length, i + 10)].Count(ratio => ratio > Release) >= 3;
        for (current.Clear(); first < end && !(Loud(first) && Loud(end - 1)); )
        {
            (first, end) = Loud(first) ? (first, end - 1) : (first + 1, end);
        }

        if (end - first < ShortestBlocks || all[first..end].Max() < Attack)
        {
            return null;
        }

        (bool? facing, CrossingPart part) = TurnoutParts.Identify(all.AsSpan(first..end));
        return new TurnoutEvent(start + (first * BlockCells), start + (end * BlockCells), facing, part);
    }

    private double Ratio(int coil)
    {
        double sum = 0;
        double squares = 0;
        for (long cell = next; cell < next + BlockCells; cell++)
        {
            double value = trail.Value(coil, cell);
            sum += value;
            squares += (value * value);
        }

        double power = (squares - (sum * sum / BlockCells)) / BlockCells;
        Queue<double> recent = powers[coil];
        if (power > 0 && trail.SpeedMps(next, next + BlockCells) > LeastFloorMps)
        {
            recent.Enqueue(power);
            if (recent.Count > FloorBlocks)
            {
                recent.Dequeue();
            }

            floors[coil] =
                recent.Count >= LeastFloorBlocks && blocks % 8 == 0
                    ? recent.Order().ElementAt(recent.Count / 3)
                    : floors[coil];
        }

        return power / floors[coil];
    }
}
