namespace Bwtbin.Index.Grouping;

/// <summary>
/// Cuts sorted items into runs, as they stream by. Every run comes in the same list, which holds until the next.
/// </summary>
internal static class Runs
{
    public static IEnumerable<List<T>> RunsOfEqualKeys<T>(this IEnumerable<T> sorted)
        where T : IKeyed => sorted.RunsBy(item => item.Key);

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
}
