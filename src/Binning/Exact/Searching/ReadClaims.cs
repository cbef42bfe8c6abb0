namespace Bwtbin.Binning.Searching;

/// <summary>Which queries each read has matched. The queries must come in order.</summary>
internal sealed class ReadClaims(int reads, bool labelsReads)
{
    public const int BytesPerRead = 4 * sizeof(int);

    private readonly int[] lastQuery = new int[reads];

    // The read's k-mers that its last query has, and the best query so far with its own.
    private readonly (int Shared, int BestShared)[] kmers = new (int, int)[labelsReads ? reads : 0];
    private readonly int[] bestQuery = new int[labelsReads ? reads : 0];

    /// <summary>Adds some of a read's k-mers to a query, and returns whether the read is new to it.</summary>
    public bool Add(int read, int query, int newKmers)
    {
        var isNew = lastQuery[read] != query;
        lastQuery[read] = query;
        if (labelsReads)
        {
            ref var own = ref kmers[read];
            own.Shared = (isNew ? 0 : own.Shared) + newKmers;
            (bestQuery[read], own.BestShared) =
                own.Shared > own.BestShared ? (query, own.Shared) : (bestQuery[read], own.BestShared);
        }

        return isNew;
    }

    /// <summary>Each read's best query, if that has at least some number of its k-mers.</summary>
    public Partition? Labels(int queries, Func<int, double> minKmersOf)
    {
        for (var read = 0; read < bestQuery.Length; read++)
        {
            // Pages that no match has touched stay without memory.
            if (bestQuery[read] > 0 && kmers[read].BestShared < minKmersOf(read))
            {
                bestQuery[read] = 0;
            }
        }

        return labelsReads ? new Partition(bestQuery, queries) : null;
    }
}
