using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Kmers;

/// <summary>The rows of repeated k-mers, each kind from one traversal down to depth k.</summary>
internal static class KmerIntervals
{
    private const long RowsPerTask = 1 << 22;

    /// <summary>Every k-mer that occurs twice in the reads and their reverse complements (Lemma 2).</summary>
    public static RowIntervals Repeated(ReadIndex index, int k, DisposalScope scope, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        var rows = index.Summary.Rows;
        var intervals = RowIntervals.Allocate(rows, scope);
        if (k <= index.Summary.LongestRead && rows > 0)
        {
            index.Traverse(() => new BreakMarker(intervals.Links), k - 1, run);
            var words = intervals.Links.Words;
            words[0] |= 1;
            run.ForRanges(rows, RowsPerTask, (first, end) =>
            {
                for (var row = first; row < end; row += Word.Size)
                {
                    words[row >> Word.Shift] ^= Word.Lowest(Math.Min(Word.Size, end - row));
                }
            });
        }

        return intervals;
    }

    /// <summary>Those of them that are not always followed by the same base (Corollary 1).</summary>
    public static RowIntervals RightMaximal(ReadIndex index, int k, DisposalScope scope, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        var intervals = RowIntervals.Allocate(index.Summary.Rows, scope);
        if (k <= index.Summary.LongestRead)
        {
            index.Traverse(() => new NodeMarker(intervals, k), k, run);
        }

        return intervals;
    }

    private readonly struct BreakMarker(BitVector breaks) : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row) => breaks.Prefetch(row);

        public void VisitNode(SuffixNode node) { }

        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) =>
            breaks.SetWindow(row, branches);
    }

    private readonly struct NodeMarker(RowIntervals intervals, int k) : ISuffixLinkVisitor
    {
        public void Expect(int depth, long row)
        {
            if (depth == k)
            {
                intervals.Links.Prefetch(row);
            }
        }

        public void VisitNode(SuffixNode node)
        {
            if (node.Depth == k)
            {
                intervals.Add(node.Start, node.Size);
            }
        }

        public void VisitBranches(int depth, long row, ulong branches, ulong runStarts) { }
    }
}
