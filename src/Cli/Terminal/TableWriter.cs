using System.Buffers;
using System.IO.Hashing;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// Buffered, tab-separated text, to a file that appears when it is committed or else to standard output.
/// </summary>
internal sealed class TableWriter(Stream stream, PendingFile? file = null, bool isShown = false) : IDisposable
{
    private const int BufferSize = 1 << 16;

    private readonly byte[] buffer = new byte[BufferSize];
    private readonly XxHash3 hash = new();
    private int used;

    public TableWriter(PendingFile? file, bool isShown = false)
        : this(file?.Stream ?? Console.OpenStandardOutput(), file, isShown) { }

    /// <summary>Where there is a path for it, standard output is checked for late errors as a file is.</summary>
    public static TableWriter ToStandardOutput() =>
        new(
            FilePaths.IsWrittenThrough("/dev/stdout") ? new PendingFile("/dev/stdout", Signals.Interruption) : null,
            isShown: true
        );

    public void Line(string text) => Line(Encoding.UTF8.GetBytes(text));

    public void Line(ReadOnlySpan<byte> text)
    {
        Write(text);
        Write("\n"u8);
    }

    public void Fasta(ReadOnlySpan<byte> header, ReadOnlySpan<byte> letters)
    {
        Write(">"u8);
        Line(header);
        Line(letters);
    }

    public void Row(params IEnumerable<object> cells) => Line(string.Join('\t', cells));

    /// <summary>
    /// Writes a line for each read: its name, and then whatever <paramref name="addCells"/> adds, on any thread. Names
    /// must stay as they are, so one that a spreadsheet would not take for text gets a warning.
    /// </summary>
    public void RowsOfReads(ReadIndex index, Invocation call, Action<int, ReadRow> addCells)
    {
        var (risky, example, gate) = (0, (Read: int.MaxValue, Name: ""), new Lock());
        index.WriteRowsOfReads(Format, Write, call.Run);
        if (risky > 0)
        {
            call.Warn(
                $"{risky:N0} reads have names, such as {example.Name}, that a spreadsheet takes for a formula, or a "
                    + "CSV reader for an open quote. They are written unchanged, so read the table as text, "
                    + "without quoting."
            );
        }

        void Format(ReadOnlySpan<byte> name, int read, ArrayBufferWriter<byte> text)
        {
            if (name is [var first, ..] && !Text.MayStartCell((char)first))
            {
                lock (gate)
                {
                    risky++;
                    example = read < example.Read ? (read, Text.Flat(Encoding.UTF8.GetString(name))) : example;
                }
            }

            var row = new ReadRow(text);
            row.Write(name);
            addCells(read, row);
            row.Write("\n"u8);
        }
    }

    public void Write(string text) => Write(Encoding.UTF8.GetBytes(text));

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (bytes.Length > buffer.Length - used)
        {
            var space = buffer.Length - used;
            Write(bytes[..space]);
            Flush();
            bytes = bytes[space..];
        }

        bytes.CopyTo(buffer.AsSpan(used));
        used += bytes.Length;
    }

    public void Flush()
    {
        if (isShown)
        {
            StatusLine.Clear();
        }

        stream.Write(buffer, 0, used);
        hash.Append(buffer.AsSpan(0, used));
        used = 0;
    }

    /// <summary>Writes what is left, and returns the checksum of all that has been written.</summary>
    public ulong Checksum()
    {
        Flush();
        return hash.GetCurrentHashAsUInt64();
    }

    public void Commit()
    {
        Flush();
        file?.Commit();
    }

    public void Dispose() => file?.Dispose();
}
