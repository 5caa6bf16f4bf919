using System.Text;
using Odometry.Recordings.Signals;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Tests;

[Category("SR22")]
public class WavTests
{
    private static readonly Wiring Reversed = new() { Inputs = [new(2, null), new(1, null), null, null] };
    private static readonly float[] Values = [0.5f, -0.25f, -1, 0.125f, 0, 0.75f];
    private static readonly float[] Expected = [-0.25f, 0.5f, 0, 0, 0.125f, -1, 0, 0, 0.75f, 0, 0, 0];

    internal static (double Rate, float[] Samples, string? Warning) Read(
        byte[] bytes,
        string name = "run.wav",
        Wiring? wiring = null
    )
    {
        using var recording = Recording.Open(new MemoryStream(bytes), name, wiring ?? Reversed);
        List<float> all = [];
        float[] block = new float[400];
        for (int count; (count = recording.Read(block)) > 0; )
        {
            all.AddRange(block.AsSpan(0, count));
        }

        return (recording.SampleRateHz, [.. all], recording.Warning);
    }

    [Test]
    public void Every_container_and_sample_format_gives_the_same_samples(
        [Values("RIFF", "RIFX", "RF64")] string container,
        [Values(8, 12, 16, 20, 24, 32, -32, -64)] int bits,
        [Values] bool extensible
    ) => Assert.That(Read(Wav(container, bits, extensible)), Is.EqualTo((8000, Expected, (string?)null)));

    [Test]
    public void A_file_cut_off_by_a_power_loss_is_read_as_far_as_it_goes()
    {
        (_, float[] samples, string? warning) = Read(Wav("RIFF", 16)[..^(10 + 3)]);
        Assert.That(samples, Is.EqualTo(Expected[..8]));
        Assert.That(warning, Does.Contain("cut off"));
    }

    [Test]
    public void A_stream_of_unknown_length_is_read_to_its_end(
        [Values(0u, 0x7FFFF000u, 0x80000000u, uint.MaxValue)] uint length
    ) => Assert.That(Read(Wav("RIFF", 16, length: length)[..^10]).Samples, Is.EqualTo(Expected));

    [Test]
    public void What_cannot_be_read_is_named()
    {
        byte[] compressed = Wav("RIFF", 16);
        compressed[compressed.AsSpan().IndexOf("fmt "u8) + 8] = 85;
        Assert.That(() => Read(compressed), Throws.TypeOf<InputException>().With.Message.Contains("compressed"));
        Assert.That(
            () => Read(Wav("RIFF", 16)[..30]),
            Throws.TypeOf<InputException>().With.Message.Contains("ends inside its header")
        );
        Assert.That(
            () => Read(Wav("RIFF", 16), wiring: Wiring.InOrder),
            Throws.TypeOf<InputException>().With.Message.Contains("is channel 3, but run.wav has only 2")
        );
    }

    [Test]
    public void Any_damage_to_a_WAV_file_is_read_or_refused([Values("RIFF", "RF64")] string container) =>
        Mangling.IsReadOrRefused(Wav(container, 24, true), "run.wav", path => Read(File.ReadAllBytes(path)), 600);

    [Test]
    public void The_samples_of_other_writers_are_read_or_refused_for_their_cause()
    {
        string[] outcomes =
        [
            .. Directory
                .GetFiles(Repository.FieldData("wav"), "*.wav")
                .Select(path =>
                {
                    try
                    {
                        return
                            Read(
                                File.ReadAllBytes(path),
                                path,
                                new Wiring { Inputs = [new(1, null), null, null, null] }
                            ).Samples
                                is { Length: > 0 } samples
                            && samples.All(value => Math.Abs(value) <= 1)
                            ? "read"
                            : path;
                    }
                    catch (InputException error)
                    {
                        return error.Message;
                    }
                }),
        ];
        Assert.That(
            outcomes,
            Is.All.Match("^read$|compressed|ends inside its header|do not fit|holds no samples")
                .And.Some.EqualTo("read")
        );
    }

    /// <summary>Two channels, with an odd chunk before the samples and one after. Negative bits are floats.</summary>
    private static byte[] Wav(string container, int bits, bool extensible = false, uint? length = null)
    {
        byte[] Number(long value, int bytes) =>
            container == "RIFX"
                ? [.. BitConverter.GetBytes(value)[..bytes].Reverse()]
                : BitConverter.GetBytes(value)[..bytes];
        byte[] Chunk(string id, byte[] body, long? size = null) =>
            [.. Encoding.ASCII.GetBytes(id), .. Number(size ?? body.Length, 4), .. body, .. new byte[body.Length % 2]];
        int width = (Math.Abs(bits) + 7) / 8;
        int tag = bits < 0 ? 3 : 1;
        byte[] data =
        [
            .. Values.SelectMany(value =>
                Number(
                    bits switch
                    {
                        -32 => BitConverter.SingleToInt32Bits(value),
                        -64 => BitConverter.DoubleToInt64Bits(value),
                        _ => (long)(value * Math.Pow(2, (8 * width) - 1)) + (bits == 8 ? 128 : 0),
                    },
                    width
                )
            ),
        ];
        byte[] format =
        [
            .. Number(extensible ? 0xFFFE : tag, 2),
            .. Number(2, 2),
            .. Number(8000, 4),
            .. Number(16_000 * width, 4),
            .. Number(2 * width, 2),
            .. Number(Math.Abs(bits), 2),
        ];
        format = extensible
            ? [.. format, .. Number(22, 2), .. new byte[6], .. Number(tag, 4), .. new byte[12]]
            : format;
        byte[] sizes =
            container == "RF64" ? Chunk("ds64", [.. new byte[8], .. Number(data.Length, 8), .. new byte[12]]) : [];
        return Chunk(
            container,
            [
                .. "WAVE"u8,
                .. sizes,
                .. Chunk("LIST", [1, 2, 3]),
                .. Chunk("fmt ", format),
                .. Chunk("data", data, container == "RF64" ? uint.MaxValue : length),
                .. Chunk("id3 ", [1, 2]),
            ]
        );
    }
}
