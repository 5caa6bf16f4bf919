using System.Text;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Maps;
using static Odometry.Localisation.Tests.Maps;

namespace Odometry.Localisation.Tests;

[Category("SR23")]
public class MapTests
{
    private const string Osm = """
        <osm><node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"><tag k="railway" v="TAG"/></node><node id="3" lat="0" lon="0.002"/>
        <node id="4" lat="-0.0001" lon="0"/><node id="5" lat="0.0001" lon="0.002"/>
        <way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="99"/><tag k="railway" v="rail"/></way>
        <way id="8"><nd ref="4"/><nd ref="2"/><nd ref="5"/><tag k="railway" v="tram"/></way>
        <way id="9"><nd ref="1"/><nd ref="4"/><tag k="railway" v="platform"/></way></osm>
        """;

    private static readonly string Related = Collection(
        Line("a", -50, 0, 0, 0),
        Line("b", 0, 0, 50, 0),
        Line("c", 50, 5, 0, 0),
        Relation("b", 0, "both"),
        Relation("c", 1, "none")
    );

    [Test]
    public void Lengths_are_those_on_the_ellipsoid_anywhere_on_a_large_map()
    {
        // A minute of latitude is 1842.9 m at the equator and 1856.9 m at 60 degrees; one of longitude is 930.0 m
        // there.
        static string Track(string id, string points) =>
            $$$"""{"id":"{{{id}}}","geometry":{"type":"LineString","coordinates":[{{{points}}}]}}""";
        TrackMap map = Of(
            Track("a", "[9,0],[9,0.016666667]"),
            Track("b", "[9,59.991666667],[9,60.008333333]"),
            Track("c", "[9,60],[9.016666667,60]")
        );
        Assert.That(map.Tracks.Select(track => track.Metres), Is.EqualTo(new[] { 1842.9, 1856.9, 930.0 }).Within(0.1));
        GeoPoint back = map.Projection.ToEarth(map.Projection.ToPlane(new GeoPoint(-3.5, 41.25)));
        Assert.That((back.Longitude, back.Latitude), Is.EqualTo((-3.5, 41.25)).Within(1e-9));
    }

    [Test]
    public void A_turnout_allows_no_move_from_leg_to_leg_also_in_the_middle_of_a_line()
    {
        Assert.That(
            Of(Line("a", -50, 0, 0, 0), Line("b", 0, 0, 50, 0), Line("c", 50, 5, 0, 0)).Moves(),
            Is.EqualTo("a-b a-c")
        );
        TrackMap map = Of(Line("a", -50, 0, 50, 0), Line("c", 0, 0.1, 50, 5));
        Assert.That(
            (map.Moves(), map.Junctions.Count(junction => junction.IsTurnout), map.Find("a")!.Sections[1].FromMetres),
            Is.EqualTo(("a-a a-c", 1, 50)).Within(0.01)
        );
    }

    [TestCase(5, "a-b a-d b-c c-d", Description = "a flat crossing may be a slip")]
    [TestCase(25, "a-b c-d")]
    [TestCase(90, "a-b c-d")]
    public void Where_four_lines_end_the_angle_tells_a_slip_from_a_crossing(double rise, string moves) =>
        Assert.That(
            Of(Line("a", -50, 0, 0, 0), Line("b", 0, 0, 50, 0), Line("c", -50, -rise, 0, 0), Line("d", 0, 0, 50, rise))
                .Moves(),
            Is.EqualTo(moves)
        );

    [Test]
    public void Lines_that_cross_without_ending_are_not_joined() =>
        Assert.That(Of(Line("a", -50, 0, 0, 0, 50, 0), Line("b", -50, -5, 0, 0, 50, 5)).Moves(), Is.Empty);

    [TestCase("switch", "7-7 7-8 8-8")]
    [TestCase("railway_crossing", "7-7 8-8")]
    public void OpenStreetMap_says_which_it_is(string tag, string moves) =>
        Assert.That(Parse(Osm.Replace("TAG", tag, StringComparison.Ordinal)).Moves(), Is.EqualTo(moves));

    [Test]
    public void Netrelations_overrule_the_geometry() => Assert.That(Parse(Related).Moves(), Is.EqualTo("a-b"));

    [TestCase("undershoot", 0, 1, new double[] { 0, 1, 50, 6 })]
    [TestCase("overshoot", -5, -0.5, new double[] { -5, -0.5, 50, 5 })]
    [TestCase("turnout-angle", 0, 0, new double[] { 0, 0, 10, 40 })]
    [TestCase("kink", 0, 50, new double[] { -50, 50, 0, 50, 10, 90 })]
    [TestCase("kink", 100, 0, new double[] { 100, 0, 110, 40 })]
    [TestCase("duplicate", 0, 0, new double[] { -40, 0, 40, 0 })]
    [TestCase("self-intersection", 20, 50, new double[] { 0, 50, 60, 50, 60, 90, 20, 90, 20, 20 })]
    public void Each_defect_is_reported_with_its_place(string kind, double x, double y, double[] line)
    {
        MapDefect found = MapCheck
            .Run(Of(Line("a", -100, 0, 100, 0), Line("b", line)))
            .First(defect => defect.Kind == kind);
        GeoPoint expected = Simulator.Network.OnEarth((x, y));
        Assert.That(
            (found.Point.Longitude, found.Point.Latitude),
            Is.EqualTo((expected.Longitude, expected.Latitude)).Within(1e-6)
        );
    }

    [Test]
    public void A_sound_map_has_no_defect() =>
        Assert.That(MapCheck.Run(Parse(new Simulator.Network(2).GeoJson())), Is.Empty);

    [TestCase("", "neither GeoJSON nor")]
    [TestCase("{\n\"features\": [}", "line 2: this is not valid JSON")]
    [TestCase("{\"features\": []}", "holds no track")]
    [TestCase(
        "{\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[156759,175134],[156770,175131]]}}",
        "not longitude and latitude"
    )]
    [TestCase("{\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[1,1],[1]]}}", "feature 1: its coordinates")]
    [TestCase("{\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[1,1]]}}", "two different points")]
    [TestCase("<osm><node id=\"1\" lat=\"x\" lon=\"1\"/></osm>", "line 1: <node> needs a number as lat")]
    [TestCase("<!DOCTYPE osm [<!ENTITY e SYSTEM \"other.txt\">]><osm>&e;</osm>", "not valid XML")]
    public void A_broken_map_is_refused_with_its_cause(string text, string cause) =>
        Assert.That(
            () => Parse(text),
            Throws.TypeOf<InputException>().With.Message.StartsWith("map").And.Message.Contains(cause)
        );

    [Test]
    public void So_are_twin_ids_unknown_ids_and_deep_nesting()
    {
        Assert.That(
            () => Of(Line("a", 0, 0, 9, 0), Line("a", 9, 0, 19, 0)),
            Throws.Exception.Message.Contains("another track has the same id")
        );
        Assert.That(
            () => Of(Line("a", 0, 0, 9, 0), Relation("z", 0, "both")),
            Throws.Exception.Message.Contains("\"z\", which the map lacks")
        );
        Assert.That(
            () => Parse("{\"a\":" + new string('[', 100_000)),
            Throws.TypeOf<InputException>().With.Message.Contains("nested")
        );
        Assert.That(
            () => Parse(string.Concat(Enumerable.Repeat("<a>", 100_000))),
            Throws.TypeOf<InputException>().With.Message.Contains("nested")
        );
    }

    [Test]
    public void Any_damage_to_a_map_is_read_or_refused([Range(0, 2)] int format) =>
        Mangling.IsReadOrRefused(
            Encoding.UTF8.GetBytes(
                new[] { Osm, Related, Collection(Line("a", -50, 0, 50, 0), Line("c", 0, 0.1, 50, 5)) }[format]
            ),
            "map.txt",
            path => MapCheck.Run(MapReader.Load(path))
        );

    [Test]
    [Category("SR24")]
    public void The_fingerprint_follows_ids_and_points_and_not_the_layout()
    {
        string a = Line("a", 0, 0, 9, 0);
        string b = Line("b", 9, 0, 19, 0);
        Assert.That(
            Of(a, b).Fingerprint,
            Is.EqualTo(Parse(" " + Collection(b, a)).Fingerprint)
                .And.Not.EqualTo(Of(a, Line("b", 9, 0, 19.1, 0)).Fingerprint)
        );
        Assert.That(
            Of(a).Fingerprint,
            Is.EqualTo(
                Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData("a\n100000000,0 100000808,0\n"u8))
            ),
            "stored references depend on this form"
        );
    }

    private static string Relation(string b, int end, string navigability) =>
        $$$"""{"properties":{"netelementA":"a","positionOnA":1,"netelementB":"{{{b}}}","positionOnB":{{{end}}},"navigability":"{{{navigability}}}"}}""";
}
