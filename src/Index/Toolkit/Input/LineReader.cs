namespace Bwtbin.Index.Input;

/// <summary>
/// The lines of a stream, without line ends or trailing blanks.
/// A line longer than the buffer comes in parts, so memory is fixed.
/// </summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    private const int BufferSize = Limits.HeaderLength + 1;

    // Reading less than the buffer at a time keeps what is read in the cache.
    private const int ReadSize = 1 << 17;

    private readonly byte[] buffer = new byte[BufferSize];
    private int start;
    private int end;
    private bool exhausted;
    private bool isAfterReturn;

    public string Name => name;

    /// <summary>The number of the line last read, from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>Whether the line last read goes on in the next part.</summary>
    public bool IsPartial { get; private set; }

    private static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    /// <summary>The first byte of the next line or part, or −1 at the end.</summary>
    public int Peek()
    {
        while (start < end || Refill())
        {
            if (isAfterReturn && buffer[start] == '\n')
            {
                start++;
                isAfterReturn = false;
            }
            else if (!IsPartial && buffer[start] == ByteOrderMark[0] && StartsWithMark())
            {
                // Files that were joined may each have brought one.
                start += ByteOrderMark.Length;
            }
            else
            {
                return buffer[start];
            }
        }

        return -1;
    }

    /// <summary>Reads a line or a part of one, which holds until the next call of any method.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        line = default;
        if (Peek() < 0)
        {
            return false;
        }

        var length = LengthOfNextLine();
        LineNumber += IsPartial ? 0 : 1;
        IsPartial = length == BufferSize;
        line = buffer.AsSpan(start, length);
        isAfterReturn = start + length < end && buffer[start + length] == '\r';
        start = Math.Min(end, start + length + 1);
        while (!line.IsEmpty && line[^1] is (byte)' ' or (byte)'\t')
        {
            line = line[..^1];
        }

        return true;
    }

    public void Dispose() => stream.Dispose();

    private bool StartsWithMark()
    {
        while (end - start < ByteOrderMark.Length && Refill()) { }

        return buffer.AsSpan(start..end).StartsWith(ByteOrderMark);
    }

    private int LengthOfNextLine()
    {
        for (var searched = 0; ;)
        {
            var found = buffer.AsSpan(start + searched, end - start - searched).IndexOfAny((byte)'\n', (byte)'\r');
            if (found >= 0)
            {
                return searched + found;
            }

            searched = end - start;
            if (searched == BufferSize || !Refill())
            {
                return searched;
            }
        }
    }

    private bool Refill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        var count = exhausted ? 0 : stream.Read(buffer.AsSpan(end, Math.Min(ReadSize, BufferSize - end)));
        end += count;
        exhausted = count == 0;
        return !exhausted;
    }
}
