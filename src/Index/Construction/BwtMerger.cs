using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Joins and parts BWTs without sorting again: rows keep their order whichever other strings are present.</summary>
internal static class BwtMerger
{
    private const long RowsPerTask = 1 << 22;
    private const int WalksPerPrefetch = 64;

    /// <summary>The BWT of the strings of one tree followed by those of another, by one inversion of the smaller.</summary>
    public static MultiaryTree Append(MultiaryTree first, MultiaryTree second, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var (host, guest, hostStringsBefore) = second.Totals.Rows <= first.Totals.Rows ? (first, second, first.Totals.Strings) : (second, first, 0);
        var fromGuest = BitVector.Allocate(host.Totals.Rows + guest.Totals.Rows, scratch);
        var hostRows = scratch.Allocate<long>(guest.Totals.Strings);
        hostRows.Span.Fill(hostStringsBefore);
        guest.Accept(new Inversion(Strands.Both, step => FollowInHost(step, host, hostRows, fromGuest), run));
        return Interleave(host, guest, fromGuest, owner, run);
    }

    /// <summary>The rows of two trees in one, given which are the guest's.</summary>
    public static MultiaryTree Interleave(MultiaryTree host, MultiaryTree guest, BitVector fromGuest, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var rows = host.Totals.Rows + guest.Totals.Rows;
        var guestRanks = RankBitVector.Build(fromGuest, scratch);
        var writer = new MultiaryTreeWriter(rows, owner);
        run.ForRanges(rows, RowsPerTask, (start, end) =>
        {
            for (long row = start, guestRow = guestRanks.Rank(start); row < end; row += Word.Size)
            {
                var guestPlaces = fromGuest.Words[row >> Word.Shift];
                var hostPlaces = ~guestPlaces & Word.Lowest(Math.Min(Word.Size, end - row));
                writer.Write(row, Spread(host, row - guestRow, hostPlaces) | Spread(guest, guestRow, guestPlaces));
                guestRow += Word.Ones(guestPlaces);
            }
        });
        return writer.Finish(run);
    }

    /// <summary>The BWT of the strings of some pieces, by one inversion.</summary>
    public static MultiaryTree Select(IWaveletTree tree, bool[] isPieceWanted, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var wanted = BitVector.Allocate(tree.Totals.Rows, scratch);
        tree.Accept(new Inversion(Strands.Both, MarkWanted, run));

        var writer = new MultiaryTreeWriter(RankBitVector.Build(wanted, scratch).Ones, owner);
        for (long word = 0, row = 0; word < wanted.Words.Length; row += Word.Ones(wanted.Words[word++]))
        {
            if (wanted.Words[word] != 0)
            {
                writer.Write(row, tree.WordAt(word).Extract(wanted.Words[word]));
            }
        }

        return writer.Finish(run);

        void MarkWanted(WalkStep step)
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
    }

    private static SymbolWord Spread(MultiaryTree tree, long row, ulong places) =>
        places == 0 ? default : tree.Window(row, Word.Ones(places)).Deposit(places);

    /// <summary>Searches each suffix in the host too. Its row among both is the sum of its rows in each.</summary>
    private static void FollowInHost(WalkStep step, MultiaryTree host, Region<long> hostRows, BitVector fromGuest)
    {
        for (long start = 0; start < step.Count; start += WalksPerPrefetch)
        {
            var some = step.Slice(start, Math.Min(WalksPerPrefetch, step.Count - start));
            for (long i = 0; i < some.Count; i++)
            {
                host.Prefetch(hostRows[some.String(i)]);
            }

            for (long i = 0; i < some.Count; i++)
            {
                ref var hostRow = ref hostRows[some.String(i)];
                hostRow = step.Length == 0 ? hostRow : host.Lf(step.Symbol, hostRow);
                fromGuest.Prefetch(hostRow + some.Row(i));
            }

            for (long i = 0; i < some.Count; i++)
            {
                fromGuest.Set(hostRows[some.String(i)] + some.Row(i));
            }
        }
    }
}
