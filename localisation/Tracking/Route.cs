using NetTopologySuite.Geometries;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Localisation.Tracking;

/// <summary>Ways that follow each other, measured in metres from the start of the first. It never changes, so hypotheses can share one.</summary>
internal sealed class Route
{
    private readonly double[] starts;

    public Route(params Way[] ways)
    {
        Ways = ways;
        starts = new double[ways.Length + 1];
        for (int i = 0; i < ways.Length; i++)
        {
            starts[i + 1] = starts[i] + ways[i].Metres;
        }
    }

    public Way[] Ways { get; }

    public double Metres => starts[^1];

    public double StartOf(int index) => starts[index];

    public int IndexAt(double metres) =>
        Math.Clamp(
            Array.BinarySearch(starts, metres) is int found && found < 0 ? ~found - 1 : found,
            0,
            Ways.Length - 1
        );

    /// <summary>The way at a place, and how far along it the place lies; the nearer end for a place off the route.</summary>
    public (Way Way, double Along) Place(double metres)
    {
        int index = IndexAt(metres);
        return (Ways[index], Math.Clamp(metres - starts[index], 0, Ways[index].Metres));
    }

    public Coordinate At(double metres)
    {
        (Way way, double along) = Place(metres);
        return way.At(along);
    }

    public Route Reversed() => new([.. Ways.Reverse().Select(way => way.Reverse)]);

    /// <summary>The ways between two places, and where the first of them starts.</summary>
    public (Route Part, double Start) Between(double from, double to) =>
        (new Route(Ways[IndexAt(from)..(IndexAt(to) + 1)]), starts[IndexAt(from)]);

    /// <summary>The nearest place between two others, and the distance to it: positive if the point lies to the left.</summary>
    public (double Metres, double Lateral) Nearest(Coordinate point, double from, double to)
    {
        (double Metres, double Lateral) best = (0, double.PositiveInfinity);
        for (int i = IndexAt(from); i <= IndexAt(to); i++)
        {
            Way way = Ways[i];
            double a = way.OffsetAt(Math.Clamp(from - starts[i], 0, way.Metres));
            double b = way.OffsetAt(Math.Clamp(to - starts[i], 0, way.Metres));
            (double offset, double lateral) = way.Track.Nearest(point, Math.Min(a, b), Math.Max(a, b));
            best =
                Math.Abs(lateral) < Math.Abs(best.Lateral)
                    ? (starts[i] + way.AlongAt(offset), way.Sign * lateral)
                    : best;
        }

        return best;
    }

    /// <summary>The toes of the turnouts on the route. At a facing one the blades lie after the toe, at a trailing one before it.</summary>
    public IEnumerable<(double Metres, bool Facing, int Index)> Toes()
    {
        for (int i = 0; i < Ways.Length; i++)
        {
            if (Ways[i].Reverse.Next.Count > 1)
            {
                yield return (starts[i], false, i);
            }

            if (Ways[i].Next.Count > 1)
            {
                yield return (starts[i + 1], true, i);
            }
        }
    }
}
