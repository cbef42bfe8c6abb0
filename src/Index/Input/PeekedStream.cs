namespace Bwtbin.Index.Input;

/// <summary>
/// A buffer over a stream that may not seek. It shows the bytes that come next, and the last ones that came.
/// </summary>
internal sealed class PeekedStream(Stream source) : ReadingStream(source)
{
    private const int BufferSize = 1 << 16;
    private const int TailSize = 32;

    private readonly byte[] ahead = new byte[BufferSize];
    private readonly byte[] tail = new byte[TailSize];
    private int start;
    private int end;
    private long taken;

    /// <summary>The last bytes taken from the source, after zeros if there were few.</summary>
    public ReadOnlySpan<byte> Tail => tail;

    /// <summary>The bytes read so far.</summary>
    public override long Position => taken - (end - start);

    /// <summary>The next bytes: at least so many, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (end - start < count)
        {
            ahead.AsSpan(start..end).CopyTo(ahead);
            (start, end) = (0, end - start);
            while (end < count && Take(ahead.AsSpan(end)) is var more and > 0)
            {
                end += more;
            }
        }

        return ahead.AsSpan(start..end);
    }

    public override int Read(Span<byte> buffer)
    {
        if (start == end && buffer.Length >= BufferSize)
        {
            return Take(buffer);
        }

        var count = Math.Min(Peek(1).Length, buffer.Length);
        ahead.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    private int Take(Span<byte> buffer)
    {
        var count = Source.Read(buffer);
        taken += count;
        var kept = Math.Min(count, TailSize);
        tail.AsSpan(kept).CopyTo(tail);
        buffer[(count - kept)..count].CopyTo(tail.AsSpan(TailSize - kept));
        return count;
    }
}
