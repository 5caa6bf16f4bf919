using System.Buffers.Binary;
using Odometry.Contracts;
using Odometry.Recordings.Text;
using Odometry.Unit.Configuration;

namespace Odometry.Recordings.Signals;

/// <summary>
/// Streams the configured channels of a WAV file or pipe. A file that a power loss has cut off is read as far as it
/// goes.
/// </summary>
internal sealed class WavRecording : Recording
{
    private readonly PeekedStream stream;
    private readonly string name;
    private readonly WavFormat format;
    private readonly int[] offsets;
    private readonly byte[] buffer = new byte[64 * 1024];
    private readonly long start;
    private long? limit;
    private int held;
    private string? warning;

    public WavRecording(PeekedStream stream, string name, Wiring wiring)
    {
        this.stream = stream;
        this.name = name;
        format = WavFormat.Read(stream, name);
        start = stream.Position;
        limit = format.DataBytes;
        offsets = [.. wiring.Inputs.Select(OffsetOf)];
        if (wiring.SampleRateHz is double stated && stated != format.SampleRateHz)
        {
            throw new InputException(
                $"{name}: the file has {format.SampleRateHz} Hz, but the configuration has [recording] sample_rate_hz = {stated}"
            );
        }
    }

    public override double SampleRateHz => format.SampleRateHz;

    public override int SamplesPerFrame => offsets.Length;

    public override double? Progress => stream.Position / (double?)stream.KnownLength;

    public override string? Warning => warning;

    private long Taken => stream.Position - start;

    public override int Read(Span<float> frames)
    {
        int frameBytes = format.FrameBytes;
        int wanted = Math.Min(frames.Length / SamplesPerFrame, buffer.Length / frameBytes) * frameBytes;
        while (held < frameBytes)
        {
            if (!Fetch(wanted))
            {
                NoteEnd();
                return 0;
            }
        }

        int count = Math.Min(held, wanted) / frameBytes;
        for (int sensor = 0; sensor < offsets.Length; sensor++)
        {
            Decode(offsets[sensor], count, frames[sensor..]);
        }

        held -= count * frameBytes;
        buffer.AsSpan(count * frameBytes, held).CopyTo(buffer);
        return count * SamplesPerFrame;
    }

    public override void Dispose() => stream.Dispose();

    private int OffsetOf(SensorInput? input) =>
        input is null ? -1
        : input.Column is not null
            ? throw new InputException(
                $"{input.Origin} names the column \"{input.Column}\", but {name} is a WAV file: give a channel from 1 to {format.Channels}"
            )
        : input.Channel > format.Channels
            ? throw new InputException(
                $"{input.Origin} is channel {input.Channel}, but {name} has only {format.Channels}"
            )
        : (input.Channel - 1) * format.SampleBytes;

    private bool Fetch(int wanted)
    {
        if (Taken == limit)
        {
            return ReadsOnPastItsLength();
        }

        int count = stream.Read(buffer, held, (int)Math.Min(wanted - held, limit - Taken ?? int.MaxValue));
        held += count;
        return count > 0;
    }

    /// <summary>
    /// A recorder that updates its header now and then leaves samples behind the stated length, where a whole file has
    /// a chunk or nothing.
    /// </summary>
    private bool ReadsOnPastItsLength()
    {
        int count = stream.ReadAtLeast(buffer.AsSpan(held, 9), 9, throwOnEndOfStream: false);
        ReadOnlySpan<byte> next = buffer.AsSpan(held + (int)(limit!.Value & 1), 8);
        if (count < 9 || !next[..4].ContainsAnyExceptInRange((byte)' ', (byte)'~') || stream.KnownLength is null)
        {
            limit = Taken;
            return false;
        }

        limit = null;
        held += count;
        warning =
            $"{name}: there are samples beyond the length in the header, as after a power loss; they have been read too";
        return true;
    }

    private void NoteEnd()
    {
        double seconds = Taken / format.FrameBytes / SampleRateHz;
        if (Taken < format.FrameBytes)
        {
            throw new InputException($"{name}: the WAV file holds no samples");
        }

        bool cutOff = Taken < limit || held > 0;
        bool neverClosed = format.DataBytes is null && stream.KnownLength is not null;
        if (cutOff || neverClosed)
        {
            warning ??=
                $"{name}: the file is cut off or was never closed; read as far as it goes, to {seconds:0.###} s";
        }
    }

    private void Decode(int offset, int count, Span<float> into)
    {
        int stride = SamplesPerFrame;
        int step = format.FrameBytes;
        if (offset < 0)
        {
            for (int i = 0; i < count; i++)
            {
                into[i * stride] = 0;
            }
        }
        else if (format is { SampleBytes: 2, BigEndian: false })
        {
            for (int i = 0; i < count; i++)
            {
                into[i * stride] =
                    BinaryPrimitives.ReadInt16LittleEndian(buffer.AsSpan(offset + (i * step))) * (1f / 32768);
            }
        }
        else if (format is { SampleBytes: 3, BigEndian: false })
        {
            for (int i = 0, at = offset; i < count; i++, at += step)
            {
                into[i * stride] =
                    (buffer[at] | (buffer[at + 1] << 8) | ((sbyte)buffer[at + 2] << 16)) * (1f / 8388608);
            }
        }
        else
        {
            for (int i = 0; i < count; i++)
            {
                into[i * stride] = format.Decode(buffer.AsSpan(offset + (i * step)));
            }
        }
    }
}
