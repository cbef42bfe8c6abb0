using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Kmers;

/// <summary>
/// The count of the k-mer at every row, from the k-th LCP bitvector: whether each row's LCP is k or more. It takes
/// little more than one bit a row, and constant time. Each repeated k-mer has two intervals as large as its count: its
/// own and its reverse complement's, or the two halves of a palindrome's.
/// </summary>
internal readonly struct KmerCounts
{
    private const int BlockShift = 10;

    // The interval at each block's first row, so that no lookup scans further than a block.
    private readonly Region<(long Start, long End)> atBlocks;

    private KmerCounts(RowIntervals intervals, Region<(long, long)> atBlocks) =>
        (Intervals, this.atBlocks) = (intervals, atBlocks);

    public RowIntervals Intervals { get; }

    public static long BytesFor(long rows) => BitVector.BytesFor(rows) + ((rows >> BlockShift) * 2 * sizeof(long));

    public static KmerCounts Of(ReadIndex index, int k, DisposalScope scope, RunContext run)
    {
        var intervals = KmerIntervals.Repeated(index, k, scope, run);
        foreach (var (length, palindrome) in index.Bwt.Palindromes(k % 2 == 0 ? k : 0, run.Cancellation))
        {
            if (length == k)
            {
                var middle = palindrome.Start + (palindrome.Size / 2);
                intervals.Links.Words[middle >> Word.Shift] &= ~(1UL << (int)middle);
            }
        }

        var atBlocks = scope.Allocate<(long Start, long End)>((index.Summary.Rows >> BlockShift) + 1);
        var counts = new KmerCounts(intervals, atBlocks);
        for (long block = 0; block < atBlocks.Length; block++)
        {
            var row = block << BlockShift;
            atBlocks[block] =
                block > 0 && atBlocks[block - 1].End > row
                    ? atBlocks[block - 1]
                    : (intervals.Links[row] ? counts.StartOf(row - 1) : row, intervals.EndOf(row));
        }

        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => Intervals.Links.Prefetch(row);

    /// <summary>The count of the k-mer that starts a row, which must have k bases.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long At(long row)
    {
        const int Half = Word.Size / 2;
        var breaks = row >= Half ? ~Intervals.Links.Window(row - Half + 1) : 0;
        var upwards = (uint)breaks;
        var downwards = (uint)(breaks >> Half);
        return upwards != 0 && downwards != 0
            ? BitOperations.LeadingZeroCount(upwards) + 1 + BitOperations.TrailingZeroCount(downwards)
            : EndOf(row) - StartOf(row);
    }

    /// <summary>The first row of the k-mer that starts this one.</summary>
    public long StartOf(long row)
    {
        var first = atBlocks[row >> BlockShift];
        if (row < first.End)
        {
            return first.Start;
        }

        var word = row >> Word.Shift;
        var breaks = ~Intervals.Links.Words[word] & Word.Lowest(row + 1);
        while (breaks == 0)
        {
            breaks = ~Intervals.Links.Words[--word];
        }

        return (word << Word.Shift) + BitOperations.Log2(breaks);
    }

    private long EndOf(long row)
    {
        var next = (row >> BlockShift) + 1;
        return next < atBlocks.Length && atBlocks[next].Start <= row ? atBlocks[next].End : Intervals.EndOf(row);
    }
}
