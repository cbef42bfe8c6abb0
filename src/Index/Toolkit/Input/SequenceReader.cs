using System.Text;
using Bwtbin.Index.Execution;

namespace Bwtbin.Index.Input;

/// <summary>
/// The records of one FASTA, FASTQ or BAM file. With more than one thread, the next batch is unpacked and parsed while
/// this one is used.
/// </summary>
internal sealed class SequenceReader(string path, IRecordParser parser, RunContext run, bool keepsQualities = false)
    : IDisposable
{
    private const long UsualWindowBytes = 9 * MemoryNeed.Mebibyte;

    private Task<RecordBatch>? ahead;
    private RecordBatch? batch;
    private int current;

    public SequenceReader(string path, LetterSet allowed, RunContext run, bool keepsQualities = false)
        : this(path, ParserOf(InputFile.OpenUnpacked(path), path, allowed, keepsQualities), run, keepsQualities) { }

    public string Name => InputFile.NameOf(path);

    /// <summary>Whether the current record has qualities, and they were asked for.</summary>
    public bool HasQualities => keepsQualities && parser.HasQualities && Qualities.Length == Letters.Length;

    /// <summary>Whether the file itself says which reads are mates, through <see cref="StartsPair"/>.</summary>
    public bool MarksPairs => parser.MarksPairs;

    public bool StartsPair => batch!.StartsPair(current);

    /// <summary>What the user should know about the file, once it is read.</summary>
    public IEnumerable<string> Warnings => parser.Warnings;

    /// <summary>The same, of the mates that the file marks.</summary>
    public string? PairingWarning => parser.PairingWarning;

    /// <summary>The sample that the file itself gives the current record, if any.</summary>
    public string? Sample => batch!.SampleOf(current);

    /// <summary>The records read so far.</summary>
    public long Count { get; private set; }

    /// <summary>The current header line, without its mark.</summary>
    public ReadOnlySpan<byte> Header => batch!.Header(current);

    /// <summary>The first word of the header, or else the record's number.</summary>
    public string RecordName =>
        Input.Header.NameOf(Header.TrimStart(" \t"u8)) is { IsEmpty: false } word
            ? Encoding.UTF8.GetString(word)
            : $"record_{Count}";

    public ReadOnlySpan<byte> Letters => batch!.Letters(current);

    public ReadOnlySpan<byte> Qualities => batch!.Qualities(current);

    /// <summary>
    /// The heap for a file of reads of at most some length: two batches, and the window that xz has by default.
    /// </summary>
    public static long BytesFor(int longest) => (2 * RecordBatch.BytesFor(longest)) + UsualWindowBytes;

    /// <summary>The refusal of files that hold no record among them.</summary>
    public static InvalidInputException AllEmpty(IReadOnlyList<string> paths) =>
        new(
            $"{InputFile.NameOf(paths[0])} is empty{(paths.Count > 1 ? ", and so are the other files" : "")}. "
                + "Give a FASTA or FASTQ file with at least one record."
        );

    public bool MoveNext()
    {
        if (batch is null || ++current >= batch.Count)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            batch?.Dispose();
            batch = null;
            current = 0;
            batch = ahead is null ? ReadBatch() : ahead.GetAwaiter().GetResult();
            ahead = run.Threads > 1 && batch.Count > 0 ? run.Beside(this, ReadBatch) : null;
        }

        Count += batch.Count > 0 ? 1 : 0;
        return batch.Count > 0;
    }

    /// <summary>The header after the current one, unless that is the last.</summary>
    public bool TryPeekHeader(out ReadOnlySpan<byte> header)
    {
        if (current + 1 < batch!.Count)
        {
            header = batch.Header(current + 1);
            return true;
        }

        ahead ??= Task.FromResult(ReadBatch());
        var next = ahead.GetAwaiter().GetResult();
        header = next.Count > 0 ? next.Header(0) : [];
        return next.Count > 0;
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

    /// <summary>The parser that some content needs, which takes that over.</summary>
    public static IRecordParser ParserOf(PeekedStream content, string path, LetterSet allowed, bool keepsQualities) =>
        content.Peek(BamParser.Magic.Length).StartsWith(BamParser.Magic)
            ? new BamParser(content, InputFile.NameOf(path), keepsQualities)
            : new FastxParser(InputFile.LinesOf(content, path), allowed, keepsQualities);

    private RecordBatch ReadBatch()
    {
        var next = new RecordBatch();
        parser.Fill(next);
        return next;
    }
}
