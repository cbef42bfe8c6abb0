using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>
/// The memory that each stage of the binner needs for an index, from its summary alone. Whatever else grows with the
/// data goes to disk.
/// </summary>
internal static class BinnerNeeds
{
    /// <summary>The most genome that is assembled as one batch, which bounds a thread's memory.</summary>
    public const int MaxBatchLength = 16_000_000;

    // Less would make the batches of walks too sparse, and the sorted runs of matches too many.
    private const int RowsPerScanWorkByte = 20;
    private const int RowsPerLayoutWorkByte = 40;

    // The layout of the reads. The matches that it is made from take a buffer budget.
    private const int LayoutBytesPerRead = 24;

    // The bundles, segments and links depend on the depths.
    // These allow for reads that overlap nothing, each of which is then a segment.
    private const int GraphBytesPerRead = 130;
    private const int SavedGraphBytesPerRead = 60;
    private const int SegmentBytesPerRead = 150;
    private const int BytesPerSeed = 3500;
    private const int BytesPerSeedAndSample = 20;

    // A long read's parts, best overlaps and place, and its links, which grow with its length.
    private const int BytesPerLongRead = 600;
    private const double BytesPerLongBase = 0.1;

    // The search for adapters, or a wave of unitigs before and after its consensus; and a thread's tile of those.
    private const long LongLayoutBytes = 32 * MemoryNeed.Mebibyte;
    private const long TileBytes = 12 * MemoryNeed.Mebibyte;
    private const int BytesPerUnitigBase = 4;

    // The last two stages keep on the heap what no summary can foresee, so that gets half of what a cap leaves over.
    private const double HeapShareOfGraph = 0.5;

    // Where most reads overlap, either stage takes only this.
    private const int UsualBytesPerRead = 48;

    // A draft contig's first read and its stretch, beside its packed bases with their mask.
    private const int BytesPerDraft = 20;

    // The drafts of an ordinary sample, with its rare species and poor reads, hold about one base for this many.
    private const int UsualDepthOfDrafts = 6;

    // While a bin is assembled: its contigs and their successors, with the table of their k-mers; and their reads.
    private const int AssemblyBytesPerBase = 10;
    private const int AssemblyBytesPerRead = 48;

    // A bin lies at least this deep, and its contigs are kept at a byte a base.
    private const int MinDepthOfContigs = 3;

    // A few noisy reads need a denser sample than a byte a base holds.
    private const long MinKmerDirectoryBytes = 32 * MemoryNeed.Mebibyte;

    // The linear algebra's code and matrices, the index of the marker families, and the map of the report.
    private static readonly MemoryNeed Description = new(
        Heap: 32 * MemoryNeed.Mebibyte,
        Native: 16 * MemoryNeed.Mebibyte
    );

    /// <summary>The largest stage of the default binner.</summary>
    public static MemoryAmount OfGraphBinner(IndexSummary index) =>
        MemoryAmount.Largest(Scan(index).Amount, Layout(index).Amount, Bins(index).Amount, Links(index).Amount);

    /// <summary>Its first stage, which takes the anchors and the reads from the BWT.</summary>
    public static MemoryNeed Scan(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Native: Math.Max(
                KmerCounts.BytesFor(index.Rows) + BaseCollector.BytesFor(index.Pieces),
                PackedPieces.BytesFor(index.Pieces, index.Bases)
            ),
            Work: index.Rows / RowsPerScanWorkByte
        );

    /// <summary>Its second stage, which aligns the reads and lays them out, and no longer needs the BWT.</summary>
    public static MemoryNeed Layout(IndexSummary index) =>
        LongLayout(index)
        + new MemoryNeed(
            Heap: ReadCatalog.BytesFor(index) + ((long)GraphBytesPerRead * index.Reads) + LongLinkBytes(index),
            Native: CleanReadBytes(index) + ((long)(LayoutBytesPerRead + ReadLetters.BytesPerRead) * index.Reads),
            Work: index.Rows / RowsPerLayoutWorkByte
        )
        {
            Reserve = (GraphBytesPerRead - UsualBytesPerRead) * (long)index.Reads,
            HeapShare = HeapShareOfGraph,
        };

    /// <summary>What takes the place of both where the graph was saved. Under a small cap, it is built again.</summary>
    public static MemoryNeed SavedGraph(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: ((long)SavedGraphBytesPerRead * index.Reads) + LongLinkBytes(index),
            Native: ReadRecovery.BytesFor(index)
                + Qualities.BytesFor(index)
                + PlaceBytes(index)
                + DraftBytes(index.Reads, index.Bases)
        );

    /// <summary>Its last stage, which sorts the segments into bins and assembles those.</summary>
    /// <param name="index">The reads.</param>
    /// <param name="layout">Their drafts, once those are known. At worst, each read is one.</param>
    public static MemoryNeed Bins(IndexSummary index, ContigStore? layout = null)
    {
        // The shorter the reads, the deeper they must lie to make a seed.
        var seedsInReads = index.Bases / (double)Segment.MinSeedLength;
        var seeds = Math.Min(index.Reads, seedsInReads * Math.Min(1, seedsInReads / Math.Max(1, index.Reads)));
        var perSeed = BytesPerSeed + ((long)BytesPerSeedAndSample * index.Samples.Count);
        var unknownDrafts = layout is null ? DraftBytes(index.Reads, index.Bases) : 0;
        var drafts = layout is null ? 0 : DraftBytes(layout.Count, layout.Consensus.Positions);

        // Reads that overlap nothing make the most drafts, and leave nothing to assemble.
        var contigs = Math.Max(unknownDrafts, AssemblyBytes(index) + (unknownDrafts / MinDepthOfContigs));
        return Description
            + new MemoryNeed(
                Heap: ReadIndex.NeedToQuery(index).Heap
                    + ((long)SegmentBytesPerRead * index.Reads)
                    + (long)(seeds * perSeed)
                    + LongLinkBytes(index)
                    + contigs,
                Native: CleanReadBytes(index) + PlaceBytes(index) + drafts + StrainTableBytes(index)
            )
            {
                Reserve =
                    ((SegmentBytesPerRead - UsualBytesPerRead) * (long)index.Reads)
                    + (long)(seeds * perSeed / 2)
                    + (contigs - (unknownDrafts / UsualDepthOfDrafts)),
                HeapPerThread = Math.Min(TileBytes, BytesPerUnitigBase * LongBases(index)),
                HeapShare = HeapShareOfGraph,
            };
    }

    /// <summary>The most that the sampled k-mers of one species' contigs may take.</summary>
    public static long KmerDirectoryBytes(long length) => BytesPerUnitigBase * length;

    /// <summary>The most that the sampled k-mers of the long reads, or of their drafts, may take.</summary>
    public static long KmerDirectoryBytes(IndexSummary index) =>
        LongBases(index) + Math.Min(MinKmerDirectoryBytes, BytesPerUnitigBase * LongBases(index));

    /// <summary>The heap that the assembly of some genome takes, with its reads.</summary>
    public static long BytesToAssemble(long length, long reads) =>
        (AssemblyBytesPerBase * length) + (AssemblyBytesPerRead * reads);

    /// <summary>
    /// No more bins are assembled at once than fit in this, however many threads and how much memory.
    /// </summary>
    public static long AmpleForAssembly(IndexSummary index) =>
        BytesToAssemble(MaxBatchLength, reads: 0) + (index.Bases / MinDepthOfContigs);

    /// <summary>All stages at once, for a pipeline that keeps the BWT throughout.</summary>
    public static MemoryNeed AtOnce(IndexSummary index) =>
        Layout(index)
        + ReadIndex.NeedToQuery(index)
        + Description
        + new MemoryNeed(Heap: AssemblyBytes(index), Native: PlaceBytes(index) + DraftBytes(index.Reads, index.Bases));

    /// <summary>Aligning the reads with the finished contigs, for a BAM file.</summary>
    public static MemoryNeed Alignments(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: AssemblyBytes(index) + (UsualBytesPerRead * (long)index.Reads),
            Native: ReadRecovery.BytesFor(index) + Qualities.BytesFor(index) + PlaceBytes(index)
        )
        + Description;

    /// <summary>
    /// What follows the last stage: the reads have left memory, and the BWT gives the contigs' links.
    /// </summary>
    public static MemoryNeed Links(IndexSummary index) =>
        Bins(index) with
        {
            Native = Description.Native,
            Mapped = ReadIndex.NeedToQuery(index).Mapped,
        };

    /// <summary>
    /// The finished contigs with their reads' places, and the largest batch. Its reads take what the segments'
    /// evidence has left.
    /// </summary>
    private static long AssemblyBytes(IndexSummary index)
    {
        var contigs = index.Bases / MinDepthOfContigs;
        return BytesToAssemble(Math.Min(MaxBatchLength, contigs), reads: 0)
            + (contigs / MinDepthOfContigs)
            + ((long)ContigStore.BytesPerRead * index.Reads);
    }

    /// <summary>The k-mers of a species' long reads, or of its deepest strain's contigs.</summary>
    private static long StrainTableBytes(IndexSummary index) =>
        Math.Max(
            KmerDirectoryBytes(index),
            KmerDirectoryBytes(Math.Min(MaxBatchLength, (long)(index.Bases / Tuning.Strains.MinDepthOfSpecies)))
        );

    private static long PlaceBytes(IndexSummary index) =>
        (long)(ReadLetters.BytesPerRead + ContigStore.BytesPerRead) * index.Reads;

    private static long DraftBytes(long drafts, long bases) =>
        PackedPieces.BytesFor(drafts, bases) + BitVector.BytesFor(bases) + (BytesPerDraft * drafts);

    private static long CleanReadBytes(IndexSummary index) =>
        PackedPieces.BytesFor(index.Pieces, index.Bases)
        + BitVector.BytesFor(PositionsOf(index))
        + Qualities.BytesFor(index);

    // Each piece starts a byte.
    private static long PositionsOf(IndexSummary index) =>
        index.Bases + ((PackedPieces.BasesPerByte - 1L) * index.Pieces);

    /// <summary>The table of k-mers, beside the drafts of the long reads and then of all reads.</summary>
    private static MemoryNeed LongLayout(IndexSummary index)
    {
        var bases = LongBases(index);
        var unitig = BytesPerUnitigBase * Math.Min(MaxBatchLength, bases / MinDepthOfContigs);
        return bases == 0
            ? default
            : new MemoryNeed(
                Heap: Math.Min(LongLayoutBytes, 2 * BytesPerUnitigBase * bases) + unitig,
                Native: KmerDirectoryBytes(index)
                    + PlaceBytes(index)
                    + (sizeof(int) * (long)index.Reads)
                    + PackedPieces.BytesFor(index.Reads, index.Bases + bases)
            )
            {
                HeapPerThread = Math.Min(TileBytes, BytesPerUnitigBase * bases),
            };
    }

    /// <summary>The bases that may lie in long reads.</summary>
    private static long LongBases(IndexSummary index) =>
        ReadKind.IsLong(index.LongestRead)
            ? index.Bases - (2L * index.Pairs * Math.Min(index.ShortestRead, ReadKind.LongRead / 2))
            : 0;

    private static long LongLinkBytes(IndexSummary index) =>
        (BytesPerLongRead * Math.Min(index.Reads, LongBases(index) / ReadKind.LongRead))
        + (long)(BytesPerLongBase * LongBases(index));
}
