using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Merges two BWTs by ranks, as ropebwt3 does (Li 2024), without sorting again. Each suffix of the inserted BWT is
/// searched in the base BWT, which gives its row in the result. That takes two LF steps for each inserted row, and one
/// bit for each row of both. If those bits do not fit, the rows are done in ranges, each with a pass of its own.
/// </summary>
internal static class BwtMerger
{
    // The marks may take this fraction of the work area, the walks what they need of the rest, and pages of the two
    // trees what is left. The marks' rank directory comes after the walks, and takes their place.
    private const double MarksFraction = 0.7;

    // With this much work area, there are some twenty ranges.
    private const int RowsPerWorkByte = 90;

    /// <summary>The least work area for a result of some size. Long strings need all their marks at once.</summary>
    public static long MinWorkBytes(long rows, long strings) =>
        InsertionWalks.AreLong(rows, strings)
            ? (long)(BitVector.BytesFor(rows + SuperblockWriter.SuperblockRows) / MarksFraction)
            : rows / RowsPerWorkByte;

    /// <summary>
    /// The BWT of the strings of one tree followed by those of another. The smaller is the one inserted.
    /// </summary>
    public static MultiaryTree Append(
        MultiaryTree first,
        MultiaryTree second,
        TreeHome home,
        DisposalScope scope,
        RunContext run
    )
    {
        var resultBytes = home == TreeHome.Memory ? MultiaryTree.BytesFor(first.Totals.Rows + second.Totals.Rows) : 0;
        var work = run.Memory.Work - first.HeldBytes - second.HeldBytes - resultBytes;
        run = run with { Memory = run.Memory with { Work = work } };
        return second.Totals.Rows <= first.Totals.Rows
            ? Merge(first, second, _ => first.Totals.Strings, home, scope, run)
            : Merge(second, first, _ => 0, home, scope, run);
    }

    /// <summary>
    /// The BWT of the strings of two trees, given how many of the base BWT's come before each of the inserted one's.
    /// </summary>
    public static MultiaryTree Merge(
        MultiaryTree baseTree,
        MultiaryTree inserted,
        Func<long, long> baseStringsBefore,
        TreeHome home,
        DisposalScope scope,
        RunContext run
    )
    {
        var rows = baseTree.Totals.Rows + inserted.Totals.Rows;
        var (rowsPerPass, maxWalks, pageBytes) = ShareOut(run.Memory.Work, rows, inserted.Totals);
        var basePages = Paged(baseTree);
        var insertedPages = Paged(inserted);
        var merged = new SuperblockWriter(rows, home, scope, run);
        for (long start = 0, insertedRow = 0; start <= rows; start += rowsPerPass)
        {
            using var scratch = new DisposalScope();
            var marks = new InterleaveBits(start, Math.Min(rowsPerPass, rows - start), insertedRow, scratch);
            new InsertionWalks(basePages, insertedPages, marks, maxWalks, run).MarkAll(baseStringsBefore);
            var ranks = RankBitVector.Build(marks.Bits, scratch);
            merged.Write(start, rowsPerPass, (first, end, writer) =>
                Interleave(basePages, insertedPages, marks, ranks, first, end, writer)
            );
            insertedRow += ranks.Ones;
        }

        baseTree.Evict();
        inserted.Evict();
        return merged.Finish();

        PagedTree Paged(MultiaryTree tree) =>
            new(tree, (long)((double)pageBytes * tree.Totals.Rows / Math.Max(1, rows)), run.Threads);
    }

    private static (long RowsPerPass, long Walks, long PageBytes) ShareOut(long work, long rows, SymbolTotals inserted)
    {
        var superblocks = (long)(MarksFraction * work / BitVector.BytesFor(SuperblockWriter.SuperblockRows));
        var rowsPerPass =
            Math.Clamp(superblocks, 1, MultiaryTreeWriter.SuperblocksFor(rows)) * SuperblockWriter.SuperblockRows;
        work -= BitVector.BytesFor(rowsPerPass);
        var walks = Math.Clamp(work / InsertionWalks.BytesPerWalk, 1, InsertionWalks.MaxUseful(inserted));
        work -= Math.Max(walks * InsertionWalks.BytesPerWalk, RankDirectory.BytesFor(rowsPerPass));
        return (rowsPerPass, walks, Math.Max(0, work));
    }

    private static void Interleave(
        PagedTree baseTree,
        PagedTree inserted,
        InterleaveBits marks,
        RankBitVector ranks,
        long start,
        long end,
        MultiaryTreeWriter writer
    )
    {
        var insertedRow = marks.InsertedRowsBefore + ranks.Rank(start - marks.Start);
        for (var row = start; row < end; row += Word.Size)
        {
            var insertedPlaces = marks.Bits.Words[(row - marks.Start) >> Word.Shift];
            var basePlaces = ~insertedPlaces & Word.Lowest(Math.Min(Word.Size, end - row));
            writer.Write(
                row - start,
                Spread(baseTree, row - insertedRow, basePlaces) | Spread(inserted, insertedRow, insertedPlaces)
            );
            insertedRow += Word.Ones(insertedPlaces);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SymbolWord Spread(in PagedTree tree, long row, ulong places) =>
        places == 0 ? default : tree.Window(row, Word.Ones(places)).Deposit(places);
}
