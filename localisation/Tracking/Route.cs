using NetTopologySuite.Geometries;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Tracking;

/// <summary>
/// Ways that follow each other, measured in metres from the start of the first. It never changes, so hypotheses can
/// share one.
/// </summary>
internal sealed class Route
{
    private readonly double[] starts;

    public Route(params DirectedSection[] sections)
    {
        Sections = sections;
        starts = new double[sections.Length + 1];
        for (int i = 0; i < sections.Length; i++)
        {
            starts[i + 1] = starts[i] + sections[i].Metres;
        }
    }

    public DirectedSection[] Sections { get; }

    public double Metres => starts[^1];

    public double StartOf(int index) => starts[index];

    public int IndexAt(double metres) =>
        Math.Clamp(
            Array.BinarySearch(starts, metres) is int found && found < 0 ? ~found - 1 : found,
            0,
            Sections.Length - 1
        );

    /// <summary>
    /// The directed section at a place, and how far along it the place lies; the nearer end for a place off the route.
    /// </summary>
    public (DirectedSection DirectedSection, double Along) Place(double metres)
    {
        int index = IndexAt(metres);
        return (Sections[index], Math.Clamp(metres - starts[index], 0, Sections[index].Metres));
    }

    public Coordinate At(double metres)
    {
        (DirectedSection directed, double along) = Place(metres);
        return directed.At(along);
    }

    public Route Reversed() => new([.. Sections.Reverse().Select(directed => directed.Reverse)]);

    /// <summary>The directed sections between two places, and where the first of them starts.</summary>
    public (Route Part, double Start) Between(double from, double to) =>
        (new Route(Sections[IndexAt(from)..(IndexAt(to) + 1)]), starts[IndexAt(from)]);

    /// <summary>
    /// The nearest place between two others, and the distance to it: positive if the point lies to the left.
    /// </summary>
    public (double Metres, double Lateral) Nearest(Coordinate point, double from, double to)
    {
        (double Metres, double Lateral) best = (0, double.PositiveInfinity);
        for (int i = IndexAt(from); i <= IndexAt(to); i++)
        {
            DirectedSection directed = Sections[i];
            double a = directed.OffsetAt(Math.Clamp(from - starts[i], 0, directed.Metres));
            double b = directed.OffsetAt(Math.Clamp(to - starts[i], 0, directed.Metres));
            (double offset, double lateral) = directed.Track.Nearest(point, Math.Min(a, b), Math.Max(a, b));
            best =
                Math.Abs(lateral) < Math.Abs(best.Lateral)
                    ? (starts[i] + directed.AlongAt(offset), directed.Sign * lateral)
                    : best;
        }

        return best;
    }

    /// <summary>
    /// The toes of the turnouts on the route. At a facing one the blades lie after the toe, at a trailing one before
    /// it.
    /// </summary>
    public IEnumerable<(double Metres, bool Facing, int Index)> Toes()
    {
        for (int i = 0; i < Sections.Length; i++)
        {
            if (Sections[i].Reverse.Next.Count > 1)
            {
                yield return (starts[i], false, i);
            }

            if (Sections[i].Next.Count > 1)
            {
                yield return (starts[i + 1], true, i);
            }
        }
    }
}
