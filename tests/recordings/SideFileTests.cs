using System.Text;
using Odometry.Localisation.Gnss;
using Odometry.Localisation.Odometers;
using Odometry.Localisation.Tests;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Fixes;
using Odometry.Recordings.Tables;

namespace Odometry.Recordings.Tests;

[Category("SR22")]
public class SideFileTests
{
    private const string Gpx = """
        <gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><time>2020-01-01T00:00:00Z</time></metadata><trk><trkseg>
        <trkpt lat="48.5" lon="-8.25"><time>2026-01-01T23:59:59Z</time></trkpt><trkpt lat="48.5" lon="-8.25"><time>2026-01-02T01:00:00.5+01:00</time><fix>none</fix></trkpt>
        </trkseg></trk><wpt lat="1" lon="1"><time>2020-01-01T00:00:00Z</time></wpt></gpx>
        """;

    private const string Table =
        "Timestamp;Lat;Lon;position_type;solution_status\n2026-01-01 23:59:59;48,5;-8,25;NARROW_INT3;SOL_COMPUTED\n2026-01-02 00:00:00,5;;-8,25;NARROW_INT3;\n"
        + "2026-01-02 00:00:01;48,5;-8,25;PROPAGATED;\n2026-01-02 00:00:02;48,5;-8,25;SINGLE;INTEGRITY_WARNING\n";

    private static readonly GeoPoint Place = new(-8.25, 48.5);
    private static readonly string Nmea = string.Concat(
        Sentence("GNRMC,235959.00,A,4830.000,N,00815.000,W,0.1,,010126,,,A"),
        Sentence("GNGGA,235959.00,4830.000,N,00815.000,W,4,12,0.9,,M,,M,,"),
        "$GPGGA,235959.50,4930.000,N,00815.000,W,1,,,,,,,,*00\r\n",
        Sentence("GPGGA,000000.50,,,,,1,00,,,,,,,"),
        Sentence("GPGLL,4830.000,N,00815.000,W,000001,A,E"),
        Sentence("GPRMC,000002,V,4830.000,N,00815.000,W,,,020126,,")
    );

    [Test]
    public void An_empty_field_is_unknown_and_never_zero([Values] bool nmea) =>
        Assert.That(
            Read(nmea ? Nmea : Table),
            Is.EqualTo(
                new GnssFix[]
                {
                    new(0, Place, FixQuality.Precise),
                    new(1.5, null, FixQuality.None),
                    new(2, Place, FixQuality.Reckoned),
                    new(3, null, FixQuality.None),
                }
            )
        );

    [Test]
    public void GPX_gives_its_track_points() =>
        Assert.That(
            Read(Gpx),
            Is.EqualTo(new GnssFix[] { new(0, Place, FixQuality.Single), new(1.5, Place, FixQuality.None) })
        );

    [Test]
    public void A_column_of_seconds_stays_as_it_is() =>
        Assert.That(Read("t_s,latitude,longitude\n7.5,48.5,-8.25\n").Single().Seconds, Is.EqualTo(7.5));

    [TestCase("t_s,lat,lon\n1,48,8\n0.5,48,8\n", "line 3: the time is missing, or before")]
    [TestCase("t_s,lat,lon\n1,175134,8\n", "line 2: 175134 in column lat is beyond")]
    [TestCase("time,lat,lon\n44617.39787,48,8\n44617.39788,48,8\n44617.39789,48,8\n", "day numbers")]
    [TestCase("t_s,lat,x\n1,48,8\n", "there is no column \"longitude\"")]
    [TestCase("<gpx><trkpt lat=\"1\" lon=\"1\"/></gpx>", "track point 1 has no <time>")]
    [TestCase("$GPGGA,,,,,,0,,,,,,,,\n", "no fix with a time")]
    public void Bad_fixes_are_named(string text, string cause) =>
        Assert.That(() => Read(text), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [Test]
    public void Any_damage_to_a_file_of_fixes_is_read_or_refused([Range(0, 2)] int format) =>
        Mangling.IsReadOrRefused(Encoding.UTF8.GetBytes(new[] { Nmea[..130], Gpx, Table }[format]), "fixes.txt", path =>
            Assert.That(FixReader.Read(path).Where(fix => fix.Point is { IsOnEarth: false }), Is.Empty)
        );

    [Test]
    public void Wheel_gyro_and_marks_are_read_with_their_gaps()
    {
        const string Aux = "t_s,yaw_rate_dps\n0,0.5\n0.02,\n";
        const string Marks = "t_s,track,offset_m,accuracy_m,heading\n1,loop0,5,,\n2,line1,6,0.5,-1\n";
        using var scratch = new Scratch();
        Assert.That(
            AuxReader.Read(scratch.Write("aux.csv", Aux)),
            Is.EqualTo(new AuxSample[] { new(0, null, 0.5), new(0.02, null, null) })
        );
        Assert.That(
            MarkReader.Read(scratch.Write("marks.csv", Marks), Runs.Map).Select(mark => mark.Position),
            Is.EqualTo(new TrackPosition[] { new("loop0", 5, 12, 0), new("line1", 6, 0.5, -1) })
        );
        Mangling.IsReadOrRefused(Encoding.UTF8.GetBytes(Aux), "aux.csv", path => _ = AuxReader.Read(path).Count());
        Mangling.IsReadOrRefused(Encoding.UTF8.GetBytes(Marks), "marks.csv", path => MarkReader.Read(path, Runs.Map));
    }

    private static string Sentence(string body) => $"${body}*{body.Aggregate(0, (sum, c) => sum ^ c):X2}\r\n";

    private static List<GnssFix> Read(string text)
    {
        using var scratch = new Scratch();
        return FixReader.Read(scratch.Write("fixes", text));
    }
}
