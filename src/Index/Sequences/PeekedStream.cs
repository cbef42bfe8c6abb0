namespace Bwtbin.Index.Sequences;

/// <summary>Shows the first bytes of a stream that may not seek, and still reads it from its start.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream inner;
    private ReadOnlyMemory<byte> head;

    public PeekedStream(Stream inner, int count)
    {
        this.inner = inner;
        var bytes = new byte[count];
        head = bytes.AsMemory(0, inner.ReadAtLeast(bytes, count, throwOnEndOfStream: false));
    }

    /// <summary>The first bytes, until they are read.</summary>
    public ReadOnlySpan<byte> Head => head.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(Span<byte> buffer)
    {
        if (head.IsEmpty)
        {
            return inner.Read(buffer);
        }

        var count = Math.Min(head.Length, buffer.Length);
        Head[..count].CopyTo(buffer);
        head = head[count..];
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
