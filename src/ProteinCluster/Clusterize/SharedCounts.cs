using System.Runtime.InteropServices;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>A count for each sequence, which takes only as long to clear as it took to fill.</summary>
internal sealed class SharedCounts(int sequences)
{
    private readonly byte[] counts = new byte[sequences];
    private readonly List<int> touched = [];

    /// <summary>The sequences that have a count, in the order that they got it.</summary>
    public ReadOnlySpan<int> Sequences => CollectionsMarshal.AsSpan(touched);

    public int this[int sequence] => counts[sequence];

    public void Add(ReadOnlySpan<int> some)
    {
        var count = touched.Count;
        CollectionsMarshal.SetCount(touched, count + some.Length);
        var list = CollectionsMarshal.AsSpan(touched);
        var own = counts;
        foreach (var sequence in some)
        {
            var before = own[sequence];
            list[count] = sequence;
            count += before == 0 ? 1 : 0;
            own[sequence] = (byte)(before + (before < byte.MaxValue ? 1 : 0));
        }

        CollectionsMarshal.SetCount(touched, count);
    }

    /// <summary>How many sequences have each count.</summary>
    public int[] Histogram()
    {
        var histogram = new int[byte.MaxValue + 1];
        foreach (var sequence in Sequences)
        {
            histogram[counts[sequence]]++;
        }

        return histogram;
    }

    /// <summary>The sequences with the highest counts, falling, by a counting sort.</summary>
    public int[] Highest(int maxCount)
    {
        var places = Histogram();
        var total = 0;
        for (var count = places.Length - 1; count > 0; count--)
        {
            (places[count], total) = (total, total + places[count]);
        }

        var highest = new int[Math.Min(maxCount, total)];
        foreach (var sequence in Sequences)
        {
            var place = places[counts[sequence]]++;
            if (place < highest.Length)
            {
                highest[place] = sequence;
            }
        }

        return highest;
    }

    public void Clear()
    {
        foreach (var sequence in Sequences)
        {
            counts[sequence] = 0;
        }

        touched.Clear();
    }
}
