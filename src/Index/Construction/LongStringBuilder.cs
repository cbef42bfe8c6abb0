using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Adds long strings to a BWT: batches are suffix-sorted, one on each thread, and merged in by ranks.
/// Time is linear in the bases whatever their length. A batch takes 7 bytes a symbol, and holds at least one string.
/// </summary>
internal sealed class LongStringBuilder(PackedPieces pieces, int longestShort, RunContext run)
{
    // Each merge copies the whole BWT, so their number is bounded.
    private const int MostBatches = 48;
    private const int FewestRowsPerBatch = 1 << 20;
    private const int MostRowsPerBatch = 1 << 29;
    private const int WalksPerTask = 64;

    // The search for a landmark waits on memory at each base, so it gets a small share of the way to the next.
    private const int SpacingPerSearchedBase = 64;
    private const int ShortLengthsPerSpacing = 8;

    // The tree before and after a merge, with the marks;
    // and a batch's text, suffixes and tree, with the sorter's counts.
    private const double MergingBytesPerBase = 2.35;
    private const int SortingBytesPerRow = 8;

    private readonly int spacing = ShortLengthsPerSpacing * (longestShort + 1);

    public bool IsEmpty { get; } = !pieces.Lengths.ContainsAnyExceptInRange(0, longestShort);

    /// <summary>The memory for so many pieces and bases, with one batch sorted at a time.</summary>
    public static long LeastBytes(long pieces, long bases, int longest) =>
        PackedPieces.BytesFor(pieces, bases)
        + (long)(MergingBytesPerBase * (bases + pieces))
        + SortingBytes(bases, longest);

    /// <summary>
    /// Merges every piece longer than the short ones into their tree, which
    /// <paramref name="owner"/> holds, as it will the result.
    /// </summary>
    public MultiaryTree AddTo(MultiaryTree tree, Ownership owner)
    {
        var batches = PlanBatches();
        var bases = pieces.Positions;
        var longest = batches
            .SelectMany(batch => batch)
            .Select(text => pieces.Lengths[StringNumber.PieceOf(text)])
            .DefaultIfEmpty()
            .Max();
        var atOnce = (int)
            Math.Clamp(
                1 + ((run.Memory.Work - LeastBytes(pieces.Count, bases, longest)) / SortingBytes(bases, longest)),
                1,
                run.Threads
            );
        foreach (var (round, some) in batches.Chunk(atOnce).Index())
        {
            run.Report("sorting long reads", round * atOnce, batches.Count);
            using var scratch = new Ownership();
            var sorted = new SortedBatch[some.Length];
            run.For(some.Length, batch =>
                sorted[batch] = SortedBatch.Of(some[batch], pieces, spacing, scratch, run with { Threads = 1 })
            );
            foreach (var batch in sorted)
            {
                using var replaced = owner.Transfer();
                tree = BwtMerger.Interleave(tree, batch.Tree, Place(batch, tree, replaced), owner, run);
            }
        }

        return tree;
    }

    private static long RowsPerBatch(long rows) => Math.Clamp(rows / MostBatches, FewestRowsPerBatch, MostRowsPerBatch);

    private static long SortingBytes(long bases, int longest) =>
        SortingBytesPerRow * (RowsPerBatch(2 * bases) + longest);

    private List<List<int>> PlanBatches()
    {
        var strings = Enumerable
            .Range(0, pieces.Count)
            .Where(piece => pieces.Lengths[piece] > longestShort)
            .SelectMany(piece => new[] { 2 * piece, (2 * piece) + 1 })
            .ToArray();
        var target = RowsPerBatch(strings.Sum(text => (long)pieces.Lengths[StringNumber.PieceOf(text)]));
        var batches = new List<List<int>>();
        var rows = target;
        foreach (var text in strings)
        {
            if (rows >= target || batches[^1].Count == SortedBatch.MostStrings)
            {
                batches.Add([]);
                rows = 0;
            }

            batches[^1].Add(text);
            rows += pieces.Lengths[StringNumber.PieceOf(text)];
        }

        return batches;
    }

    /// <summary>
    /// Marks the batch's rows among those of both trees. A string is walked from many landmarks at once.
    /// </summary>
    private GuestMarks Place(SortedBatch batch, MultiaryTree host, Ownership owner)
    {
        var marks = batch.Landmarks;
        var hostRows = new long?[marks.Count];
        run.ForRanges(marks.Count, WalksPerTask, (first, end) =>
        {
            for (var mark = (int)first; mark < end; mark++)
            {
                hostRows[mark] = RowInHost(batch, marks[mark], host);
            }
        });

        var walks = new List<Stretch>();
        var previous = new Landmark(-1, 0, 0);
        foreach (var (mark, hostRow) in marks.Zip(hostRows).Where(placed => placed.Second is not null))
        {
            walks.Add(
                new Stretch(mark.Row, hostRow!.Value, mark.Offset - (mark.Text == previous.Text ? previous.Offset : -1))
            );
            previous = mark;
        }

        var fromBatch = new GuestMarks(start: 0, host.Totals.Rows + batch.Tree.Totals.Rows, guestRowsBefore: 0, owner);
        run.ForRanges(walks.Count, WalksPerTask, (first, end) =>
            Walk([.. walks[(int)first..(int)end]], batch.Tree, host, fromBatch)
        );
        return fromBatch;
    }

    /// <summary>
    /// The host's rows that sort before a suffix. Its first bases decide that, unless the host has them too.
    /// </summary>
    private long? RowInHost(SortedBatch batch, Landmark mark, MultiaryTree host)
    {
        var text = batch.Strings[mark.Text];
        var length = pieces.Lengths[StringNumber.PieceOf(text)];
        if (mark.Offset == length)
        {
            // Every string before the batch is in the host by now, so a separator follows all
            // but its batch's earlier ones.
            return text - mark.Text;
        }

        var low = 0L;
        var high = host.Totals.Rows;
        for (
            var offset = Math.Min(length - 1, mark.Offset + (spacing / SpacingPerSearchedBase));
            offset >= mark.Offset;
            offset--
        )
        {
            var code = pieces.CodeOfString(text, offset);
            low = host.Lf(code, low);
            high = host.Lf(code, high);
        }

        return low == high ? low : null;
    }

    private void Walk(Span<Stretch> walks, MultiaryTree guest, MultiaryTree host, GuestMarks fromGuest)
    {
        while (!walks.IsEmpty)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            var open = 0;
            foreach (var walk in walks)
            {
                fromGuest.Set(walk.GuestRow + walk.HostRow);
                if (walk.Rows > 1)
                {
                    var code = guest.WordAt(walk.GuestRow >> Word.Shift).BaseAt(walk.GuestRow);
                    var next = walks[open++] = new Stretch(
                        guest.Lf(code, walk.GuestRow),
                        host.Lf(code, walk.HostRow),
                        walk.Rows - 1
                    );
                    guest.Prefetch(next.GuestRow);
                    host.Prefetch(next.HostRow);
                    fromGuest.Prefetch(next.GuestRow + next.HostRow);
                }
            }

            walks = walks[..open];
        }
    }

    /// <summary>A suffix's row in both trees, and how many suffixes are left to mark, itself included.</summary>
    private readonly record struct Stretch(long GuestRow, long HostRow, int Rows);
}
