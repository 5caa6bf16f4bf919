using System.Text;
using Odometry.Recordings.Signals;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Tests;

[Category("SR22")]
public class CsvTests
{
    private static readonly Wiring Columns = new()
    {
        Inputs = [null, null, new(0, "Größe"), new(0, "z2")],
        TimeColumn = "t_s",
    };
    private static readonly string Clean =
        "t_s,Größe,z2\n" + string.Concat(Enumerable.Range(0, 40).Select(i => $"{i / 200.0:0.000},{i - 7.5},{2 * i}\n"));

    private static readonly Dictionary<string, byte[]> Variants = new()
    {
        ["semicolons and decimal commas"] = Utf8(Clean.Replace(',', ';').Replace('.', ',')),
        ["tabs and CRLF"] = Utf8(Clean.Replace(',', '\t').ReplaceLineEndings("\r\n")),
        ["carriage returns alone"] = Utf8(Clean.Replace('\n', '\r')),
        ["byte-order mark"] = Utf8("\uFEFF" + Clean),
        ["UTF-16"] = Encoding.Unicode.GetBytes("\uFEFF" + Clean),
        ["UTF-16 big-endian without a mark"] = Encoding.BigEndianUnicode.GetBytes(Clean),
        ["Windows code page"] = Encoding.Latin1.GetBytes(Clean),
        ["title lines"] = Utf8("Run 7, north\n\nRate: 200\n" + Clean),
        ["row of units"] = Utf8(Clean.Replace("z2\n", "z2\n[s],µT,µT\n", StringComparison.Ordinal)),
        ["other case, with units"] = Utf8(
            Clean.Replace("t_s,Größe,z2", "T_S, größe [µT], Z2 (µT)", StringComparison.Ordinal)
        ),
        ["blank lines and quotes"] = Utf8(
            string.Concat(
                Clean
                    .Split('\n')[..^1]
                    .Select(line => $"\"{line.Replace(",", "\",\"", StringComparison.Ordinal)}\"\n\n")
            )
        ),
        ["dates"] = Utf8(Clean.Replace("\n0.", "\n2026-03-01T12:00:00.", StringComparison.Ordinal)),
        ["German dates"] = Utf8(
            Clean
                .Replace(',', ';')
                .Replace('.', ',')
                .Replace("\n0,", "\n01.03.2026 12:00:00,", StringComparison.Ordinal)
        ),
        ["milliseconds"] = Utf8(
            Clean
                .Replace("z2\n", "z2\nms,,\n", StringComparison.Ordinal)
                .Replace("\n0.", "\n", StringComparison.Ordinal)
        ),
    };

    private static IEnumerable<string> Names => Variants.Keys;

    [Test]
    public void A_table_as_people_save_it_gives_the_same_samples([ValueSource(nameof(Names))] string name) =>
        Assert.That(
            Read(Variants[name]),
            Is.EqualTo((200, Enumerable.Range(0, 40).SelectMany(i => new[] { 0, 0, i - 7.5f, 2 * i }), (string?)null))
        );

    [TestCase("0.050,2.5,20\n0.055,3.5,22\n", "", new[] { 10, 11 }, 12)]
    [TestCase("0.050,2.5,20\n", "0.050,,20\n", new[] { 10 }, 12)]
    [TestCase("0.050,2.5,20\n", "0.050,NaN,20\n", new[] { 10 }, 12)]
    [TestCase("0.050,2.5,20\n", "0.050,2.5,20\n0.050,2.5,20\n", new[] { 11 }, 13)]
    public void Lost_data_is_never_zero_and_never_closed_up(string rows, string instead, int[] lost, int line)
    {
        (_, float[] samples, string? warning) = Read(Utf8(Clean.Replace(rows, instead, StringComparison.Ordinal)));
        Assert.That(
            Enumerable.Range(0, samples.Length / 4).Where(i => samples[(4 * i) + 2] != i - 7.5f),
            Is.EqualTo(lost)
        );
        Assert.That((samples.Length, samples[(4 * lost[0]) + 2]), Is.EqualTo((160, float.NaN)));
        Assert.That(warning, Does.EndWith($"first at line {line}"));
    }

    [TestCase("-7.5,0\n", "-7.5,zero\n", "line 2: \"zero\" in column z2 is not a number")]
    [TestCase("2.5,20\n", "2,5,20\n", "line 12: the row has 4 cells")]
    [TestCase("0.050,", "7000,", "line 12: the time jumps")]
    [TestCase(",z2", ",z3", "line 1: there is no column \"z2\"; the columns are")]
    public void What_cannot_be_read_is_named(string part, string instead, string cause) =>
        Assert.That(
            () => Read(Utf8(Clean.Replace(part, instead, StringComparison.Ordinal))),
            Throws.TypeOf<InputException>().With.Message.StartsWith("run.csv").And.Message.Contains(cause)
        );

    [Test]
    public void A_line_beyond_the_limit_is_refused() =>
        Assert.That(
            () => Read(Utf8(Clean + new string('1', 300_000))),
            Throws.TypeOf<InputException>().With.Message.Contains("longer than the limit")
        );

    [Test]
    public void Any_damage_to_a_table_is_read_or_refused(
        [Values("title lines", "German dates", "UTF-16")] string name
    ) => Mangling.IsReadOrRefused(Variants[name], "run.csv", path => Read(File.ReadAllBytes(path)));

    [Test]
    public void A_reference_run_is_interpolated_and_has_no_value_in_a_gap()
    {
        const string Table = "time;speed_kmh\n0;36\n1;72\n2;\n9;72\n";
        using var scratch = new Scratch();
        var run = ReferenceRun.Load(scratch.Write("truth.csv", Table));
        Assert.That(
            new[] { run.At(0.5), run.At(5), run.At(10) },
            Is.EqualTo(new (double, double)?[] { (15, 7.5), null, null })
        );
        Mangling.IsReadOrRefused(Utf8(Table), "truth.csv", path => ReferenceRun.Load(path).At(0.7));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static (double Rate, float[] Samples, string? Warning) Read(byte[] bytes) =>
        WavTests.Read(bytes, "run.csv", Columns);
}
