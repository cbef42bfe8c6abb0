using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Format;

/// <summary>Reads what a <see cref="BlockWriter"/> wrote, one block at a time.</summary>
internal sealed class BlockReader(Stored<byte> blocks) : IDisposable
{
    private readonly BlockUnpacker unpacker = new();
    private Memory<byte> unread;
    private long next;

    public static T[] ReadAll<T>(Stored<byte> blocks, int count)
        where T : unmanaged
    {
        using var reader = new BlockReader(blocks);
        var values = new T[count];
        for (var rest = values.AsSpan(); !rest.IsEmpty;)
        {
            reader.Unpack();
            var block = MemoryMarshal.Cast<byte, T>(reader.unread.Span);
            block.CopyTo(rest);
            rest = rest[block.Length..];
        }

        return values;
    }

    public T Read<T>()
        where T : unmanaged
    {
        if (unread.IsEmpty)
        {
            Unpack();
        }

        var value = MemoryMarshal.Read<T>(unread.Span);
        unread = unread[Unsafe.SizeOf<T>()..];
        return value;
    }

    /// <summary>The next value of so many bytes, which holds until the next call.</summary>
    public ReadOnlySpan<byte> ReadBytes(int count)
    {
        if (unread.IsEmpty)
        {
            Unpack();
        }

        var bytes = unread.Span[..count];
        unread = unread[count..];
        return bytes;
    }

    /// <summary>The next line, which holds until the next call.</summary>
    public ReadOnlySpan<byte> ReadLine()
    {
        if (unread.IsEmpty)
        {
            Unpack();
        }

        var line = unread.Span[..unread.Span.IndexOf((byte)'\n')];
        unread = unread[(line.Length + 1)..];
        return line;
    }

    public void Dispose() => unpacker.Dispose();

    private void Unpack()
    {
        unread = unpacker.Unpack(BlockUnpacker.FrameAt(blocks, ref next));
        blocks.EvictBefore(next);
    }
}
