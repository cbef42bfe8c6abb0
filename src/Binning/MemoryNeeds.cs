using Bwtbin.Binning.Components;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Contigs;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning;

/// <summary>
/// The memory that each job needs for an index, from its summary alone. Whatever else grows with the data goes to disk.
/// </summary>
internal static class MemoryNeeds
{
    // A partition's labels and sizes, and the table that numbers it.
    private const int PartitionBytesPerRead = 12;

    // The union-find, and the components that one k-mer may touch.
    private const int CappedBytesPerRead = 22;

    // Capped components hold the read of every marked row in turn, which takes a few dozen inversions at worst.
    private const int RowsPerCappedWorkByte = 2;

    // Each batch of overlaps takes an inversion, and those of short reads then take about three.
    private const int RowsPerOverlapWorkByte = 8;

    // Less would make the batches of walks too sparse, and the sorted runs of matches too many.
    private const int RowsPerScanWorkByte = 20;
    private const int RowsPerLayoutWorkByte = 40;

    // An edge in memory and in its file, and the union-find.
    private const int ForestBytesPerEdge = 12;
    private const int ForestBytesPerRead = ForestBytesPerEdge + sizeof(int);

    // The highest count.
    private const int FilterBytesPerPiece = sizeof(long);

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

    public static MemoryNeed Spectrum(IndexSummary index) =>
        ReadIndex.NeedToQuery(index) + new MemoryNeed(Native: KmerCounts.BytesFor(index.Rows));

    /// <summary>It allows for making the index of the reads kept.</summary>
    public static MemoryNeed Filter(IndexSummary index) =>
        IndexBuilder.NeedToSelect(index) + new MemoryNeed(Native: (long)FilterBytesPerPiece * index.Pieces);

    public static MemoryNeed Components(IndexSummary index, bool isCapped = false, MarkingScheme marking = default) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: (long)index.Reads * (PartitionBytesPerRead + (isCapped ? CappedBytesPerRead : 0)),
            Native: RankBitVector.BytesFor(index.Rows)
                + (sizeof(int) * ((long)index.Reads + index.Pieces))
                + (isCapped || marking == MarkingScheme.Submaximal ? BitVector.BytesFor(index.Rows) : 0),
            Work: isCapped ? index.Rows / RowsPerCappedWorkByte : 0
        )
        {
            KeepsMapped = marking == MarkingScheme.Submaximal,
        };

    /// <summary>With or without a forest.</summary>
    public static MemoryNeed Sweep(IndexSummary index, bool withTruth = false) =>
        Components(index)
        + (withTruth ? LabelTable.NeedFor(index) : default)
        + new MemoryNeed(
            Heap: (long)ForestBytesPerRead * index.Reads,
            Native: sizeof(int) * (long)index.Reads,
            Work: index.Rows / RowsPerOverlapWorkByte
        );

    /// <summary>The largest stage of the default binner.</summary>
    public static MemoryAmount OfGraphBinner(IndexSummary index) =>
        MemoryAmount.Largest(Scan(index).Amount, Layout(index).Amount, Bins(index).Amount);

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
            Native: ReadRecovery.BytesFor(index) + PlaceBytes(index) + DraftBytes(index.Reads, index.Bases)
        );

    /// <summary>Its last stage, which sorts the segments into bins and assembles those.</summary>
    /// <param name="index">The reads.</param>
    /// <param name="layout">Their drafts, once those are known. At worst, each read is one.</param>
    public static MemoryNeed Bins(IndexSummary index, Layout? layout = null)
    {
        // The shorter the reads, the deeper they must lie to make a seed.
        var seedsInReads = index.Bases / (double)Seeds.MinLength;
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
                Native: CleanReadBytes(index) + PlaceBytes(index) + drafts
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
        BytesToAssemble(DraftBatches.MaxLength, reads: 0) + (index.Bases / MinDepthOfContigs);

    public static MemoryNeed KMeans(IndexSummary index, KMeansOptions options)
    {
        var vectorBytes =
            (long)index.Reads / options.MinSize * new CanonicalKmers(options.CompositionK).Count * sizeof(float);
        return Layout(index)
            + ReadIndex.NeedToQuery(index)
            + new MemoryNeed(Native: KmerCounts.BytesFor(index.Rows) + RankBitVector.BytesFor(index.Rows))
            + Description
            + new MemoryNeed(
                Heap: AssemblyBytes(index),
                Native: PlaceBytes(index) + DraftBytes(index.Reads, index.Bases)
            )
            + new MemoryNeed(Heap: 2 * vectorBytes, Work: index.Rows / RowsPerCappedWorkByte);
    }

    /// <summary>
    /// The finished contigs, and the largest batch. Its reads take what the segments' evidence has left.
    /// </summary>
    private static long AssemblyBytes(IndexSummary index)
    {
        var contigs = index.Bases / MinDepthOfContigs;
        return BytesToAssemble(Math.Min(DraftBatches.MaxLength, contigs), reads: 0) + (contigs / MinDepthOfContigs);
    }

    private static long PlaceBytes(IndexSummary index) =>
        (long)(ReadLetters.BytesPerRead + Consensus.Layout.BytesPerRead) * index.Reads;

    private static long DraftBytes(long drafts, long bases) =>
        PackedPieces.BytesFor(drafts, bases) + BitVector.BytesFor(bases) + (BytesPerDraft * drafts);

    private static long CleanReadBytes(IndexSummary index) =>
        PackedPieces.BytesFor(index.Pieces, index.Bases) + BitVector.BytesFor(PositionsOf(index));

    // Each piece starts a byte.
    private static long PositionsOf(IndexSummary index) =>
        index.Bases + ((PackedPieces.BasesPerByte - 1L) * index.Pieces);

    /// <summary>The table of k-mers, beside the drafts of the long reads and then of all reads.</summary>
    private static MemoryNeed LongLayout(IndexSummary index)
    {
        var bases = LongBases(index);
        var unitig = BytesPerUnitigBase * Math.Min(DraftBatches.MaxLength, bases / MinDepthOfContigs);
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
