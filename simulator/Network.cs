using System.Globalization;
using Odometry.Contracts;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.TrackMaps;

namespace Odometry.Simulator;

/// <summary>
/// A single line with passing loops: line0, then main0 or loop0, then line1, and so on to the east. Each track has its
/// own sleepers and turnouts, the same on every run. The coils are over the right rail, so they pass the frog on a loop
/// and the check rail on a main track.
/// </summary>
internal sealed class Network(int loops, ulong seed = 1)
{
    public const double LineMetres = 200;
    public const double BogieMetres = 10;
    public const double MetresPerPulse = 0.03;

    /// <summary>A loop leaves over a radius of 190 m, and runs about 4.5 m beside the main track.</summary>
    private const double LoopMetres = 300;
    private const double ArcMetres = 20;
    private const double RampMetres = 23;
    private const double RadiusMetres = 190;

    private static readonly Projection Plane = new(new GeoPoint(10, 0));
    private static readonly (double X, double Y)[] Loop = Draw();

    public static double MetresOf(string id) =>
        id.StartsWith("line", StringComparison.Ordinal) ? LineMetres
        : id.StartsWith("loop", StringComparison.Ordinal) ? LoopMetres
        : Loop[^1].X;

    /// <summary>A place on a track, in metres east and north of the network's start.</summary>
    public static (double X, double Y) At(string id, double offset)
    {
        double start =
            (int.Parse(id.AsSpan(4), CultureInfo.InvariantCulture) * (LineMetres + Loop[^1].X))
            + (id.StartsWith("line", StringComparison.Ordinal) ? 0 : LineMetres);
        int i = Math.Clamp((int)offset, 0, Loop.Length - 2);
        return id.StartsWith("loop", StringComparison.Ordinal)
            ? (
                start + double.Lerp(Loop[i].X, Loop[i + 1].X, offset - i),
                double.Lerp(Loop[i].Y, Loop[i + 1].Y, offset - i)
            )
            : (start + offset, 0);
    }

    public static GeoPoint OnEarth((double X, double Y) place) => Plane.ToEarth(new(place.X, place.Y));

    public string GeoJson()
    {
        string Feature(string id)
        {
            int steps = id.StartsWith("loop", StringComparison.Ordinal) ? 150 : 10;
            IEnumerable<GeoPoint> points = Enumerable
                .Range(0, steps + 1)
                .Select(i => OnEarth(At(id, MetresOf(id) * i / steps)));
            return $$$"""{"type":"Feature","properties":{"id":"{{{id}}}"},"geometry":{"type":"LineString","coordinates":[{{{string.Join(',', points.Select(point => $"[{point.Longitude:0.#########},{point.Latitude:0.#########}]"))}}}]}}""";
        }

        IEnumerable<string> ids = Enumerable
            .Range(0, loops)
            .SelectMany(i => new[] { $"line{i}", $"main{i}", $"loop{i}" })
            .Append($"line{loops}");
        return $"{{\"type\":\"FeatureCollection\",\"features\":[\n{string.Join(",\n", ids.Select(Feature))}\n]}}\n";
    }

    /// <summary>The steel along a track, by its offset.</summary>
    public IEnumerable<RailPart> Parts(string id)
    {
        Dice dice = Dice.For(seed, id);
        double length = MetresOf(id);
        bool plain = id.StartsWith("line", StringComparison.Ordinal);
        for (
            double pitch = dice.Between(0.56, 0.69), place = 0.3;
            place < length - 0.15;
            place += RailModel.Step(dice, pitch, !plain && Math.Min(place, length - place) < RailModel.TurnoutMetres)
        )
        {
            yield return RailModel.Fastener(dice, place);
        }

        bool frog = id.StartsWith("loop", StringComparison.Ordinal);
        foreach (
            RailPart part in plain
                ? []
                : RailModel
                    .Turnout(dice, frog)
                    .Concat(RailModel.Turnout(dice, frog).Select(part => part with { Metres = length - part.Metres }))
        )
        {
            yield return part;
        }
    }

    private static (double, double)[] Draw()
    {
        static double Rise(double along) =>
            (Math.Clamp(along, 0, ArcMetres) - Math.Clamp(along - ArcMetres - RampMetres, 0, ArcMetres)) / RadiusMetres;
        (double X, double Y)[] points = new (double, double)[(int)LoopMetres + 1];
        for (int i = 1; i < points.Length; i++)
        {
            (double sine, double cosine) = Math.SinCos(Rise(i - 0.5) - Rise(LoopMetres - i + 0.5));
            points[i] = (points[i - 1].X + cosine, points[i - 1].Y + sine);
        }

        return points;
    }
}

/// <summary>Where on a network a scenario runs. The vehicle's front points east.</summary>
/// <param name="Network">The network.</param>
/// <param name="Tracks">The tracks that the turnouts are set for, from west to east.</param>
/// <param name="StartMetres">How far along them the front sensors are at time zero.</param>
internal sealed record NetworkRun(Network Network, string[] Tracks, double StartMetres)
{
    /// <summary>The true position after a signed distance.</summary>
    public TrackPosition At(double metres)
    {
        int index = 0;
        double offset = StartMetres + metres;
        for (; index < Tracks.Length - 1 && offset > Network.MetresOf(Tracks[index]); index++)
        {
            offset -= Network.MetresOf(Tracks[index]);
        }

        return new TrackPosition(Tracks[index], offset, 0, 1);
    }

    /// <summary>The signed distance from the start to a place; null if it is on none of the tracks.</summary>
    public double? DistanceTo(string track, double offset) =>
        Tracks.Contains(track)
            ? Tracks.TakeWhile(id => id != track).Sum(Network.MetresOf) + offset - StartMetres
            : null;

    public (double X, double Y) PointAt(double metres) =>
        At(metres) is var place ? Network.At(place.Track, place.OffsetMetres) : default;

    public IEnumerable<RailPart> Parts() =>
        Tracks.SelectMany(id =>
            Network.Parts(id).Select(part => part with { Metres = DistanceTo(id, part.Metres)!.Value })
        );

    /// <summary>
    /// A gyro with noise and a bias, and a wheel that is worn by 1.5 % and slips or slides by 15 % whenever the
    /// acceleration passes 0.6 m/s².
    /// </summary>
    public IEnumerable<AuxSample> Aux(Scenario scenario)
    {
        const double Step = 0.02;
        double Heading(double metres) =>
            (PointAt(metres), PointAt(metres - Network.BogieMetres)) is var (front, rear)
                ? Math.Atan2(front.Y - rear.Y, front.X - rear.X)
                : 0;
        Dice dice = Dice.For(scenario.Seed, "aux");
        double wheel = 0;
        for (int i = 0; i * Step <= scenario.Profile.Seconds; i++)
        {
            Kinematics before = scenario.Profile.At((i - 0.5) * Step);
            Kinematics after = scenario.Profile.At((i + 0.5) * Step);
            wheel +=
                (after.Metres - before.Metres)
                * (
                    1.015
                    + (
                        Math.Abs(after.AccelerationMps2) > 0.6
                            ? 0.15 * Math.Sign(after.AccelerationMps2 * after.SpeedMps)
                            : 0
                    )
                );
            yield return new AuxSample(
                i * Step,
                Math.Floor(wheel / Network.MetresPerPulse),
                (double.RadiansToDegrees(Heading(after.Metres) - Heading(before.Metres)) / Step)
                    + 0.04
                    + (0.14 * dice.Gauss())
            );
        }
    }
}
