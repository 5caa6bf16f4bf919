using Microsoft.Data.Sqlite;
using Odometry.Host.Stores;
using Odometry.Localisation.Tests;
using Odometry.Localisation.TrackMaps;
using Odometry.Localisation.Turnouts;
using Odometry.Simulator;
using static Odometry.Localisation.Tests.Runs;

namespace Odometry.Host.Tests;

[Category("SR24")]
public class StoreTests
{
    [Test]
    public void Surveys_add_up_and_belong_to_their_map()
    {
        using var scratch = new Scratch();
        ReferenceFile.Add(scratch["r.db"], Map, OfLoopRoute);
        ReferenceFile.Add(scratch["r.db"], Map, Both);
        References read = ReferenceFile.Load(scratch["r.db"], Map);
        byte[] before = File.ReadAllBytes(scratch["r.db"]);
        TrackMap other = Maps.Parse(new Network(3).GeoJson());
        Assert.That(
            read.Signatures.Select(Flat),
            Is.EqualTo(OfLoopRoute.Signatures.Concat(Both.Signatures).Select(Flat)).And.Not.Empty
        );
        Assert.That(
            read.Stretches.Select(Flat),
            Is.EqualTo(OfLoopRoute.Stretches.Concat(Both.Stretches).Select(Flat)).And.Not.Empty
        );
        Assert.That(
            () => ReferenceFile.Load(scratch["r.db"], other),
            Throws.TypeOf<InputException>().With.Message.Contains("another map")
        );
        Assert.That(
            () => ReferenceFile.Add(scratch["r.db"], other, Both),
            Throws.TypeOf<InputException>().With.Message.Contains("another map")
        );
        Assert.That(File.ReadAllBytes(scratch["r.db"]), Is.EqualTo(before));
    }

    [Test]
    public void References_of_format_version_1_open()
    {
        using var scratch = new Scratch();
        using (var connection = new SqliteConnection($"Data Source={scratch["r.db"]};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand(
                $"""
                PRAGMA application_id = 1329876818; PRAGMA user_version = 1;
                CREATE TABLE map (fingerprint); CREATE TABLE signature (id, route, from_m, error_m, facing, signal); CREATE TABLE stretch (id, track, from_m, power, sleepers);
                INSERT INTO map VALUES ('{Map.Fingerprint}');
                INSERT INTO signature VALUES (1, '[["loop0",300,0]]', 2.5, 3, -1, x'0000803F');
                INSERT INTO stretch VALUES (1, 'line1', 7, x'00000040', x'0000003F');
                """,
                connection
            );
            command.ExecuteNonQuery();
        }

        References read = ReferenceFile.Load(scratch["r.db"], Map);
        Assert.That(
            Flat(read.Signatures.Single()),
            Is.EqualTo((new[] { Map.Find("loop0")!.Sections[0].Down }, 2.5, 3.0, -1, new[] { 1f }))
        );
        Assert.That(
            Flat(read.Stretches.Single()),
            Is.EqualTo((Map.Find("line1")!.Sections[0], 7.0, new[] { 2f }, new[] { 0.5f }))
        );
    }

    [Test]
    public void A_survey_bounds_the_place_of_each_turnout_by_its_toe()
    {
        Assert.That(
            OfLoopRoute.Signatures.Select(signature => signature.Class.DirectedSection.Track.Id),
            Is.EqualTo(new[] { "loop0", "loop0", "main1", "main1" })
        );
        Assert.That(OfLoopRoute.Signatures.Select(signature => signature.ErrorMetres), Is.All.InRange(3, 6));
    }

    [TestCase("line0,nowhere", 40, "has no track \"nowhere\"")]
    [TestCase("line0,loop0,main0", 40, "no permitted move leads from \"loop0\" to \"main0\"")]
    [TestCase("loop0,line1", 40, "it must begin or end with the track of --start")]
    [TestCase("line0,loop0", 40, "has passed the end of --route")]
    [TestCase("line0,loop0,line1,main1", 120, "turnouts on the way are where the map has them")]
    [TestCase("line0", 999, "the offset must lie between 0 and")]
    public void A_route_that_the_run_cannot_have_taken_is_refused(string route, double offset, string cause) =>
        Assert.That(
            () =>
                Survey(
                    Over(ByLoop, 40, SpeedProfile.From(20).Hold(36)),
                    new TrackPosition("line0", offset, 1, 1),
                    route.Split(',')
                ),
            Throws.TypeOf<InputException>().With.Message.Contains(cause)
        );

    [Test]
    public void A_survey_does_not_reverse() =>
        Assert.That(
            () => Survey(Over(ByLoop, 40, SpeedProfile.From(8).Hold(6).To(0).Hold(2).To(-4).Hold(4))),
            Throws.TypeOf<InputException>().With.Message.Contains("reverses")
        );

    [Test]
    public void The_last_position_comes_back_on_its_own_map_only()
    {
        using var scratch = new Scratch();
        var position = new TrackPosition("loop0", 12.5, 4, -1);
        Assert.That(LastPosition.Load(scratch["last.json"], Map), Is.Null);
        LastPosition.Save(scratch["last.json"], Map, position);
        Assert.That(
            File.ReadAllText(scratch["last.json"]),
            Is.EqualTo(
                $$"""{"version":1,"map":"{{Map.Fingerprint}}","track":"loop0","offset_m":12.5,"offset_error_m":4,"heading":-1}"""
                    + "\n"
            )
        );
        Assert.That(
            (
                LastPosition.Load(scratch["last.json"], Map),
                LastPosition.Load(scratch["last.json"], Maps.Parse(new Network(3).GeoJson()))
            ),
            Is.EqualTo((position, (TrackPosition?)null))
        );
        Mangling.IsReadOrRefused(File.ReadAllBytes(scratch["last.json"]), "last.json", path =>
            LastPosition.Load(path, Map)
        );
    }

    private static (DirectedSection[], double, double, int, float[]) Flat(Signature signature) =>
        (signature.Route.Sections, signature.FromMetres, signature.ErrorMetres, signature.Facing, signature.Signal);

    private static (Section, double, float[], float[]) Flat(SurveyedStretch stretch) =>
        (stretch.Section, stretch.FromOffset, stretch.Profile.Power, stretch.Profile.Sleepers);
}
