using System.Text.Json.Nodes;
using Odometry.Host.Positioning;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Fixes;
using Odometry.Recordings.Maps;
using Odometry.Recordings.Text;
using Odometry.Unit;

namespace Odometry.Localisation.Tests;

/// <summary>Real maps and logs, where they lie beside the checkout. docs/localisation.md credits them.</summary>
[Category("SR23")]
public class FieldDataTests
{
    [Test]
    public void Sixty_per_cent_of_the_RTK_fixes_of_the_Infrabel_logs_are_placed_on_their_paths()
    {
        string folder = Repository.FieldData("infrabel");
        TrackMap map = MapReader.Load(Path.Join(folder, "network_airport.geojson"));
        JsonNode paths = JsonNode.Parse(File.ReadAllText(Path.Join(folder, "paths.json")))!;
        List<(FixQuality Quality, bool Claimed, bool OnPath)> rows = [];
        foreach (string log in Directory.GetFiles(Path.Join(folder, "gnss")))
        {
            List<GnssFix> fixes = FixReader.Read(log);
            string[] path = [.. paths[Path.GetFileName(log).Split('_')[1]]!.AsArray().Select(id => id!.ToString())];
            rows.AddRange(
                fixes.Zip(
                    Positioner.ByFixes(new UnitConfiguration(), new PositionInputs(map) { Fixes = fixes }),
                    (fix, row) => (fix.Quality, row.Position is not null, path.Contains(row.Position?.Track))
                )
            );
        }

        Assert.That(
            rows.Count(row => row is { Quality: FixQuality.Precise, Claimed: true }),
            Is.GreaterThan(0.6 * rows.Count(row => row.Quality == FixQuality.Precise))
        );
        Assert.That(
            rows.Count(row => row is { Claimed: true, OnPath: false }),
            Is.LessThan(0.01 * rows.Count(row => row.Claimed))
        );
        Assert.That(rows.Where(row => row is { Quality: FixQuality.Reckoned, Claimed: true }), Is.Empty);
    }

    [TestCase("karlsruhe-kirchfeld", 13)]
    [TestCase("tram-junction", 21)]
    [TestCase("neuss-s11", 203)]
    public void Every_tagged_switch_with_three_legs_in_the_extract_is_a_turnout(string name, int tagged)
    {
        TrackMap map = MapReader.Load(Path.Join(Repository.FieldData("osm"), name + ".railway.osm"));
        Assert.That(map.Source.Tags.Count(tag => tag.Value == NodeTag.Switch), Is.EqualTo(tagged));
        Assert.That(
            map.Junctions.Where(junction => junction is { Tag: NodeTag.Switch, Legs.Length: > 2 })
                .Select(junction => junction.IsTurnout),
            Is.All.True
        );
        Assert.That(map.Junctions.Count(junction => junction.IsTurnout), Is.InRange(0.84 * tagged, tagged));
    }

    [Test]
    public void Positions_from_the_NMEA_logs_are_those_of_gpsd()
    {
        List<string> differences = [];
        foreach (string log in Directory.GetFiles(Repository.FieldData("nmea"), "*.log"))
        {
            using StreamReader text = TextFile.Open(log);
            GeoPoint[] own = [.. NmeaReader.Read(text).Select(fix => fix.Point).OfType<GeoPoint>()];
            GeoPoint[] theirs =
            [
                .. File.ReadLines(log + ".chk")
                    .Where(line => line.StartsWith("{\"class\":\"TPV\"", StringComparison.Ordinal))
                    .Select(line => JsonNode.Parse(line)!)
                    .Where(report => report["lat"] is not null)
                    .Select(report => new GeoPoint((double)report["lon"]!, (double)report["lat"]!)),
            ];
            static int Unmatched(GeoPoint[] some, GeoPoint[] others) =>
                some.Count(a =>
                    !others.Any(b => Math.Abs(a.Latitude - b.Latitude) + Math.Abs(a.Longitude - b.Longitude) < 3e-6)
                );
            TestContext.Out.WriteLine(
                $"{Path.GetFileName(log)}: {own.Length} fixes, {Unmatched(own, theirs)} not in gpsd's; {theirs.Length} of gpsd's, {Unmatched(theirs, own)} not among them"
            );

            // gpsd skips up to two epochs while it learns a receiver's cycle, and one sentence of an epoch may differ
            // from the next.
            differences.AddRange(Unmatched(own, theirs) > 2 || Unmatched(theirs, own) > 1 ? [log] : []);
        }

        Assert.That(differences, Is.Empty);
    }
}
