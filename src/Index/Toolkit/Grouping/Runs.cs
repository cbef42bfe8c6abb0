using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Grouping;

/// <summary>Cuts sorted items into runs of equal keys.</summary>
internal static class Runs
{
    public static IEnumerable<List<T>> RunsOfEqualKeys<T>(this IEnumerable<T> sorted)
        where T : IKeyed => sorted.RunsBy(item => item.Key);

    /// <summary>The runs as the items stream by. Each comes in the same list, which holds until the next.</summary>
    public static IEnumerable<List<T>> RunsBy<T>(this IEnumerable<T> sorted, Func<T, ulong> keyOf)
    {
        var run = new List<T>();
        var key = 0UL;
        foreach (var item in sorted)
        {
            var next = keyOf(item);
            if (next != key && run.Count > 0)
            {
                yield return run;
                run.Clear();
            }

            run.Add(item);
            key = next;
        }

        if (run.Count > 0)
        {
            yield return run;
        }
    }

    /// <summary>Sums up each run, on all threads, and gives the results in order.</summary>
    /// <param name="sorted">They are overwritten.</param>
    /// <param name="reduce">Writes a run's results over its first items, and returns their number.</param>
    /// <param name="run">How to run.</param>
    public static IEnumerable<T> Reduce<T>(Region<T> sorted, Func<Span<T>, int> reduce, RunContext run)
        where T : unmanaged, IKeyed
    {
        var parts = new List<Region<T>>();
        for (long start = 0, end; start < sorted.Length; start = end)
        {
            end = RadixSort.EndOfGroup(sorted, Math.Min(sorted.Length, start + RunContext.ItemsPerTask) - 1);
            parts.Add(sorted.Slice(start, end - start));
        }

        var results = new Region<T>[parts.Count];
        run.For(parts.Count, part => results[part] = ReduceInPlace(parts[part], reduce));
        foreach (var some in results)
        {
            for (long i = 0; i < some.Length; i++)
            {
                yield return some[i];
            }
        }
    }

    /// <summary>Sorts items by their keys, which is quick, and then each run of equal keys by a comparison.</summary>
    public static void Sort(ulong[] keys, int[] items, Comparison<int> breakTie)
    {
        Array.Sort(keys, items);
        for (int start = 0, length; start < keys.Length; start += length)
        {
            var other = keys.AsSpan(start).IndexOfAnyExcept(keys[start]);
            length = other < 0 ? keys.Length - start : other;
            items.AsSpan(start, length).Sort(breakTie);
        }
    }

    private static Region<T> ReduceInPlace<T>(Region<T> sorted, Func<Span<T>, int> reduce)
        where T : unmanaged, IKeyed
    {
        long kept = 0;
        for (long start = 0, end; start < sorted.Length; start = end)
        {
            end = RadixSort.EndOfGroup(sorted, start);
            var items = sorted.Slice(start, end - start).Span;
            foreach (var result in items[..reduce(items)])
            {
                sorted[kept++] = result;
            }
        }

        return sorted.Slice(0, kept);
    }
}
