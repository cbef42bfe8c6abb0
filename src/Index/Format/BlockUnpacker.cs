using System.Buffers.Binary;
using Bwtbin.Index.Memory;
using ZstdSharp;

namespace Bwtbin.Index.Format;

/// <summary>Unpacks single blocks of a <see cref="BlockWriter"/>. Each thread needs its own.</summary>
internal sealed class BlockUnpacker : IDisposable
{
    private readonly Decompressor decompressor = new();
    private byte[] buffer = [];

    /// <summary>The frame of the block that starts at an offset, which moves on to the next.</summary>
    public static Region<byte> FrameAt(Stored<byte> blocks, ref long offset)
    {
        var size = BinaryPrimitives.ReadInt32LittleEndian(blocks.Items.Slice(offset, sizeof(int)).Span);
        offset += sizeof(int) + size;
        return blocks.Items.Slice(offset - size, size);
    }

    /// <summary>Its content, which holds until the next call.</summary>
    public Memory<byte> Unpack(Region<byte> frame)
    {
        var length = checked((int)Decompressor.GetDecompressedSize(frame.Span));
        if (buffer.Length < length)
        {
            buffer = new byte[2 * length];
        }

        return buffer.AsMemory(0, decompressor.Unwrap(frame.Span, buffer.AsSpan()));
    }

    public void Dispose() => decompressor.Dispose();
}
