namespace Bwtbin.Index.Input;

/// <summary>A buffer over a stream that may not seek. It shows the bytes that come next.</summary>
internal sealed class PeekedStream(Stream source) : ReadingStream(source)
{
    public const int MaxPeek = 1 << 16;

    private readonly Stream source = source;
    private readonly byte[] ahead = new byte[MaxPeek];
    private int start;
    private int end;
    private long taken;

    /// <summary>The bytes read so far.</summary>
    public override long Position => taken - (end - start);

    /// <summary>The next bytes: at least so many, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (end - start < count)
        {
            ahead.AsSpan(start..end).CopyTo(ahead);
            (start, end) = (0, end - start);
            for (var more = 1; more > 0 && end < count; end += more)
            {
                more = Take(ahead.AsSpan(end));
            }
        }

        return ahead.AsSpan(start..end);
    }

    /// <exception cref="EndOfStreamException">Fewer bytes are left.</exception>
    public void Skip(long count)
    {
        while (count > 0)
        {
            var skipped = (int)Math.Min(count, Peek(1).Length);
            start += skipped > 0 ? skipped : throw new EndOfStreamException();
            count -= skipped;
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (start == end && buffer.Length >= MaxPeek)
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
        var count = source.Read(buffer);
        taken += count;
        return count;
    }
}
