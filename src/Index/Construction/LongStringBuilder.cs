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
    private const int MaxBatches = 48;
    private const int MinRowsPerBatch = 1 << 20;
    private const int MaxRowsPerBatch = 1 << 29;

    // The tree before and after a merge, with the marks;
    // and a batch's text, suffixes and tree, with the sorter's counts.
    private const double MergingBytesPerBase = 2.35;
    private const int SortingBytesPerRow = 8;

    public bool IsEmpty { get; } = !pieces.Lengths.ContainsAnyExceptInRange(0, longestShort);

    /// <summary>The memory for so many pieces and bases, with one batch sorted at a time.</summary>
    public static long MinBytes(long pieces, long bases, int longest) =>
        PackedPieces.BytesFor(pieces, bases)
        + (long)(MergingBytesPerBase * (bases + pieces))
        + SortingBytes(bases, longest);

    /// <summary>
    /// Merges every piece longer than the short ones into their tree, which
    /// <paramref name="scope"/> holds, as it will the result.
    /// </summary>
    public MultiaryTree AddTo(MultiaryTree tree, DisposalScope scope)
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
                1 + ((run.Memory.Work - MinBytes(pieces.Count, bases, longest)) / SortingBytes(bases, longest)),
                1,
                run.Threads
            );
        foreach (var (round, some) in batches.Chunk(atOnce).Index())
        {
            run.Report("sorting long reads", round * atOnce, batches.Count);
            using var scratch = new DisposalScope();
            var sorted = new MultiaryTree[some.Length];
            run.For(some.Length, batch =>
                sorted[batch] = SortedBatch.BwtOf(some[batch], pieces, scratch, run with { Threads = 1 })
            );
            foreach (var (strings, inserted) in some.Zip(sorted))
            {
                // Every string before the batch is in the base BWT by now, so a string follows all
                // but its batch's earlier ones.
                using var replaced = scope.Transfer();
                tree = BwtMerger.Merge(
                    tree,
                    inserted,
                    place => strings[(int)place] - place,
                    TreeHome.Memory,
                    scope,
                    run with
                    {
                        Progress = null,
                    }
                );
            }
        }

        return tree;
    }

    private static long RowsPerBatch(long rows) => Math.Clamp(rows / MaxBatches, MinRowsPerBatch, MaxRowsPerBatch);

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
            if (rows >= target || batches[^1].Count == SortedBatch.MaxStrings)
            {
                batches.Add([]);
                rows = 0;
            }

            batches[^1].Add(text);
            rows += pieces.Lengths[StringNumber.PieceOf(text)];
        }

        return batches;
    }
}
