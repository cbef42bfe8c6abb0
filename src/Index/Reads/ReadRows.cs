using System.Buffers;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Reads;

/// <summary>Makes a table with a row for each read. A thread takes a block of headers at a time.</summary>
internal static class ReadRows
{
    // One thread writes the rows out, and cannot keep up with more.
    private const int MaxBlocksAtOnce = 8;

    public static void Write(
        Stored<byte> headers,
        Action<ReadOnlySpan<byte>, int, ArrayBufferWriter<byte>> format,
        Action<ReadOnlySpan<byte>> write,
        RunContext run
    )
    {
        using var scope = new DisposalScope();
        var wave = new Block[Math.Min(MaxBlocksAtOnce, run.Threads)];
        var (offset, read) = (0L, 0);
        while (offset < headers.Length)
        {
            var count = 0;
            for (; count < wave.Length && offset < headers.Length; count++)
            {
                (wave[count] ??= scope.Add(new Block())).Frame = BlockUnpacker.FrameAt(headers, ref offset);
            }

            run.For(count, block => wave[block].Unpack());
            headers.EvictBefore(offset);
            foreach (var block in wave.AsSpan(0, count))
            {
                (block.FirstRead, read) = (read, read + block.Reads);
            }

            run.For(count, block => wave[block].Format(format));
            foreach (var block in wave.AsSpan(0, count))
            {
                write(block.Rows.WrittenSpan);
            }
        }
    }

    private sealed class Block : IDisposable
    {
        private readonly BlockUnpacker unpacker = new();
        private Memory<byte> lines;

        public Region<byte> Frame { get; set; }

        public int FirstRead { get; set; }

        public int Reads { get; private set; }

        public ArrayBufferWriter<byte> Rows { get; } = new();

        public void Unpack()
        {
            lines = unpacker.Unpack(Frame);
            Reads = lines.Span.Count((byte)'\n');
        }

        public void Format(Action<ReadOnlySpan<byte>, int, ArrayBufferWriter<byte>> format)
        {
            Rows.ResetWrittenCount();
            var rest = lines.Span;
            for (var read = FirstRead; !rest.IsEmpty; read++)
            {
                // Most headers are only a name, and take one search.
                var name = Header.NameOf(rest);
                format(name, read, Rows);
                rest = rest[name.Length..];
                rest = rest[(rest[0] == '\n' ? 1 : 1 + rest.IndexOf((byte)'\n'))..];
            }
        }

        public void Dispose() => unpacker.Dispose();
    }
}
