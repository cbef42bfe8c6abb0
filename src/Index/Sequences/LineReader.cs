namespace Bwtbin.Index.Sequences;

/// <summary>The lines of a stream, without line ends or trailing blanks. Memory grows with the longest line only.</summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    private const int FirstBufferSize = 1 << 18;

    private byte[] buffer = new byte[FirstBufferSize];
    private int start;
    private int end;
    private bool exhausted;

    /// <summary>The number of the line last read, from 1.</summary>
    public long LineNumber { get; private set; }

    /// <summary>The first byte of the next line, or −1 at the end.</summary>
    public int Peek() => start < end || Refill() ? buffer[start] : -1;

    /// <summary>Reads a line, which holds until the next call of any method.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        var length = LengthOfNextLine();
        if (start == end)
        {
            line = default;
            return false;
        }

        line = buffer.AsSpan(start, length);
        start = Math.Min(end, start + length + 1);
        while (!line.IsEmpty && line[^1] is (byte)'\r' or (byte)' ' or (byte)'\t')
        {
            line = line[..^1];
        }

        if (LineNumber++ == 0 && line.StartsWith(ByteOrderMark))
        {
            line = line[ByteOrderMark.Length..];
        }

        return true;
    }

    public void Dispose() => stream.Dispose();

    private static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    private int LengthOfNextLine()
    {
        for (var searched = 0; ;)
        {
            var found = buffer.AsSpan(start + searched, end - start - searched).IndexOf((byte)'\n');
            if (found >= 0)
            {
                return searched + found;
            }

            searched = end - start;
            if (!Refill())
            {
                return searched;
            }
        }
    }

    private bool Refill()
    {
        if (exhausted)
        {
            return false;
        }

        MakeRoom();
        var count = stream.Read(buffer.AsSpan(end));
        end += count;
        exhausted = count == 0;
        return !exhausted;
    }

    private void MakeRoom()
    {
        const int LongestLine = Limits.SequenceLength + FirstBufferSize;
        if (start > 0)
        {
            buffer.AsSpan(start, end - start).CopyTo(buffer);
            (start, end) = (0, end - start);
        }
        else if (end == LongestLine)
        {
            throw new InvalidInputException($"{name}, line {LineNumber + 1:N0}: the line is longer than the limit of {Limits.SequenceLength:N0} bytes.");
        }
        else if (end == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * buffer.Length < Limits.SequenceLength ? 2 * buffer.Length : LongestLine);
        }
    }
}
