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

    public static void Sort<T>(Region<T> items, RunContext run)
        where T : unmanaged, IKeyed
    {
        var ends = new long[Digits + 1];
        if (Distribute(items, ends))
        {
            run.For(Digits, digit => Sort(items.Slice(ends[digit], ends[digit + 1] - ends[digit])));
        }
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
        Span<long> ends = stackalloc long[Digits + 1];
        for (var digit = Distribute(items, ends) ? 0 : Digits; digit < Digits; digit++)
        {
            if (ends[digit + 1] - ends[digit] > 1)
            {
                Sort(items.Slice(ends[digit], ends[digit + 1] - ends[digit]));
            }
        }
    }

    /// <summary>Groups the items by the highest eight bits in which they differ. False if none do.</summary>
    private static bool Distribute<T>(Region<T> items, Span<long> ends)
        where T : unmanaged, IKeyed
    {
        ulong differing = 0;
        for (long i = 1; i < items.Length; i++)
        {
            differing |= items[i].Key ^ items[0].Key;
        }

        if (differing == 0)
        {
            return false;
        }

        var shift = Math.Max(0, BitOperations.Log2(differing) + 1 - DigitBits);
        for (long i = 0; i < items.Length; i++)
        {
            ends[DigitOf(items[i], shift) + 1]++;
        }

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

        return true;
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
