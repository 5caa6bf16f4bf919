namespace Odometry.Recordings.Text;

/// <summary>A stream whose first bytes can be looked at before it is read, even if it is a pipe.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream inner;
    private readonly byte[] head;
    private long position;

    public PeekedStream(Stream inner, int bytes)
    {
        this.inner = inner;
        byte[] buffer = new byte[bytes];
        head = buffer[..inner.ReadAtLeast(buffer, bytes, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => head;

    /// <summary>The length of the whole stream, where that is known.</summary>
    public long? KnownLength =>
        inner is PeekedStream peeked ? peeked.KnownLength
        : inner.CanSeek ? inner.Length
        : null;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Clamp(head.Length - position, 0, buffer.Length);
        if (count > 0)
        {
            head.AsSpan((int)position, count).CopyTo(buffer);
        }
        else
        {
            count = inner.Read(buffer);
        }

        position += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
