using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using Bwtbin.Index.Execution;

namespace Bwtbin.Index.Storage;

/// <summary>Writes BGZF: gzip in blocks that each give their size, so that a reader can start at any.</summary>
internal static class Bgzf
{
    // Even bytes that do not shrink then fit the 64 kB of a block.
    private const int MaxContent = 0xFF00;

    /// <summary>The empty block that ends a file.</summary>
    public static ReadOnlySpan<byte> End =>
        [0x1F, 0x8B, 8, 4, 0, 0, 0, 0, 0, 0xFF, 6, 0, 0x42, 0x43, 2, 0, 0x1B, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    // All of a block's header but its last field, which is the block's size less one.
    private static ReadOnlySpan<byte> Header => End[..16];

    /// <summary>Adds some bytes to a stream, as whole blocks. All threads compress.</summary>
    public static void Write(Stream stream, ReadOnlyMemory<byte> bytes, RunContext run)
    {
        var blocks = new byte[(bytes.Length + MaxContent - 1) / MaxContent][];
        run.For(blocks.Length, block =>
        {
            var rest = bytes.Span[(block * MaxContent)..];
            blocks[block] = BlockOf(rest[..Math.Min(MaxContent, rest.Length)]);
        });
        Array.ForEach(blocks, block => stream.Write(block));
    }

    private static byte[] BlockOf(ReadOnlySpan<byte> content)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        writer.Write(Header);
        writer.Write((ushort)0);
        using (var deflate = new DeflateStream(writer.BaseStream, CompressionLevel.Optimal, leaveOpen: true))
        {
            deflate.Write(content);
        }

        writer.Write(Crc32.HashToUInt32(content));
        writer.Write(content.Length);
        var block = ((MemoryStream)writer.BaseStream).ToArray();
        BinaryPrimitives.WriteUInt16LittleEndian(block.AsSpan(Header.Length), (ushort)(block.Length - 1));
        return block;
    }
}
