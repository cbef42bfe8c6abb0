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

namespace Bwtbin.Binning.Sweeps;

/// <summary>
/// A seam is a row that shares some bases with the row above, and cannot be extended left together with it.
/// A traversal finds the seams, and an inversion their reads: one inversion for each batch of them that fits in memory.
/// </summary>
internal static class Seams
{
    // A batch takes this share of a room, and the reads of its rows at most as much again.
    private const double BatchShare = 0.75;
    private const int Lookahead = 16;
    private const long SeamsPerTask = 1 << 20;

    /// <summary>The overlaps of at least <paramref name="shortest"/> bases.</summary>
    public static Overlaps Find(
        ReadIndex index,
        int shortest,
        ValueOfSuffix<int> readAt,
        Ownership owner,
        RunContext run
    )
    {
        using var seams = new ExternalSort<LongestFirst>((long)(BatchShare * run.Memory.Room), run);
        foreach (var collector in index.Traverse(() => new Collector(seams, shortest), int.MaxValue, run))
        {
            collector.Flush();
        }

        using var overlaps = new Overlaps.Writer(run.Memory);
        foreach (var batch in seams.Batches())
        {
            overlaps.AddLengths(batch);
            overlaps.AddReads(ReplaceByReads(batch, index, shortest, readAt, run));
        }

        return overlaps.Finish(owner);
    }

    private static Region<Pair> ReplaceByReads(
        Region<LongestFirst> seams,
        ReadIndex index,
        int shortest,
        ValueOfSuffix<int> readAt,
        RunContext run
    )
    {
        using var scratch = new Ownership();
        var reads = new RowValues<int>(RowsOf(seams, index.Summary.Rows, scratch, run), scratch);
        reads.Fill(index, Strands.Both, shortest, readAt, run);
        var pairs = seams.As<Pair>();
        run.ForRanges(seams.Length, SeamsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                reads.Prefetch(seams[Math.Min(end - 1, i + (2 * Lookahead))].Place);
                reads[seams[Math.Min(end - 1, i + Lookahead)].Place, 1].Prefetch(0);
                var both = reads[seams[i].Place - 1, 2];
                pairs[i] = Pair.Ordered(both[0], both[1]);
            }
        });
        return pairs;
    }

    private static BitVector RowsOf(Region<LongestFirst> seams, long count, Ownership owner, RunContext run)
    {
        var rows = BitVector.Allocate(count, owner);
        run.ForRanges(seams.Length, SeamsPerTask, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                rows.Prefetch(seams[Math.Min(end - 1, i + Lookahead)].Place);
                rows.SetWindow(seams[i].Place - 1, Word.TwoBits);
            }
        });
        return rows;
    }

    private readonly struct Collector(ExternalSort<LongestFirst> seams, int shortest) : ISuffixLinkVisitor
    {
        private const int SeamsPerFlush = 4096;

        private readonly List<LongestFirst> found = [];

        public void Expect(int depth, long row) { }

        public void VisitNode(SuffixNode node) { }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts)
        {
            for (; depth >= shortest && runStarts != 0; runStarts &= runStarts - 1)
            {
                found.Add(new LongestFirst(depth, row + BitOperations.TrailingZeroCount(runStarts)));
                if (found.Count == SeamsPerFlush)
                {
                    Flush();
                }
            }
        }

        public void Flush()
        {
            seams.AddRange(CollectionsMarshal.AsSpan(found));
            found.Clear();
        }
    }
}
