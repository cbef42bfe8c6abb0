using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Takes some strings out of a BWT without sorting again: their rows keep their order.</summary>
internal static class BwtSelector
{
    /// <summary>The BWT of the strings of some pieces, by one inversion.</summary>
    public static MultiaryTree Select(IWaveletTree tree, bool[] isPieceWanted, DisposalScope scope, RunContext run)
    {
        using var scratch = new DisposalScope();
        var wanted = BitVector.Allocate(tree.Totals.Rows, scratch);
        tree.Accept(new Inversion(Strands.Both, step => Mark(step, isPieceWanted, wanted), run));
        var ranks = RankBitVector.Build(wanted, scratch);
        var selected = new SuperblockWriter(
            ranks.Ones,
            SuperblockWriter.HomeWithin(ranks.Ones, run.Memory.BufferBudget),
            scope,
            run
        );
        selected.Write(0, long.MaxValue, (start, end, writer) => Copy(tree, ranks, start, end, writer));
        return selected.Finish();
    }

    private static void Mark(WalkStep step, bool[] isPieceWanted, BitVector wanted)
    {
        for (long i = 0; i < step.Count; i++)
        {
            wanted.Prefetch(step.RowAhead(i));
            if (isPieceWanted[step.Piece(i)])
            {
                wanted.Set(step.Row(i));
            }
        }
    }

    /// <summary>Writes the wanted rows from one rank up to another.</summary>
    private static void Copy(IWaveletTree tree, RankBitVector wanted, long start, long end, MultiaryTreeWriter writer)
    {
        var word =
            BinarySearch.FirstFailing(wanted.Bits.Words.Length, word => wanted.Directory.Before(word) <= start) - 1;
        for (var rank = wanted.Directory.Before(word); rank < end; rank += Word.Ones(wanted.Bits.Words[word++]))
        {
            var places = wanted.Bits.Words[word];
            var first = Math.Max(rank, start);
            var last = Math.Min(rank + Word.Ones(places), end);
            if (first < last)
            {
                var inRange = Word.Deposit(Word.Lowest(last - first) << (int)(first - rank), places);
                writer.Write(first - start, tree.WordAt(word).Extract(inRange));
            }
        }
    }
}
