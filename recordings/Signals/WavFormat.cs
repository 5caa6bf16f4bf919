using System.Buffers.Binary;
using Odometry.Contracts;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Signals;

/// <summary>What the header of a WAV stream says.</summary>
/// <param name="Channels">The samples in a frame.</param>
/// <param name="SampleRateHz">The frames in a second.</param>
/// <param name="SampleBytes">The size of a sample's container. Odd bit depths fill it from the top.</param>
/// <param name="IsFloat">Whether the samples are IEEE numbers.</param>
/// <param name="BigEndian">Whether the high byte comes first.</param>
/// <param name="DataBytes">The length of the samples; null where the writer did not know it.</param>
internal sealed record WavFormat(
    int Channels,
    uint SampleRateHz,
    int SampleBytes,
    bool IsFloat,
    bool BigEndian,
    long? DataBytes
)
{
    public const int MaxChannels = SensorInput.MaxChannels;
    public const int MaxChunks = 1000;

    private const int Pcm = 1;
    private const int Float = 3;
    private const int Extensible = 0xFFFE;

    public int FrameBytes => Channels * SampleBytes;

    public static bool IsWav(ReadOnlySpan<byte> head) =>
        head.StartsWith("RIFF"u8)
        || head.StartsWith("RIFX"u8)
        || head.StartsWith("RF64"u8)
        || head.StartsWith("BW64"u8);

    /// <summary>Reads up to the first sample, without seeking.</summary>
    public static WavFormat Read(Stream stream, string name)
    {
        try
        {
            return ReadChunks(stream, name);
        }
        catch (EndOfStreamException error)
        {
            throw new InputException($"{name}: the WAV file ends inside its header, before any sample", error);
        }
    }

    /// <summary>One sample, scaled so that the full range of an integer is -1 to 1.</summary>
    public float Decode(ReadOnlySpan<byte> bytes)
    {
        ulong bits = 0;
        for (int i = 0; i < SampleBytes; i++)
        {
            bits |= (ulong)bytes[BigEndian ? i : SampleBytes - 1 - i] << (56 - (8 * i));
        }

        // Samples of one byte have no sign.
        return !IsFloat ? (float)((long)(SampleBytes == 1 ? bits ^ (1UL << 63) : bits) / 9223372036854775808.0)
            : SampleBytes == 4 ? BitConverter.UInt32BitsToSingle((uint)(bits >> 32))
            : (float)BitConverter.UInt64BitsToDouble(bits);
    }

    private static WavFormat ReadChunks(Stream stream, string name)
    {
        byte[] buffer = new byte[64 * 1024];
        stream.ReadExactly(buffer, 0, 12);
        bool big = buffer[3] == 'X';
        if (!buffer.AsSpan(8).StartsWith("WAVE"u8))
        {
            throw new InputException($"{name}: this is a RIFF file, but not a WAV file");
        }

        WavFormat? format = null;
        long? longLength = null;
        for (int chunk = 0; chunk < MaxChunks; chunk++)
        {
            stream.ReadExactly(buffer, 0, 8);
            string id = System.Text.Encoding.ASCII.GetString(buffer, 0, 4);
            uint size = Word(buffer.AsSpan(4), big);
            if (id == "data")
            {
                // Writers that cannot go back to the header leave 0 there, or a value just around 2 or 4 GiB.
                long? length = longLength
                    ?? (size is 0 or (>= 0x7FFF0000 and <= 0x80000000) or >= 0xFFFF0000 ? null : size);
                return (
                    format ?? throw new InputException($"{name}: the WAV file has no format chunk before its samples")
                ) with
                {
                    DataBytes = length > 0 ? length : null,
                };
            }

            for (long left = size + (size & 1L); left > 0; left -= buffer.Length)
            {
                stream.ReadExactly(buffer, 0, (int)Math.Min(left, buffer.Length));
            }

            format = id == "fmt " ? Parse(buffer.AsSpan(0, size <= buffer.Length ? (int)size : 0), big, name) : format;
            longLength =
                id == "ds64" && size >= 16 ? BinaryPrimitives.ReadInt64LittleEndian(buffer.AsSpan(8)) : longLength;
        }

        throw new InputException($"{name}: the WAV file has no samples in its first {MaxChunks} chunks");
    }

    private static WavFormat Parse(ReadOnlySpan<byte> chunk, bool big, string name)
    {
        if (chunk.Length < 16 || (Half(chunk, big) == Extensible && chunk.Length < 40))
        {
            throw new InputException($"{name}: the WAV file's format chunk is damaged");
        }

        long tag = Half(chunk, big) == Extensible ? Word(chunk[24..], big) : Half(chunk, big);
        int channels = Half(chunk[2..], big);
        int frameBytes = Half(chunk[12..], big);
        int bits = Half(chunk[14..], big);
        int sampleBytes = frameBytes / Math.Max(1, channels);
        bool knownWidth =
            tag == Float ? sampleBytes is sizeof(float) or sizeof(double) : sampleBytes is >= 1 and <= sizeof(long);
        string? objection =
            tag is not (Pcm or Float) ? $"its samples are compressed (format {tag}); save it as PCM or float"
            : channels is < 1 or > MaxChannels ? $"it has {channels} channels, and the limit is 1 to {MaxChannels}"
            : !knownWidth || frameBytes % channels != 0 || bits > 8 * sampleBytes
                ? $"frames of {frameBytes} bytes do not fit {channels} channels of {bits} bits"
            : null;
        return objection is null
            ? new WavFormat(channels, Word(chunk[4..], big), sampleBytes, tag == Float, big, null)
            : throw new InputException($"{name}: the WAV file cannot be read: {objection}");
    }

    private static ushort Half(ReadOnlySpan<byte> bytes, bool big) =>
        big ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    private static uint Word(ReadOnlySpan<byte> bytes, bool big) =>
        big ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
