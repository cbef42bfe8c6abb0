using Bwtbin.Index.Execution;

namespace Bwtbin.Index.Input;

/// <summary>
/// The records of one file. With more than one thread, the next batch is unpacked and parsed while this one is used.
/// </summary>
internal sealed class SequenceReader(string path, LetterSet allowed, RunContext run, bool keepsQualities = false)
    : IDisposable
{
    private const long UsualWindowBytes = 9 * MemoryNeed.Mebibyte;

    private readonly SequenceParser parser = new(path, allowed, keepsQualities);
    private Task<RecordBatch?>? ahead;
    private RecordBatch? batch;
    private int current;

    public string Name => InputFile.NameOf(path);

    public bool HasQualities => parser.HasQualities;

    /// <summary>The records read so far.</summary>
    public long Count { get; private set; }

    /// <summary>The current header line, without its mark.</summary>
    public ReadOnlySpan<byte> Header => batch!.Header(current);

    public ReadOnlySpan<byte> Letters => batch!.Letters(current);

    public ReadOnlySpan<byte> Qualities => batch!.Qualities(current);

    /// <summary>
    /// The heap for a file of reads of at most some length: two batches, and the window that xz has by default.
    /// </summary>
    public static long BytesFor(int longest) => (2 * RecordBatch.BytesFor(longest)) + UsualWindowBytes;

    public bool MoveNext()
    {
        if (batch is null || ++current == batch.Count)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            batch?.Dispose();
            batch = null;
            current = 0;
            batch = ahead is null ? parser.ReadBatch() : ahead.GetAwaiter().GetResult();
            if (batch is null)
            {
                return false;
            }

            ahead = run.Threads > 1 ? Task.Run(parser.ReadBatch) : null;
        }

        Count++;
        return true;
    }

    public void Dispose()
    {
        batch?.Dispose();
        if (ahead is { IsCompleted: false })
        {
            // The parser may be waiting on a pipe, and an error must not wait with it.
            _ = ahead.ContinueWith(_ => parser.Dispose(), TaskScheduler.Default);
        }
        else
        {
            parser.Dispose();
        }
    }
}
