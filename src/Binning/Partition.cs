using Bwtbin.Index;

namespace Bwtbin.Binning;

/// <summary>Reads in groups that are numbered from 1. A read in no group has the label 0.</summary>
public sealed class Partition
{
    private readonly int[] labels;
    private readonly int[] sizes;

    internal Partition(int[] labels, int count)
    {
        this.labels = labels;
        sizes = new int[count + 1];
        foreach (var label in labels)
        {
            sizes[label]++;
        }
    }

    /// <summary>Each read's group, in input order.</summary>
    public ReadOnlySpan<int> Labels => labels;

    /// <summary>The reads in each group, by its number. The first entry counts the reads in none.</summary>
    public ReadOnlySpan<int> Sizes => sizes;

    /// <summary>The number of groups.</summary>
    public int Count => sizes.Length - 1;

    /// <summary>The groups that some labels give, such as another program's bins. They keep their numbers.</summary>
    public static Partition Of(ReadOnlySpan<int> labels)
    {
        var copy = labels.ToArray();
        ArgumentOutOfRangeException.ThrowIfNegative(copy.DefaultIfEmpty().Min(), nameof(labels));
        return new Partition(copy, copy.DefaultIfEmpty().Max());
    }

    /// <summary>The samples of an index, in their order.</summary>
    public static Partition BySample(IndexSummary index) =>
        new([.. Enumerable.Range(0, index.Reads).Select(read => index.SampleOf(read) + 1)], index.Samples.Count);

    /// <summary>
    /// Groups reads by a key below <paramref name="keys"/>, in order of their first reads. A negative key is no group.
    /// </summary>
    internal static Partition ByFirstRead(int reads, int keys, Func<int, int> keyOf)
    {
        var labels = new int[reads];
        var labelOfKey = new int[keys];
        var count = 0;
        for (var read = 0; read < reads; read++)
        {
            var key = keyOf(read);
            if (key >= 0)
            {
                labels[read] = labelOfKey[key] > 0 ? labelOfKey[key] : labelOfKey[key] = ++count;
            }
        }

        return new Partition(labels, count);
    }

    /// <summary>The same groups numbered by falling size; ties keep their order.</summary>
    internal Partition ByFallingSize()
    {
        var renumbered = new int[sizes.Length];
        foreach (var (place, label) in Enumerable.Range(1, Count).OrderByDescending(label => sizes[label]).Index())
        {
            renumbered[label] = place + 1;
        }

        return new Partition(Array.ConvertAll(labels, label => renumbered[label]), Count);
    }
}
