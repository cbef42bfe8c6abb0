using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Bwtbin.Index.Input;

/// <summary>
/// The content of gzip, bzip2, xz or zstd data, of any number of members. Zeros between or after them are padding.
/// Every other byte must belong to a whole member, or reading ends in an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class UnpackedStream(PeekedStream packed) : ReadingStream(packed)
{
    private const int LongestMagic = 5;

    private static readonly Format Gzip = new("gzip", data => new GzipMember(data));
    private static readonly Format Zstd = new("zstd", data => new ZstdFrame(data));
    private static readonly Format Xz = new("xz", data => new XZStream(data));
    private static readonly Format Bzip2 = new("bzip2", data =>
        BZip2Stream.Create(
            data,
            SharpCompress.Compressors.CompressionMode.Decompress,
            decompressConcatenated: false,
            leaveOpen: true
        )
    );

    private Format format = Gzip;
    private Stream? member;
    private long memberStart;

    // bgzip ends with an empty block, so that a cut between two blocks shows.
    private bool awaitsLastBlock;

    public static bool IsPacked(PeekedStream data) => FormatOf(data) is not null;

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (member is not null || FindMember()))
        {
            var count = ReadMember(buffer);
            if (count > 0)
            {
                return count;
            }
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        member?.Dispose();
        base.Dispose(disposing);
    }

    private static Format? FormatOf(PeekedStream data) =>
        data.Peek(LongestMagic) switch
        {
            [0x1F, 0x8B, ..] or [0x1F] => Gzip,
            [(byte)'B', (byte)'Z', (byte)'h', ..] => Bzip2,
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => Xz,

            // The second kind is a skippable frame, which pzstd starts with.
            [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => Zstd,
            _ => null,
        };

    // The xz library knows a filter that it lacks only by its number.
    private static string FeatureOf(Exception unsupported) =>
        unsupported.Message.Split(' ') switch
        {
            ["Filter", "3", ..] => "the delta filter",
            ["Filter", var number, ..] => $"filter {number}",
            _ => unsupported.Message.TrimEnd('.'),
        };

    private bool FindMember()
    {
        while (packed.Peek(1) is [0, ..] padded)
        {
            var zeros = padded.IndexOfAnyExcept((byte)0);
            packed.Skip(zeros < 0 ? padded.Length : zeros);
        }

        memberStart = packed.Position;
        if (awaitsLastBlock && !GzipMember.IsBgzfNext(packed))
        {
            throw new InvalidDataException(
                $"the bgzip data is cut short or damaged at offset {memberStart}. Copy or download the file again."
            );
        }

        if (packed.Peek(1).IsEmpty)
        {
            return false;
        }

        format =
            FormatOf(packed)
            ?? throw new InvalidDataException(
                $"the {format.Name} data is followed by something else, at offset {memberStart}. "
                    + "The file is damaged, or text was appended to it. Copy or make it again."
            );
        return true;
    }

    private int ReadMember(Span<byte> buffer)
    {
        try
        {
            member ??= format.Open(packed);
            var count = member.Read(buffer);
            if (count == 0)
            {
                awaitsLastBlock = member is GzipMember { IsBgzf: true, UnpackedBytes: > 0 };
                member.Dispose();
                member = null;
            }

            return count;
        }
        catch (Exception error) when (error is NotSupportedException or NotImplementedException)
        {
            throw new InvalidDataException(
                $"the {format.Name} data at offset {memberStart} uses a feature that bwtbin cannot unpack "
                    + $"({FeatureOf(error)}). Unpack it with '{format.Name} -d' first.",
                error
            );
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Each library has its own exceptions for bad data, and not all of them are on purpose.
            throw new InvalidDataException(
                $"the {format.Name} data is cut short or damaged, in the member at offset {memberStart}. "
                    + "Copy or download the file again.",
                error
            );
        }
    }

    /// <summary>A member is opened as a stream that takes no byte beyond its own end.</summary>
    private sealed record Format(string Name, Func<PeekedStream, Stream> Open);
}
