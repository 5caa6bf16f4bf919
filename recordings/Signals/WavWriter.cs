using System.Buffers.Binary;
using Odometry.Contracts;

namespace Odometry.Recordings.Signals;

/// <summary>Writes WAV: 16-bit PCM, or floats, which keep every value and every NaN.</summary>
internal sealed class WavWriter
{
    private readonly Stream stream;
    private readonly int sampleBytes;
    private byte[] buffer = [];

    public WavWriter(
        Stream stream,
        int sampleRateHz,
        long frames,
        bool floats,
        int channels = CycleSamples.RailSensorCount
    )
    {
        this.stream = stream;
        sampleBytes = floats ? 4 : 2;
        int frameBytes = channels * sampleBytes;
        uint dataBytes = (uint)Math.Min(frames * frameBytes, uint.MaxValue - 36);
        using var header = new BinaryWriter(stream, System.Text.Encoding.ASCII, leaveOpen: true);
        header.Write("RIFF"u8);
        header.Write(dataBytes + 36);
        header.Write("WAVEfmt "u8);
        header.Write(16);
        header.Write((short)(floats ? 3 : 1));
        header.Write((short)channels);
        header.Write(sampleRateHz);
        header.Write(sampleRateHz * frameBytes);
        header.Write((short)frameBytes);
        header.Write((short)(8 * sampleBytes));
        header.Write("data"u8);
        header.Write(dataBytes);
    }

    public void Write(ReadOnlySpan<float> frames)
    {
        buffer = buffer.Length < frames.Length * sampleBytes ? new byte[frames.Length * sampleBytes] : buffer;
        for (int i = 0; i < frames.Length; i++)
        {
            if (sampleBytes == 4)
            {
                BinaryPrimitives.WriteSingleLittleEndian(buffer.AsSpan(4 * i), frames[i]);
            }
            else
            {
                BinaryPrimitives.WriteInt16LittleEndian(
                    buffer.AsSpan(2 * i),
                    (short)Math.Clamp(MathF.Round(frames[i] * 32768), short.MinValue, short.MaxValue)
                );
            }
        }

        stream.Write(buffer, 0, frames.Length * sampleBytes);
    }
}
