namespace Bwtbin.Index.Grouping;

/// <summary>Numbers listed by their group, each list ascending, by one counting sort.</summary>
internal sealed class Members
{
    private readonly int[] starts;
    private readonly int[] items;

    private Members(int[] starts, int[] items) => (this.starts, this.items) = (starts, items);

    public int Groups => starts.Length - 2;

    public ReadOnlySpan<int> this[int group] => items.AsSpan(starts[group]..starts[group + 1]);

    /// <summary>Lists the numbers below <paramref name="count"/>; those of a negative group are left out.</summary>
    public static Members Of(int count, int groups, Func<int, int> groupOf)
    {
        var starts = new int[groups + 2];
        for (var item = 0; item < count; item++)
        {
            var group = groupOf(item);
            if (group >= 0)
            {
                starts[group + 2]++;
            }
        }

        for (var group = 2; group < starts.Length; group++)
        {
            starts[group] += starts[group - 1];
        }

        var items = new int[starts[^1]];
        for (var item = 0; item < count; item++)
        {
            var group = groupOf(item);
            if (group >= 0)
            {
                items[starts[group + 1]++] = item;
            }
        }

        return new Members(starts, items);
    }
}
