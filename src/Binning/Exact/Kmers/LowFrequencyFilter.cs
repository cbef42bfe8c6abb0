using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Kmers;

/// <summary>
/// Finds the reads that have a frequent k-mer. One traversal and one inversion answer for every threshold.
/// </summary>
public sealed class LowFrequencyFilter
{
    private readonly long[] highestCounts;

    private LowFrequencyFilter(long[] highestCounts) => this.highestCounts = highestCounts;

    /// <summary>Measures the highest count among each read's k-mers.</summary>
    public static LowFrequencyFilter Measure(ReadIndex index, int k, RunContext run)
    {
        run = index.StartStage(QueryNeeds.Filter(index.Summary), run);
        using var scratch = new DisposalScope();
        var counts = KmerCounts.Of(index, k, scratch, run);
        var pieceReads = index.Catalog.PieceReads;
        var ofPieces = scratch.Allocate<long>(pieceReads.Length);
        index.Invert(Strands.Forward, step => Raise(step, k, counts, ofPieces), run);

        var ofReads = new long[index.Summary.Reads];
        for (var piece = 0; piece < pieceReads.Length; piece++)
        {
            ofReads[pieceReads[piece]] = Math.Max(ofReads[pieceReads[piece]], ofPieces[piece]);
        }

        return new LowFrequencyFilter(ofReads);
    }

    /// <summary>Whether one of a read's k-mers has a count of <paramref name="minCount"/> or more.</summary>
    public bool Keeps(int read, long minCount) => highestCounts[read] >= Math.Max(1, minCount);

    /// <summary>The number of reads that a threshold keeps.</summary>
    public int CountKept(long minCount) =>
        Enumerable.Range(0, highestCounts.Length).Count(read => Keeps(read, minCount));

    private static void Raise(WalkStep step, int k, KmerCounts counts, Region<long> highest)
    {
        for (long i = 0; i < step.Count && step.Length >= k; i++)
        {
            counts.Prefetch(step.RowAhead(i));
            ref var best = ref highest[step.Piece(i)];
            best = long.Max(best, counts.At(step.Row(i)));
        }
    }
}
