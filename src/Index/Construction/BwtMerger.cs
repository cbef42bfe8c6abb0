using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Joins BWTs without sorting again: rows keep their order whichever other strings are present.</summary>
internal static class BwtMerger
{
    // The marks may take this share of the work area, the walks what they need of the rest, and pages of the two trees
    // what is left. The marks' rank directory comes after the walks, and takes their place.
    private const double MarksShare = 0.7;

    /// <summary>
    /// The BWT of the strings of one tree followed by those of another, by one walk through the strings of the smaller.
    /// If a bit for each row does not fit, the rows are done in stretches, each with a walk of its own.
    /// </summary>
    public static MultiaryTree Append(
        MultiaryTree first,
        MultiaryTree second,
        TreeHome home,
        Ownership owner,
        RunContext run
    )
    {
        var rows = first.Totals.Rows + second.Totals.Rows;
        var work =
            run.Memory.Work
            - first.HeldBytes
            - second.HeldBytes
            - (home == TreeHome.Memory ? MultiaryTree.BytesFor(rows) : 0);
        var superblocksPerPass = Math.Clamp(
            (long)(MarksShare * work / BitVector.BytesFor(SuperblockWriter.SuperblockRows)),
            1,
            MultiaryTreeWriter.SuperblocksFor(rows)
        );
        var rowsPerPass = superblocksPerPass * SuperblockWriter.SuperblockRows;
        work -= BitVector.BytesFor(rowsPerPass);
        var isFirstHost = second.Totals.Rows <= first.Totals.Rows;
        var walks = Math.Clamp(
            work / GuestWalks.BytesPerWalk,
            1,
            Math.Max(1, (isFirstHost ? second : first).Totals.Strings)
        );
        var pages = Math.Max(0, work - Math.Max(walks * GuestWalks.BytesPerWalk, RankDirectory.BytesFor(rowsPerPass)));
        var (host, guest) = isFirstHost ? (Paged(first), Paged(second)) : (Paged(second), Paged(first));

        var merged = new SuperblockWriter(rows, home, owner, run);
        for (long start = 0, guestRow = 0; start <= rows; start += rowsPerPass)
        {
            using var scratch = new Ownership();
            var marks = new GuestMarks(start, Math.Min(rowsPerPass, rows - start), guestRow, scratch);
            GuestWalks.Mark(host, guest, isFirstHost ? host.Totals.Strings : 0, walks, marks, run);
            guestRow = Interleave(host, guest, marks, rowsPerPass, merged, scratch);
        }

        host.Evict();
        guest.Evict();
        return merged.Finish();

        PagedTree Paged(MultiaryTree tree) =>
            new(tree, (long)((double)pages * tree.Totals.Rows / Math.Max(1, rows)), run.Threads);
    }

    /// <summary>The rows of two trees in one, in memory, given which are the guest's.</summary>
    public static MultiaryTree Interleave(
        MultiaryTree host,
        MultiaryTree guest,
        GuestMarks marks,
        Ownership owner,
        RunContext run
    )
    {
        using var scratch = new Ownership();
        var merged = new SuperblockWriter(marks.Count, TreeHome.Memory, owner, run);
        Interleave(host, guest, marks, long.MaxValue, merged, scratch);
        return merged.Finish();
    }

    /// <summary>Writes the marked stretch, and returns the guest's rows up to its end.</summary>
    private static long Interleave<TTree>(
        TTree host,
        TTree guest,
        GuestMarks marks,
        long rows,
        SuperblockWriter merged,
        Ownership scratch
    )
        where TTree : struct, IWaveletTree
    {
        var ranks = RankBitVector.Build(marks.Bits, scratch);
        merged.Write(marks.Start, rows, (start, end, writer) =>
        {
            for (
                long row = start, guestRow = marks.GuestRowsBefore + ranks.Rank(start - marks.Start);
                row < end;
                row += Word.Size
            )
            {
                var guestPlaces = marks.Bits.Words[(row - marks.Start) >> Word.Shift];
                var hostPlaces = ~guestPlaces & Word.Lowest(Math.Min(Word.Size, end - row));
                writer.Write(
                    row - start,
                    Spread(host, row - guestRow, hostPlaces) | Spread(guest, guestRow, guestPlaces)
                );
                guestRow += Word.Ones(guestPlaces);
            }
        });
        return marks.GuestRowsBefore + ranks.Ones;
    }

    private static SymbolWord Spread<TTree>(TTree tree, long row, ulong places)
        where TTree : struct, IWaveletTree =>
        places == 0 ? default : tree.Window(row, Word.Ones(places)).Deposit(places);
}
