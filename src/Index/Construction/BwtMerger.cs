using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Joins BWTs without sorting again, by one walk through the strings of one, the guest: rows keep their order whichever
/// other strings are present. If a bit for each row does not fit, the rows are done in stretches, each with a walk.
/// </summary>
internal static class BwtMerger
{
    // The marks may take this share of the work area, the walks what they need of the rest, and pages of the two trees
    // what is left. The marks' rank directory comes after the walks, and takes their place.
    private const double MarksShare = 0.7;

    // With this much work area, there are some twenty stretches.
    private const int RowsPerWorkByte = 90;

    /// <summary>The least work area for a result of some size. Long strings need all their marks at once.</summary>
    public static long LeastWork(long rows, long strings) =>
        GuestWalks.AreLong(rows, strings)
            ? (long)(BitVector.BytesFor(rows + SuperblockWriter.SuperblockRows) / MarksShare)
            : rows / RowsPerWorkByte;

    /// <summary>The BWT of the strings of one tree followed by those of another. The smaller is the guest.</summary>
    public static MultiaryTree Append(
        MultiaryTree first,
        MultiaryTree second,
        TreeHome home,
        Ownership owner,
        RunContext run
    )
    {
        var resultBytes = home == TreeHome.Memory ? MultiaryTree.BytesFor(first.Totals.Rows + second.Totals.Rows) : 0;
        var work = run.Memory.Work - first.HeldBytes - second.HeldBytes - resultBytes;
        run = run with { Memory = run.Memory with { Work = work } };
        return second.Totals.Rows <= first.Totals.Rows
            ? Merge(first, second, _ => first.Totals.Strings, home, owner, run)
            : Merge(second, first, _ => 0, home, owner, run);
    }

    /// <summary>
    /// The BWT of the strings of two trees, given how many of the host's come before each of the guest's.
    /// </summary>
    public static MultiaryTree Merge(
        MultiaryTree host,
        MultiaryTree guest,
        Func<long, long> hostStringsBefore,
        TreeHome home,
        Ownership owner,
        RunContext run
    )
    {
        var rows = host.Totals.Rows + guest.Totals.Rows;
        var (rowsPerPass, mostWalks, pageBytes) = ShareOut(run.Memory.Work, rows, guest.Totals);
        var hostPages = Paged(host);
        var guestPages = Paged(guest);
        var merged = new SuperblockWriter(rows, home, owner, run);
        for (long start = 0, guestRow = 0; start <= rows; start += rowsPerPass)
        {
            using var scratch = new Ownership();
            var marks = new GuestMarks(start, Math.Min(rowsPerPass, rows - start), guestRow, scratch);
            new GuestWalks(hostPages, guestPages, marks, mostWalks, run).MarkAll(hostStringsBefore);
            var ranks = RankBitVector.Build(marks.Bits, scratch);
            merged.Write(start, rowsPerPass, (first, end, writer) =>
                Interleave(hostPages, guestPages, marks, ranks, first, end, writer)
            );
            guestRow += ranks.Ones;
        }

        host.Evict();
        guest.Evict();
        return merged.Finish();

        PagedTree Paged(MultiaryTree tree) =>
            new(tree, (long)((double)pageBytes * tree.Totals.Rows / Math.Max(1, rows)), run.Threads);
    }

    private static (long RowsPerPass, long Walks, long PageBytes) ShareOut(long work, long rows, SymbolTotals guest)
    {
        var superblocks = (long)(MarksShare * work / BitVector.BytesFor(SuperblockWriter.SuperblockRows));
        var rowsPerPass =
            Math.Clamp(superblocks, 1, MultiaryTreeWriter.SuperblocksFor(rows)) * SuperblockWriter.SuperblockRows;
        work -= BitVector.BytesFor(rowsPerPass);
        var walks = Math.Clamp(work / GuestWalks.BytesPerWalk, 1, GuestWalks.MostUseful(guest));
        work -= Math.Max(walks * GuestWalks.BytesPerWalk, RankDirectory.BytesFor(rowsPerPass));
        return (rowsPerPass, walks, Math.Max(0, work));
    }

    private static void Interleave(
        PagedTree host,
        PagedTree guest,
        GuestMarks marks,
        RankBitVector ranks,
        long start,
        long end,
        MultiaryTreeWriter writer
    )
    {
        var guestRow = marks.GuestRowsBefore + ranks.Rank(start - marks.Start);
        for (var row = start; row < end; row += Word.Size)
        {
            var guestPlaces = marks.Bits.Words[(row - marks.Start) >> Word.Shift];
            var hostPlaces = ~guestPlaces & Word.Lowest(Math.Min(Word.Size, end - row));
            writer.Write(row - start, Spread(host, row - guestRow, hostPlaces) | Spread(guest, guestRow, guestPlaces));
            guestRow += Word.Ones(guestPlaces);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SymbolWord Spread(in PagedTree tree, long row, ulong places) =>
        places == 0 ? default : tree.Window(row, Word.Ones(places)).Deposit(places);
}
