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
internal sealed class GuestWalks(PagedTree host, PagedTree guest, GuestMarks marks, RunContext run)
{
    /// <summary>A walk is two rows, and is held twice while the walks are sorted.</summary>
    public const int BytesPerWalk = 4 * sizeof(long);

    private const int Lookahead = 32;
    private const int FewestWalksPerTask = 2048;
    private const int TasksPerThread = 4;
    private const int Ended = -1;

    private readonly long[] firstRows = [.. Enumerable.Range(0, Dna.Size).Select(guest.Totals.FirstRow)];

    /// <summary>
    /// Marks the guest's rows, with so many walks at once. So many of the host's strings come before the guest's.
    /// </summary>
    public static void Mark(
        PagedTree host,
        PagedTree guest,
        long hostStringsBefore,
        long mostWalks,
        GuestMarks marks,
        RunContext run
    )
    {
        using var scratch = new Ownership();
        var walker = new GuestWalks(host, guest, marks, run);
        var strings = guest.Totals.Strings;
        var current = scratch.Allocate<Walk>(mostWalks);
        var next = scratch.Allocate<Walk>(mostWalks);
        for (long first = 0; first < strings && marks.Count > 0; first += mostWalks)
        {
            run.Report("merging", first, strings);
            var open = Math.Min(mostWalks, strings - first);
            for (long i = 0; i < open; i++)
            {
                current[i] = new Walk(first + i, hostStringsBefore);
            }

            for (; open > 0; (current, next) = (next, current))
            {
                open = walker.Step(current.Slice(0, open), next);
            }
        }
    }

    /// <summary>
    /// Moves every walk on by a base, and returns how many go on. They are sorted by that base, and so by row.
    /// </summary>
    private long Step(Region<Walk> walks, Region<Walk> next)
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

        Region<Walk> ShareOf(int task)
        {
            var start = walks.Length * task / tasks;
            var end = walks.Length * (task + 1) / tasks;
            return walks.Slice(start, end - start);
        }
    }

    private void Advance(Region<Walk> walks, Span<long> totals)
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

            var (guestRow, hostRow) = walks[i];

            // Walks have rows of their own, in order, so only the first and last few can share
            // a word with another task's.
            if (i >= Word.Size && i < walks.Length - Word.Size)
            {
                marks.SetAlone(guestRow + hostRow);
            }
            else
            {
                marks.Set(guestRow + hostRow);
            }

            var word = guest.WordAt(guestRow >> Word.Shift);
            if (word.IsSeparator(guestRow))
            {
                walks[i] = new Walk(Ended, Ended);
            }
            else
            {
                var code = word.BaseAt(guestRow);
                walks[i] = new Walk(guest.Lf(code, guestRow), host.Lf(code, hostRow));
                counts[code]++;
            }
        }

        counts.CopyTo(totals);
    }

    private void Deal(Region<Walk> walks, ReadOnlySpan<long> firstPlaces, Region<Walk> next)
    {
        Span<long> places = [firstPlaces[0], firstPlaces[1], firstPlaces[2], firstPlaces[3]];
        var firstC = firstRows[1];
        var firstG = firstRows[2];
        var firstT = firstRows[3];
        for (long i = 0; i < walks.Length; i++)
        {
            if (walks[i] is { GuestRow: not Ended and var row } walk)
            {
                next[places[(row >= firstC ? 1 : 0) + (row >= firstG ? 1 : 0) + (row >= firstT ? 1 : 0)]++] = walk;
            }
        }
    }

    /// <summary>A suffix's row in the guest, and the host's rows that sort before it.</summary>
    private readonly record struct Walk(long GuestRow, long HostRow)
    {
        public long MergedRow => GuestRow + HostRow;
    }
}
