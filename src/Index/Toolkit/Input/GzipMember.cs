using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Bwtbin.Index.Input;

/// <summary>
/// The content of one gzip member (RFC 1952). <see cref="GZipStream"/> will not do: it drops whatever follows a member
/// unless that is another, and does not say where it stopped.
/// </summary>
internal sealed class GzipMember : ReadingStream
{
    private const int HeaderSize = 10;
    private const int TrailerSize = 8;
    private const int ShortestDeflateData = 2;
    private const byte DeflateMethod = 8;

    private readonly PeekedStream packed;
    private readonly Feed feed;
    private readonly DeflateStream inflater;
    private readonly Crc32 checksum = new();
    private readonly long dataStart;

    public GzipMember(PeekedStream packed)
    {
        this.packed = packed;
        IsBgzf = IsBgzfNext(packed);
        SkipHeader();
        dataStart = packed.Position;
        feed = new Feed(packed);
        inflater = new DeflateStream(feed, CompressionMode.Decompress);
    }

    [Flags]
    private enum Fields : byte
    {
        HeaderChecksum = 2,
        Extra = 4,
        Name = 8,
        Comment = 16,
        Reserved = 0xE0,
    }

    /// <summary>Whether this is a block of bgzip's.</summary>
    public bool IsBgzf { get; }

    public long UnpackedBytes { get; private set; }

    public static bool IsBgzfNext(PeekedStream packed)
    {
        const int MarkOffset = HeaderSize + sizeof(ushort);
        var head = packed.Peek(MarkOffset + "BC"u8.Length);
        return head is [0x1F, 0x8B, DeflateMethod, (byte)Fields.Extra, ..]
            && head[Math.Min(MarkOffset, head.Length)..].StartsWith("BC"u8);
    }

    public override int Read(Span<byte> buffer)
    {
        var count = inflater.Read(buffer);
        checksum.Append(buffer[..count]);
        UnpackedBytes += count;
        if (count == 0)
        {
            SkipTrailer();
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        inflater.Dispose();
        feed.Dispose();
        base.Dispose(disposing);
    }

    private void SkipHeader()
    {
        Span<byte> header = stackalloc byte[HeaderSize];
        packed.ReadExactly(header);
        var fields = (Fields)header[3];
        if (header[2] != DeflateMethod || (fields & Fields.Reserved) != 0)
        {
            throw new InvalidDataException();
        }

        if (fields.HasFlag(Fields.Extra))
        {
            packed.ReadExactly(header[..sizeof(ushort)]);
            packed.Skip(BinaryPrimitives.ReadUInt16LittleEndian(header));
        }

        foreach (var text in (ReadOnlySpan<Fields>)[Fields.Name, Fields.Comment])
        {
            while (fields.HasFlag(text) && packed.ReadByte() > 0) { }
        }

        packed.Skip(fields.HasFlag(Fields.HeaderChecksum) ? sizeof(ushort) : 0);
    }

    /// <summary>
    /// The deflate data ends somewhere in the bytes last fed. The checksum and length that must follow it show where.
    /// </summary>
    private void SkipTrailer()
    {
        Span<byte> trailer = stackalloc byte[TrailerSize];
        checksum.GetCurrentHash(trailer);
        BinaryPrimitives.WriteUInt32LittleEndian(trailer[sizeof(uint)..], (uint)UnpackedBytes);
        var bytes = packed.Peek(feed.LastFed + TrailerSize);
        var end = Math.Min(bytes.Length, feed.LastFed + TrailerSize);
        var start = (int)Math.Clamp(dataStart + ShortestDeflateData - packed.Position, 0, end);
        var found = bytes[start..end].IndexOf(trailer);
        packed.Skip(found >= 0 ? start + found + TrailerSize : throw new InvalidDataException());
    }

    /// <summary>Gives the inflater bytes, but takes them from the source only once it asks for more.</summary>
    private sealed class Feed(PeekedStream packed) : ReadingStream
    {
        public int LastFed { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            packed.Skip(LastFed);
            var bytes = packed.Peek(1);
            LastFed = Math.Min(Math.Min(bytes.Length, buffer.Length), PeekedStream.MaxPeek - TrailerSize);
            bytes[..LastFed].CopyTo(buffer);
            return LastFed > 0 ? LastFed : throw new EndOfStreamException();
        }
    }
}
