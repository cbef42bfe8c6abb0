using System.Numerics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Walks the strings of the inserted BWT from their ends, and finds each suffix in the base BWT by backward search. The
/// walks stay in row order and the threads divide them by row, so each step is one scan of both trees.
/// </summary>
/// <remarks>
/// Long strings would take many steps of few walks. So inner walks also start at evenly spaced rows, in doubt of their
/// place in the base BWT. One that is still in doubt at the next such row ends there. The others mark rows until they
/// meet one that is marked, from where an earlier walk has gone on.
/// </remarks>
internal sealed class InsertionWalks(
    PagedTree baseTree,
    PagedTree inserted,
    InterleaveBits marks,
    long maxWalks,
    RunContext run
)
{
    /// <summary>A walk is two words, and is held twice while the walks are sorted.</summary>
    public const int BytesPerWalk = 4 * sizeof(long);

    // An inner walk takes some twenty steps to find its place, which this spacing makes a small fraction of its way.
    private const int MinSpacing = 256;
    private const int Lookahead = 32;
    private const int MinWalksPerTask = 2048;
    private const int TasksPerThread = 4;

    private readonly long[] firstRows = [.. Enumerable.Range(0, Dna.Size).Select(inserted.Totals.FirstRow)];
    private long spacing;

    /// <summary>Whether strings are long enough to gain from inner walks.</summary>
    public static bool AreLong(long rows, long strings) => rows > 2L * MinSpacing * strings;

    public static long MaxUseful(SymbolTotals inserted) =>
        1 + inserted.Strings + (AreLong(inserted.Rows, inserted.Strings) ? inserted.Rows / MinSpacing : 0);

    /// <summary>
    /// Marks the inserted rows, given how many of the base BWT's strings come before each of its own.
    /// </summary>
    public void MarkAll(Func<long, long> baseStringsBefore)
    {
        using var scratch = new DisposalScope();
        var strings = inserted.Totals.Strings;
        var current = scratch.Allocate<InsertionWalk>(maxWalks);
        var next = scratch.Allocate<InsertionWalk>(maxWalks);
        for (long first = 0; first < strings && marks.Count > 0; first += maxWalks)
        {
            run.Report("merging", first, strings);
            var open = Math.Min(maxWalks, strings - first);
            for (long i = 0; i < open; i++)
            {
                current[i] = new InsertionWalk(first + i, baseStringsBefore(first + i));
            }

            // An inner walk ends by the marks of others, so it needs them all.
            if (
                AreLong(inserted.Totals.Rows, strings)
                && strings < maxWalks
                && marks.Count == baseTree.Totals.Rows + inserted.Totals.Rows
            )
            {
                open += StartInnerWalks(current.Slice(open, maxWalks - open));
            }

            for (; open > 0; (current, next) = (next, current))
            {
                open = Step(current.Slice(0, open), next);
            }
        }
    }

    /// <summary>Starts as many inner walks as fit, and returns their number.</summary>
    private long StartInnerWalks(Region<InsertionWalk> space)
    {
        spacing = Math.Max(
            MinSpacing,
            (long)BitOperations.RoundUpToPowerOf2((ulong)((inserted.Totals.Rows + space.Length - 1) / space.Length))
        );
        long count = 0;
        for (var row = ((inserted.Totals.Strings / spacing) + 1) * spacing; row < inserted.Totals.Rows; row += spacing)
        {
            space[count++] = new InsertionWalk(row, baseRow: 0, doubt: baseTree.Totals.Rows);
        }

        return count;
    }

    /// <summary>
    /// Moves every walk on by a base, and returns how many go on. They are sorted by that base, and so by row.
    /// </summary>
    private long Step(Region<InsertionWalk> walks, Region<InsertionWalk> next)
    {
        var tasks = (int)Math.Clamp(walks.Length / MinWalksPerTask, 1, TasksPerThread * run.Threads);
        var counts = new long[tasks * Dna.Size];
        run.For(tasks, task => Advance(WalksOf(task), counts.AsSpan(task * Dna.Size, Dna.Size)));

        var places = new long[counts.Length];
        var open = 0L;
        for (var code = 0; code < Dna.Size; code++)
        {
            for (var slot = code; slot < counts.Length; open += counts[slot], slot += Dna.Size)
            {
                places[slot] = open;
            }
        }

        run.For(tasks, task => Deal(WalksOf(task), places.AsSpan(task * Dna.Size, Dna.Size), next));
        return open;

        Region<InsertionWalk> WalksOf(int task)
        {
            var part = new Part(task, tasks);
            var start = part.StartIn(walks.Length);
            return walks.Slice(start, part.EndIn(walks.Length) - start);
        }
    }

    private void Advance(Region<InsertionWalk> walks, Span<long> totals)
    {
        Span<long> counts = stackalloc long[Dna.Size];
        for (long i = 0; i < walks.Length; i++)
        {
            if (i + Lookahead < walks.Length)
            {
                var coming = walks[i + Lookahead];
                inserted.Prefetch(coming.InsertedRow);
                baseTree.Prefetch(coming.BaseRow);
                marks.Prefetch(coming.MergedRow);
            }

            // Walks have rows of their own, in order, so only the first and last few can share
            // a word with another task's.
            var walk = walks[i];
            var isAlone = i >= Word.Size && i < walks.Length - Word.Size;
            var word = inserted.WordAt(walk.InsertedRow >> Word.Shift);
            if ((walk.Doubt == 0 && !marks.TryMark(walk.MergedRow, isAlone)) || word.IsSeparator(walk.InsertedRow))
            {
                walks[i] = InsertionWalk.None;
                continue;
            }

            var code = word.BaseAt(walk.InsertedRow);
            var insertedRow = inserted.Lf(code, walk.InsertedRow);
            var baseRow = baseTree.Lf(code, walk.BaseRow);
            var doubt = walk.Doubt == 0 ? 0 : baseTree.Lf(code, walk.BaseRow + walk.Doubt) - baseRow;
            if (doubt > 0 && (insertedRow & (spacing - 1)) == 0)
            {
                walks[i] = InsertionWalk.None;
                continue;
            }

            walks[i] = new InsertionWalk(insertedRow, baseRow, doubt);
            counts[code]++;
        }

        counts.CopyTo(totals);
    }

    private void Deal(Region<InsertionWalk> walks, ReadOnlySpan<long> firstPlaces, Region<InsertionWalk> next)
    {
        Span<long> places = [firstPlaces[0], firstPlaces[1], firstPlaces[2], firstPlaces[3]];
        var firstC = firstRows[1];
        var firstG = firstRows[2];
        var firstT = firstRows[3];
        for (long i = 0; i < walks.Length; i++)
        {
            if (walks[i] is { HasEnded: false, InsertedRow: var row } walk)
            {
                next[places[(row >= firstC ? 1 : 0) + (row >= firstG ? 1 : 0) + (row >= firstT ? 1 : 0)]++] = walk;
            }
        }
    }
}
