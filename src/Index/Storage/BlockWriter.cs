using System.Buffers.Binary;
using Bwtbin.Index.Memory;
using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;
using ZstdSharp;

namespace Bwtbin.Index.Storage;

/// <summary>Compresses values or lines into blocks, each a 32-bit size and a zstd frame. No value spans two blocks.</summary>
internal sealed class BlockWriter : IDisposable
{
    private const int BlockBytes = 1 << 18;
    private const int FastestLevel = 1;

    private readonly ArrayPoolBufferWriter<byte> pending = new();
    private readonly NativeList<byte> blocks = new();
    private readonly Compressor compressor = new(FastestLevel);

    public void Write<T>(T value)
        where T : unmanaged
    {
        pending.Write(value);
        if (pending.WrittenCount >= BlockBytes)
        {
            Flush();
        }
    }

    public void WriteLine(ReadOnlySpan<byte> line)
    {
        line.CopyTo(pending.GetSpan(line.Length));
        pending.Advance(line.Length);
        Write((byte)'\n');
    }

    public Region<byte> Finish(Ownership owner)
    {
        Flush();
        var copy = owner.Allocate<byte>(blocks.Count);
        blocks.Items.CopyTo(copy);
        blocks.Dispose();
        return copy;
    }

    public void Dispose()
    {
        pending.Dispose();
        blocks.Dispose();
        compressor.Dispose();
    }

    private void Flush()
    {
        if (pending.WrittenCount > 0)
        {
            var room = blocks.Reserve(sizeof(int) + Compressor.GetCompressBound(pending.WrittenCount)).Span;
            var size = compressor.Wrap(pending.WrittenSpan, room[sizeof(int)..]);
            BinaryPrimitives.WriteInt32LittleEndian(room, size);
            blocks.Count += sizeof(int) + size;
            pending.Clear();
        }
    }
}
