using System.Buffers.Binary;
using Bwtbin.Index.Memory;
using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;
using ZstdSharp;

namespace Bwtbin.Index.Format;

/// <summary>
/// Compresses values or lines into blocks, each a 32-bit size and a zstd frame. No value spans two blocks.
/// </summary>
internal sealed class BlockWriter(long maxBytes, string tempFolder) : IDisposable
{
    private const int BlockBytes = 1 << 18;
    private const int FastestLevel = 1;

    private readonly ArrayPoolBufferWriter<byte> pending = new();
    private readonly Spool<byte> blocks = new(maxBytes, tempFolder);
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

    /// <summary>Writes some bytes as one value.</summary>
    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        bytes[..^1].CopyTo(pending.GetSpan(bytes.Length));
        pending.Advance(bytes.Length - 1);
        Write(bytes[^1]);
    }

    public void WriteLine(ReadOnlySpan<byte> line)
    {
        line.CopyTo(pending.GetSpan(line.Length));
        pending.Advance(line.Length);
        Write((byte)'\n');
    }

    public Stored<byte> Finish(DisposalScope scope)
    {
        Flush();
        return blocks.Finish(scope);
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
            using var buffer = SpanOwner<byte>.Allocate(
                sizeof(int) + Compressor.GetCompressBound(pending.WrittenCount)
            );
            var space = buffer.Span;
            var size = compressor.Wrap(pending.WrittenSpan, space[sizeof(int)..]);
            BinaryPrimitives.WriteInt32LittleEndian(space, size);
            blocks.AddRange(space[..(sizeof(int) + size)]);
            pending.Clear();
        }
    }
}
