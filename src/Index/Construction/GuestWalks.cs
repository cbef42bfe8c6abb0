using System.Numerics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Walks the strings of one BWT, the guest, from their ends, and searches each suffix in another, the host.
/// The walks stay in row order and the threads share them by row, so each step is one scan of both trees.
/// </summary>
/// <remarks>
/// Long strings would take many steps of few walks. So walks also start at evenly spaced rows, the seeds, in doubt of
/// their place in the host. One that is still in doubt at the next seed ends there. The others mark rows until they
/// meet one that is marked, from where an earlier walk has gone on.
/// </remarks>
internal sealed class GuestWalks(PagedTree host, PagedTree guest, GuestMarks marks, long mostWalks, RunContext run)
{
    /// <summary>A walk is two words, and is held twice while the walks are sorted.</summary>
    public const int BytesPerWalk = 4 * sizeof(long);

    // A seed takes some twenty steps to find its place, which this spacing makes a small share of its way.
    private const int LeastSpacing = 256;
    private const int Lookahead = 32;
    private const int FewestWalksPerTask = 2048;
    private const int TasksPerThread = 4;

    private readonly long[] firstRows = [.. Enumerable.Range(0, Dna.Size).Select(guest.Totals.FirstRow)];
    private long spacing;

    /// <summary>Whether strings are long enough to gain from seeds.</summary>
    public static bool AreLong(long rows, long strings) => rows > 2L * LeastSpacing * strings;

    public static long MostUseful(SymbolTotals guest) =>
        1 + guest.Strings + (AreLong(guest.Rows, guest.Strings) ? guest.Rows / LeastSpacing : 0);

    /// <summary>Marks the guest's rows, given how many of the host's strings come before each of its own.</summary>
    public void MarkAll(Func<long, long> hostStringsBefore)
    {
        using var scratch = new Ownership();
        var strings = guest.Totals.Strings;
        var current = scratch.Allocate<GuestWalk>(mostWalks);
        var next = scratch.Allocate<GuestWalk>(mostWalks);
        for (long first = 0; first < strings && marks.Count > 0; first += mostWalks)
        {
            run.Report("merging", first, strings);
            var open = Math.Min(mostWalks, strings - first);
            for (long i = 0; i < open; i++)
            {
                current[i] = new GuestWalk(first + i, hostStringsBefore(first + i));
            }

            // A seed's walk ends by the marks of others, so it needs them all.
            if (
                AreLong(guest.Totals.Rows, strings)
                && strings < mostWalks
                && marks.Count == host.Totals.Rows + guest.Totals.Rows
            )
            {
                open += Sow(current.Slice(open, mostWalks - open));
            }

            for (; open > 0; (current, next) = (next, current))
            {
                open = Step(current.Slice(0, open), next);
            }
        }
    }

    /// <summary>Starts as many seeds as fit, and returns their number.</summary>
    private long Sow(Region<GuestWalk> room)
    {
        spacing = Math.Max(
            LeastSpacing,
            (long)BitOperations.RoundUpToPowerOf2((ulong)((guest.Totals.Rows + room.Length - 1) / room.Length))
        );
        long count = 0;
        for (var row = ((guest.Totals.Strings / spacing) + 1) * spacing; row < guest.Totals.Rows; row += spacing)
        {
            room[count++] = new GuestWalk(row, hostRow: 0, doubt: host.Totals.Rows);
        }

        return count;
    }

    /// <summary>
    /// Moves every walk on by a base, and returns how many go on. They are sorted by that base, and so by row.
    /// </summary>
    private long Step(Region<GuestWalk> walks, Region<GuestWalk> next)
    {
        var tasks = (int)Math.Clamp(walks.Length / FewestWalksPerTask, 1, TasksPerThread * run.Threads);
        var counts = new long[tasks * Dna.Size];
        run.For(tasks, task => Advance(ShareOf(task), counts.AsSpan(task * Dna.Size, Dna.Size)));

        var places = new long[counts.Length];
        var open = 0L;
        for (var code = 0; code < Dna.Size; code++)
        {
            for (var slot = code; slot < counts.Length; open += counts[slot], slot += Dna.Size)
            {
                places[slot] = open;
            }
        }

        run.For(tasks, task => Deal(ShareOf(task), places.AsSpan(task * Dna.Size, Dna.Size), next));
        return open;

        Region<GuestWalk> ShareOf(int task)
        {
            var part = new Part(task, tasks);
            var start = part.StartIn(walks.Length);
            return walks.Slice(start, part.EndIn(walks.Length) - start);
        }
    }

    private void Advance(Region<GuestWalk> walks, Span<long> totals)
    {
        Span<long> counts = stackalloc long[Dna.Size];
        for (long i = 0; i < walks.Length; i++)
        {
            if (i + Lookahead < walks.Length && walks[i + Lookahead] is var coming)
            {
                guest.Prefetch(coming.GuestRow);
                host.Prefetch(coming.HostRow);
                marks.Prefetch(coming.MergedRow);
            }

            // Walks have rows of their own, in order, so only the first and last few can share
            // a word with another task's.
            var walk = walks[i];
            var isAlone = i >= Word.Size && i < walks.Length - Word.Size;
            var word = guest.WordAt(walk.GuestRow >> Word.Shift);
            if ((walk.Doubt == 0 && !marks.TryMark(walk.MergedRow, isAlone)) || word.IsSeparator(walk.GuestRow))
            {
                walks[i] = GuestWalk.None;
                continue;
            }

            var code = word.BaseAt(walk.GuestRow);
            var guestRow = guest.Lf(code, walk.GuestRow);
            var hostRow = host.Lf(code, walk.HostRow);
            var doubt = walk.Doubt == 0 ? 0 : host.Lf(code, walk.HostRow + walk.Doubt) - hostRow;
            if (doubt > 0 && (guestRow & (spacing - 1)) == 0)
            {
                walks[i] = GuestWalk.None;
                continue;
            }

            walks[i] = new GuestWalk(guestRow, hostRow, doubt);
            counts[code]++;
        }

        counts.CopyTo(totals);
    }

    private void Deal(Region<GuestWalk> walks, ReadOnlySpan<long> firstPlaces, Region<GuestWalk> next)
    {
        Span<long> places = [firstPlaces[0], firstPlaces[1], firstPlaces[2], firstPlaces[3]];
        var firstC = firstRows[1];
        var firstG = firstRows[2];
        var firstT = firstRows[3];
        for (long i = 0; i < walks.Length; i++)
        {
            if (walks[i] is { HasEnded: false, GuestRow: var row } walk)
            {
                next[places[(row >= firstC ? 1 : 0) + (row >= firstG ? 1 : 0) + (row >= firstT ? 1 : 0)]++] = walk;
            }
        }
    }
}
