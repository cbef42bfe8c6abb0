using System.Buffers;
using System.Text;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Input;
using Bwtbin.Index.Locating;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Storage;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index;

/// <summary>
/// A bidirectional BWT of reads with their names, mates and samples, in about one byte for each base.
/// Reads are numbered from 0 in input order. Any number of threads may query it at once.
/// </summary>
public sealed class ReadIndex : IDisposable
{
    // With this much work area, an inversion takes some twenty batches.
    private const int RowsPerWorkByte = 24;

    // A string with more than one row in this many takes longer to walk alone than all take twice over in a batch.
    private const int RowsPerLongString = 24;

    private readonly DisposalScope scope;
    private readonly SectionSet sections;
    private readonly Lazy<ReadCatalog> catalog;
    private Lazy<IWaveletTree> tree;
    private bool hasNotedPaging;
    private bool isDisposed;

    internal ReadIndex(SectionSet sections, DisposalScope memory)
    {
        this.sections = sections;
        Summary = IndexSummary.Decode(sections.Get<byte>(SectionName.Summary).Span) with
        {
            SampleOfReads = sections.Kind == FileKind.PlainIndex ? null : new(LoadSamples),
            HasQualities = sections.All.Any(section => section.Name == SectionName.Qualities),
        };
        sections.Evict();
        Bwt = new BidirectionalBwt(this);
        tree = new(() => LoadTree(new RunContext()));
        catalog = new(LoadCatalog);
        scope = memory.Transfer();
    }

    /// <summary>The newest format that this release writes and reads.</summary>
    public static int FormatVersion => FileKind.Index.Version;

    /// <summary>The format of this index: the oldest that can hold it.</summary>
    public int Format => sections.Kind.Version;

    /// <summary>Counts and samples.</summary>
    public IndexSummary Summary { get; }

    /// <summary>Pattern searches.</summary>
    public BidirectionalBwt Bwt { get; }

    /// <summary>A hash of the whole content, which ties files derived from the index to it.</summary>
    public ulong Checksum => sections.Checksum;

    /// <summary>
    /// A hash of the reads' names, lengths, mates and totals of each base, whatever the layout and the samples.
    /// </summary>
    public ulong ReadsChecksum
    {
        get
        {
            var ofReads = sections.All.Where(section =>
                section.Name is SectionName.Headers or SectionName.Lengths or SectionName.Pairs or SectionName.Gaps
            );
            var totals = Enumerable.Range(0, Dna.Size).Select(code => (ulong)Summary.Symbols[code]);
            return totals
                .Concat(ofReads.Select(section => section.Checksum))
                .Aggregate((hash, part) => SplitMix.Mix(hash) + part);
        }
    }

    internal IWaveletTree Tree => isDisposed ? throw new ObjectDisposedException(nameof(ReadIndex)) : tree.Value;

    internal ReadCatalog Catalog => catalog.Value;

    internal SectionSet Sections => isDisposed ? throw new ObjectDisposedException(nameof(ReadIndex)) : sections;

    /// <summary>Maps an index file. Each part is checked against its checksum when it is first needed.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is missing, damaged, not an index, or from a newer release.
    /// </exception>
    public static ReadIndex Open(string path)
    {
        using var memory = new DisposalScope();
        return new ReadIndex(SectionFile.Map(path, FileKind.Index, memory), memory);
    }

    /// <summary>Whether a file starts as an index does. A pipe is not read, and is not one.</summary>
    public static bool IsIndexFile(string path) => SectionFile.Is(path, FileKind.Index);

    /// <summary>Writes the bytes of the index's file.</summary>
    public void WriteTo(Stream stream) => SectionFile.Write(Sections, stream);

    /// <summary>Writes the index. A file that exists is replaced only once its successor is complete.</summary>
    public void Save(string path, CancellationToken cancellation = default) =>
        SectionFile.Save(Sections, path, cancellation);

    /// <summary>Each read's header up to its first white space, as UTF-8.</summary>
    public IEnumerable<string> ReadNames()
    {
        using var headers = OpenHeaders();
        for (var read = 0; read < Summary.Reads; read++)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            yield return Encoding.UTF8.GetString(Header.NameOf(headers.ReadLine()));
        }
    }

    /// <summary>Hands over the same names as the bytes that they were, each with its read's number.</summary>
    public void VisitReadNames(ReadOnlySpanAction<byte, int> visit)
    {
        using var headers = OpenHeaders();
        for (var read = 0; read < Summary.Reads; read++)
        {
            visit(Header.NameOf(headers.ReadLine()), read);
        }
    }

    /// <summary>Writes a row of text for each read, on all threads.</summary>
    /// <param name="format">Adds the row of a read, given its name and its number. It is called on any thread.</param>
    /// <param name="write">Takes the text of many rows, in input order, on the calling thread.</param>
    /// <param name="run">How to run.</param>
    public void WriteRowsOfReads(
        Action<ReadOnlySpan<byte>, int, ArrayBufferWriter<byte>> format,
        Action<ReadOnlySpan<byte>> write,
        RunContext run
    ) => ReadRows.Write(Sections.Find<byte>(SectionName.Headers), format, write, run);

    /// <summary>Every place where a pattern or its reverse complement lies, by read and offset.</summary>
    public IReadOnlyList<Occurrence> Locate(ReadOnlySpan<char> pattern, RunContext? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(pattern.Length);
        var (rows, length) = (Bwt.Find(pattern), pattern.Length);
        using var locator = new RowLocator(this, run ?? new());
        return
        [
            .. locator
                .Locate([.. Enumerable.Range(0, checked((int)rows.Size)).Select(row => rows.Start + row)])
                .Select(suffix => Occurrence.Of(suffix, length, Catalog))
                .OrderBy(place => (place.Read, place.Offset, place.IsReversed))
                .DistinctBy(place => (place.Read, place.Offset)),
        ];
    }

    /// <summary>The mate of a read, or null if it has none.</summary>
    public int? MateOf(int read)
    {
        var mate = Catalog.MateOf(Checked(read));
        return mate != read ? mate : null;
    }

    /// <summary>A read's letters, in capitals and with T for U, in time proportional to its length.</summary>
    public string RecoverRead(int read) => Encoding.ASCII.GetString(ReadRecovery.One(this, Checked(read)));

    /// <summary>
    /// Visits every right-maximal string of at most <paramref name="maxDepth"/> bases, and
    /// returns the threads' visitors.
    /// </summary>
    public IReadOnlyList<TVisitor> Traverse<TVisitor>(Func<TVisitor> newVisitor, int maxDepth, RunContext run)
        where TVisitor : struct, ISuffixLinkVisitor
    {
        var traversal = new SuffixLinkTraversal<TVisitor>(newVisitor, maxDepth, run);
        Tree.Accept(traversal);
        return traversal.Visitors;
    }

    /// <summary>Checks every checksum and count, and recovers every read from both strands.</summary>
    /// <exception cref="InvalidInputException">The index is damaged.</exception>
    public void Verify(RunContext run) => IndexVerifier.Verify(this, StartStage(IndexVerifier.NeedFor(Summary), run));

    /// <summary>Releases the memory or the mapping. No query may be running.</summary>
    public void Dispose()
    {
        isDisposed = true;
        scope.Dispose();
    }

    /// <summary>Maps an index that has been written but not yet committed, under the path that it is to have.</summary>
    internal static ReadIndex Open(PendingFile file, string path)
    {
        using var memory = new DisposalScope();
        return new ReadIndex(SectionFile.Map((FileStream)file.Stream, path, FileKind.Index, memory), memory);
    }

    /// <summary>What any traversal or inversion of an index needs.</summary>
    internal static MemoryNeed NeedToQuery(IndexSummary index) =>
        new(Heap: ReadCatalog.BytesFor(index), Work: index.Rows / RowsPerWorkByte, Mapped: TreeBytes(index))
        {
            // Each base of the longest read is a step, and each step a scan.
            KeepsMapped = index.LongestRead > IndexBuilder.LongestShortPiece,
        };

    /// <summary>
    /// Keeps no more of the tree resident than a run's budget allows, from now on. No query may be running.
    /// </summary>
    internal void Confine(RunContext run)
    {
        if (tree.IsValueCreated)
        {
            tree.Value.Evict();
        }

        tree = new(() => LoadTree(run));
    }

    /// <summary>Gives a stage that works on this index its share of the cap, and keeps the tree within that.</summary>
    internal RunContext StartStage(MemoryNeed need, RunContext run)
    {
        var stage = run.ForStage(need);
        if (ReferenceEquals(stage, run))
        {
            return run;
        }

        Confine(stage);
        if (stage.Memory.Mapped < need.Mapped && !hasNotedPaging)
        {
            hasNotedPaging = true;
            run.Notes?.Report(
                "the index does not stay in memory under this cap, which is slow. "
                    + $"It would with {need.Amount.Mebibytes}M."
            );
        }

        return stage;
    }

    /// <summary>
    /// An inversion for a visitor that needs each row's string, but neither their order nor their suffixes' lengths.
    /// Strings that are too long and few to make a batch are then walked in parts.
    /// </summary>
    internal void VisitRows(Strands strands, WalkVisitor visit, RunContext run)
    {
        if (
            Summary.LongestRead > Math.Max(IndexBuilder.LongestShortPiece, Summary.Rows / RowsPerLongString)
            && Summary.Symbols.Strings < Walk.MaxLanes
        )
        {
            new SuffixSamples(Tree, run).VisitRows(strands, visit, run);
        }
        else
        {
            Invert(strands, visit, run);
        }
    }

    internal void Invert(Strands strands, WalkVisitor visit, RunContext run) =>
        Tree.Accept(new Inversion(strands, visit, run));

    internal BlockReader OpenHeaders() => OpenBlocks(SectionName.Headers);

    internal BlockReader OpenBlocks(string section) => new(Sections.Find<byte>(section));

    private static long TreeBytes(IndexSummary index) =>
        index.Layout == IndexLayout.Compact ? HuffmanTree.BytesFor(index.Symbols) : MultiaryTree.BytesFor(index.Rows);

    private int Checked(int read) =>
        (uint)read < Summary.Reads
            ? read
            : throw new ArgumentOutOfRangeException(nameof(read), read, "The index has no such read.");

    private IWaveletTree LoadTree(RunContext run)
    {
        IWaveletTree stored =
            Summary.Layout == IndexLayout.Compact
                ? HuffmanTree.Load(Sections, Summary.Symbols)
                : MultiaryTree.Load(Sections, Summary.Symbols);
        if (TreeBytes(Summary) <= run.Memory.Mapped)
        {
            return stored;
        }

        // Only the fast layout reads one place for a query.
        // Its copy is also written in huge pages, which map in one fault each.
        var copy = SuperblockWriter.Copy(stored, TreeHome.Disk, scope, run);
        return new PagedTree(copy, run.Memory.Mapped, run.Threads);
    }

    private int[] LoadSamples() => BlockReader.ReadAll<int>(Sections.Find<byte>(SectionName.Samples), Summary.Reads);

    private ReadCatalog LoadCatalog() =>
        new(
            BlockReader.ReadAll<int>(Sections.Find<byte>(SectionName.Lengths), Summary.Reads),
            BlockReader.ReadAll<bool>(Sections.Find<byte>(SectionName.Pairs), Summary.Reads),
            BlockReader.ReadAll<Gap>(Sections.Find<byte>(SectionName.Gaps), Summary.Gaps),
            Summary.Pieces
        );
}
