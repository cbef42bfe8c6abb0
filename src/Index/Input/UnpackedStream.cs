using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Bwtbin.Index.Input;

/// <summary>
/// The content of gzip, bzip2, xz or zstd data, of any number of members.
/// Data that is cut or damaged is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class UnpackedStream : ReadingStream
{
    private const int LongestMagic = 16;
    private const int BgzfMarkOffset = 12;
    private const string Gzip = "gzip";
    private const string Xz = "xz";

    private readonly PeekedStream packed;
    private readonly string format;
    private readonly Func<Stream, Stream> open;
    private readonly bool isBgzf;
    private Stream? member;

    // Without it, GZipStream takes a truncated file for a whole one.
    static UnpackedStream() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    private UnpackedStream(PeekedStream packed, string format, Func<Stream, Stream> open)
        : base(packed)
    {
        this.packed = packed;
        this.format = format;
        this.open = open;
        isBgzf =
            packed.Peek(LongestMagic) is [0x1F, 0x8B, 8, 4, ..] head
            && head.Length >= LongestMagic
            && head[BgzfMarkOffset..].StartsWith("BC"u8);
    }

    // The empty block that closes a bgzip file: its deflate data, checksum and length.
    private static ReadOnlySpan<byte> BgzfEnd => [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>The content, or null if the data is not compressed.</summary>
    public static UnpackedStream? Of(PeekedStream packed) =>
        packed.Peek(LongestMagic) switch
        {
            [0x1F, 0x8B, ..] or [0x1F] => new(packed, Gzip, data => new GZipStream(
                data,
                CompressionMode.Decompress,
                leaveOpen: true
            )),
            [(byte)'B', (byte)'Z', (byte)'h', ..] => new(packed, "bzip2", data =>
                BZip2Stream.Create(
                    data,
                    SharpCompress.Compressors.CompressionMode.Decompress,
                    decompressConcatenated: true,
                    leaveOpen: true
                )
            ),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => new(packed, Xz, data => new XZStream(data)),
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => new(
                packed,
                "zstd",
                data => new ZstdSharp.DecompressionStream(data)
            ),
            _ => null,
        };

    public override int Read(Span<byte> buffer)
    {
        try
        {
            for (member ??= open(packed); ; member = open(packed))
            {
                if (member.Read(buffer) is var count and > 0)
                {
                    return count;
                }

                if (!HasAnotherMember())
                {
                    member = Null;
                    return 0;
                }
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Each library has its own exceptions for bad data, and not all of them are on purpose.
            throw new InvalidDataException(
                $"the {format} data is cut short or damaged. Copy or download the file again.",
                error
            );
        }
    }

    protected override void Dispose(bool disposing)
    {
        member?.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// Only the xz library stops at the end of each member.
    /// The bzip2 one overlooks the first bytes of another, and the gzip one
    /// the lack of bgzip's last block.
    /// </summary>
    private bool HasAnotherMember()
    {
        while (format == Xz && packed.Peek(1) is [0, ..])
        {
            _ = packed.ReadByte();
        }

        var isCut = format == Gzip ? isBgzf && !packed.Tail.EndsWith(BgzfEnd) : packed.Tail.EndsWith("BZh"u8);
        return isCut ? throw new EndOfStreamException() : format == Xz && !packed.Peek(1).IsEmpty;
    }
}
