using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Grouping;

/// <summary>An item that sorts by a 64-bit key.</summary>
internal interface IKeyed
{
    ulong Key { get; }
}

/// <summary>
/// An in-place MSD radix sort (American flag sort: McIlroy, Bostic and McIlroy 1993), in one pass for each byte of the
/// keys that is needed. The order of equal keys is fixed, whatever the threads, but not stable.
/// </summary>
internal static class RadixSort
{
    private const int DigitBits = 8;
    private const int Digits = 1 << DigitBits;
    private const int InsertionLimit = 48;
    private const int ItemsPerTask = 1 << 12;
    private const int TasksPerThread = 4;

    // With more threads than this, one of them sorts its share about as soon as it could deal it out.
    private const int MaxSharers = 16;

    public static void Sort<T>(Region<T> items, RunContext run)
        where T : unmanaged, IKeyed
    {
        if (items.Length < 2 * ItemsPerTask)
        {
            Sort(items);
            return;
        }

        var parts = new Region<T>[Math.Min(TasksPerThread * run.Threads, items.Length / ItemsPerTask)];
        for (var i = 0; i < parts.Length; i++)
        {
            var first = items.Length * i / parts.Length;
            parts[i] = items.Slice(first, (items.Length * (i + 1) / parts.Length) - first);
        }

        var differing = 0UL;
        run.For(parts.Length, part => Interlocked.Or(ref differing, DifferingBits(parts[part], items[0].Key)));
        if (differing == 0)
        {
            return;
        }

        var ends = new long[Digits + 1];
        run.For(parts.Length, part =>
        {
            Span<long> counts = stackalloc long[Digits + 1];
            CountDigits(parts[part], ShiftFor(differing), counts);
            for (var digit = 0; digit <= Digits; digit++)
            {
                Interlocked.Add(ref ends[digit], counts[digit]);
            }
        });
        Distribute(items, ShiftFor(differing), ends);

        // A digit with more than a thread's share of the items is sorted by all threads in turn.
        var groups = ends.Zip(ends.Skip(1), (start, end) => items.Slice(start, end - start))
            .ToLookup(group => group.Length > items.Length / Math.Min(MaxSharers, run.Threads));
        groups[true].ToList().ForEach(group => Sort(group, run));
        Region<T>[] small = [.. groups[false].OrderByDescending(group => group.Length)];
        run.For(small.Length, group => Sort(small[group]));
    }

    public static void Sort<T>(Region<T> items)
        where T : unmanaged, IKeyed
    {
        if (items.Length <= InsertionLimit)
        {
            SortByInsertion(items);
        }
        else
        {
            SortByDigits(items);
        }
    }

    /// <summary>The end of the run of equal keys that starts at <paramref name="start"/>.</summary>
    public static long EndOfGroup<T>(Region<T> sorted, long start)
        where T : unmanaged, IKeyed
    {
        var end = start + 1;
        while (end < sorted.Length && sorted[end].Key == sorted[start].Key)
        {
            end++;
        }

        return end;
    }

    private static void SortByDigits<T>(Region<T> items)
        where T : unmanaged, IKeyed
    {
        var differing = DifferingBits(items, items[0].Key);
        if (differing == 0)
        {
            return;
        }

        Span<long> ends = stackalloc long[Digits + 1];
        CountDigits(items, ShiftFor(differing), ends);
        Distribute(items, ShiftFor(differing), ends);
        for (var digit = 0; digit < Digits; digit++)
        {
            if (ends[digit + 1] - ends[digit] > 1)
            {
                Sort(items.Slice(ends[digit], ends[digit + 1] - ends[digit]));
            }
        }
    }

    private static ulong DifferingBits<T>(Region<T> items, ulong key)
        where T : unmanaged, IKeyed
    {
        ulong differing = 0;
        for (long i = 0; i < items.Length; i++)
        {
            differing |= items[i].Key ^ key;
        }

        return differing;
    }

    /// <summary>The digit is the highest eight bits in which the keys differ.</summary>
    private static int ShiftFor(ulong differing) => Math.Max(0, BitOperations.Log2(differing) + 1 - DigitBits);

    /// <summary>Each digit's count goes into the place after its own.</summary>
    private static void CountDigits<T>(Region<T> items, int shift, Span<long> counts)
        where T : unmanaged, IKeyed
    {
        for (long i = 0; i < items.Length; i++)
        {
            counts[DigitOf(items[i], shift) + 1]++;
        }
    }

    /// <summary>Groups the items by a digit, and turns its counts into the ends of the groups.</summary>
    private static void Distribute<T>(Region<T> items, int shift, Span<long> ends)
        where T : unmanaged, IKeyed
    {
        Span<long> next = stackalloc long[Digits];
        for (var digit = 0; digit < Digits; digit++)
        {
            next[digit] = ends[digit];
            ends[digit + 1] += ends[digit];
        }

        // Each swap settles one item.
        // Sweeping on, instead of chasing the item that came back, keeps the swaps independent.
        for (var unsettled = true; unsettled;)
        {
            unsettled = false;
            for (var digit = 0; digit < Digits; digit++)
            {
                for (long i = next[digit], end = ends[digit + 1]; i < end; i++)
                {
                    var item = items[i];
                    var target = next[DigitOf(item, shift)]++;
                    items[i] = items[target];
                    items[target] = item;
                }

                unsettled |= next[digit] < ends[digit + 1];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int DigitOf<T>(T item, int shift)
        where T : IKeyed => (byte)(item.Key >> shift);

    private static void SortByInsertion<T>(Region<T> items)
        where T : unmanaged, IKeyed
    {
        for (long i = 1; i < items.Length; i++)
        {
            var item = items[i];
            var place = i;
            for (; place > 0 && items[place - 1].Key > item.Key; place--)
            {
                items[place] = items[place - 1];
            }

            items[place] = item;
        }
    }
}
