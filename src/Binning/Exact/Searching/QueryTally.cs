using System.Runtime.InteropServices;

namespace Bwtbin.Binning.Searching;

/// <summary>The figures of one query so far: in all the reads, and in each group of them.</summary>
internal sealed class QueryTally(string name, int number)
{
    private const int GroupShift = 32;

    private readonly SortedDictionary<int, KmerTally> groups = [];

    // The starts and ends of the matches at hand, each as its group, its position and 1 for a start.
    private readonly List<long> bounds = [];

    /// <summary>From 1.</summary>
    public int Number => number;

    public long Kmers { get; set; }

    public KmerTally All { get; } = new();

    public KmerTally Of(int group) => groups.TryGetValue(group, out var tally) ? tally : groups[group] = new();

    /// <summary>Notes that a read of a group holds a run of k-mers.</summary>
    public void AddMatch(int group, int first, int last)
    {
        bounds.Add(((long)group << GroupShift) | ((long)first << 1) | 1);
        bounds.Add(((long)group << GroupShift) | ((last + 1L) << 1));
    }

    /// <summary>Turns the matches so far into counts. No later match may share a position with them.</summary>
    public void CountMatches()
    {
        var sorted = CollectionsMarshal.AsSpan(bounds);
        sorted.Sort();
        long depth = 0;
        for (var i = 0; i < sorted.Length; i++)
        {
            if (depth > 0 && (sorted[i] >> 1) > (sorted[i - 1] >> 1))
            {
                Of((int)(sorted[i] >> GroupShift)).Add(depth, (sorted[i] >> 1) - (sorted[i - 1] >> 1));
            }

            depth += (sorted[i] & 1) != 0 ? 1 : -1;
        }

        bounds.Clear();
    }

    public QueryResult Summarize(int k, SearchGroups numbers)
    {
        var parts = groups.ToLookup(group => numbers.ParentOf(group.Key));
        return new(name, Kmers, All.Summarize(Kmers, k), Within(SearchGroups.NoParent, All));

        GroupContainment[] Within(int parent, KmerTally whole) =>
            [
                .. parts[parent].Select(group =>
                    new GroupContainment(
                        numbers.LabelOf(group.Key),
                        group.Value.Summarize(Kmers, k),
                        group.Value.MedianWith(zeros: whole.Found - group.Value.Found)
                    )
                    {
                        Confidence = group.Value.Confidence,
                        ReadsOfStrains = group.Value.ReadsOfStrains,
                        Samples = parts.Contains(group.Key) ? Within(group.Key, group.Value) : [],
                    }
                ),
            ];
    }
}
