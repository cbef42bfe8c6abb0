using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Kmers;

/// <summary>The memory that each exact query needs for an index, from its summary alone.</summary>
internal static class QueryNeeds
{
    // A partition's labels and sizes, and the table that numbers it.
    private const int PartitionBytesPerRead = 12;

    // The union-find, and the components that one k-mer may touch.
    private const int CappedBytesPerRead = 22;

    // Capped components hold the read of every marked row in turn, which takes a few dozen inversions at worst.
    private const int RowsPerCappedWorkByte = 2;

    // Each batch of overlaps takes an inversion, and those of short reads then take about three.
    private const int RowsPerOverlapWorkByte = 8;

    // An edge in memory and in its file, and the union-find.
    private const int ForestBytesPerEdge = 12;
    private const int ForestBytesPerRead = ForestBytesPerEdge + sizeof(int);

    // The highest count.
    private const int FilterBytesPerPiece = sizeof(long);

    public static MemoryNeed Spectrum(IndexSummary index) =>
        ReadIndex.NeedToQuery(index) + new MemoryNeed(Native: KmerCounts.BytesFor(index.Rows));

    /// <summary>It allows for making the index of the reads kept.</summary>
    public static MemoryNeed Filter(IndexSummary index) =>
        IndexBuilder.NeedToSelect(index) + new MemoryNeed(Native: (long)FilterBytesPerPiece * index.Pieces);

    public static MemoryNeed Components(IndexSummary index, bool isCapped = false, bool isSubmaximal = false) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: (long)index.Reads * (PartitionBytesPerRead + (isCapped ? CappedBytesPerRead : 0)),
            Native: RankBitVector.BytesFor(index.Rows)
                + (sizeof(int) * ((long)index.Reads + index.Pieces))
                + (isCapped || isSubmaximal ? BitVector.BytesFor(index.Rows) : 0),
            Work: isCapped ? index.Rows / RowsPerCappedWorkByte : 0
        )
        {
            KeepsMapped = isSubmaximal,
        };

    /// <summary>With or without a forest.</summary>
    public static MemoryNeed Sweep(IndexSummary index) =>
        Components(index)
        + new MemoryNeed(
            Heap: (long)ForestBytesPerRead * index.Reads,
            Native: sizeof(int) * (long)index.Reads,
            Work: index.Rows / RowsPerOverlapWorkByte
        );
}
