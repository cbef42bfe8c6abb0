using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Overlaps;

/// <summary>
/// Finds the overlaps at the irreducible LCP positions (Kärkkäinen, Manzini and Puglisi 2009): the rows that have a
/// common prefix with the row above, but another base before it. A traversal finds the positions, at 8 bytes each, and
/// an inversion their reads: one inversion for each batch of them that fits in memory.
/// </summary>
internal static class OverlapFinder
{
    // A batch takes this fraction of a buffer budget, and the reads of its rows at most as much again.
    private const double BatchFraction = 0.75;
    private const int Lookahead = 16;
    private const long PositionsPerTask = 1 << 20;

    /// <summary>The overlaps of at least <paramref name="shortest"/> bases.</summary>
    public static OverlapList Find(
        ReadIndex index,
        int shortest,
        ValueOfSuffix<int> readAt,
        DisposalScope scope,
        RunContext run
    )
    {
        using var lcpPositions = new ExternalSort<LongestFirst>((long)(BatchFraction * run.Memory.BufferBudget), run);
        foreach (var collector in index.Traverse(() => new Collector(lcpPositions, shortest), int.MaxValue, run))
        {
            collector.Flush();
        }

        using var overlaps = new OverlapList.Writer(run.Memory);
        foreach (var batch in lcpPositions.Batches())
        {
            overlaps.AddLengths(batch);
            overlaps.AddReads(ReplaceByReads(batch, index, shortest, readAt, run));
        }

        return overlaps.Finish(scope);
    }

    private static Region<Pair> ReplaceByReads(
        Region<LongestFirst> lcpPositions,
        ReadIndex index,
        int shortest,
        ValueOfSuffix<int> readAt,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var reads = new RowValues<int>(RowsOf(lcpPositions, index.Summary.Rows, scratch, run), scratch);
        reads.Fill(index, Strands.Both, shortest, readAt, run);
        var pairs = lcpPositions.As<Pair>();
        run.ForRanges(lcpPositions.Length, PositionsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                reads.Prefetch(lcpPositions[Math.Min(end - 1, i + (2 * Lookahead))].Place);
                reads[lcpPositions[Math.Min(end - 1, i + Lookahead)].Place, 1].Prefetch(0);
                var both = reads[lcpPositions[i].Place - 1, 2];
                pairs[i] = Pair.Ordered(both[0], both[1]);
            }
        });
        return pairs;
    }

    private static BitVector RowsOf(Region<LongestFirst> lcpPositions, long count, DisposalScope scope, RunContext run)
    {
        var rows = BitVector.Allocate(count, scope);
        run.ForRanges(lcpPositions.Length, PositionsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                rows.Prefetch(lcpPositions[Math.Min(end - 1, i + Lookahead)].Place);
                rows.SetWindow(lcpPositions[i].Place - 1, Word.TwoBits);
            }
        });
        return rows;
    }

    private readonly struct Collector(ExternalSort<LongestFirst> lcpPositions, int shortest) : ISuffixLinkVisitor
    {
        private const int PositionsPerFlush = 4096;

        private readonly List<LongestFirst> found = [];

        public void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node) { }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts)
        {
            for (; depth >= shortest && runStarts != 0; runStarts &= runStarts - 1)
            {
                found.Add(new LongestFirst(depth, row + BitOperations.TrailingZeroCount(runStarts)));
                if (found.Count == PositionsPerFlush)
                {
                    Flush();
                }
            }
        }

        public void Flush()
        {
            lcpPositions.AddRange(CollectionsMarshal.AsSpan(found));
            found.Clear();
        }
    }
}
