using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Searching;

/// <summary>The reference genome that a bin is closest to.</summary>
/// <param name="Reference">Its name.</param>
/// <param name="Identity">From 0 to 1. Below about 0.95 it is only a relative of the bin's species.</param>
public sealed record BinName(string Reference, double Identity);

/// <summary>Names bins after reference genomes.</summary>
public static class BinNames
{
    // Short enough that a relative at 85% identity keeps some k-mers in most reads.
    private const int K = 21;

    // Fewer of a bin's reads match a plasmid in it, or any genome through its rRNA.
    private const double MinMatchingReads = 0.2;

    /// <summary>For each bin in order, the reference of which it holds most k-mers; null if none is close.</summary>
    public static IReadOnlyList<BinName?> Of(
        ReadIndex index,
        Partition bins,
        IEnumerable<Query> references,
        RunContext? run = null
    )
    {
        var candidates = SequenceSearch
            .Run(index, references, new SearchOptions(K) { Groups = bins }, run)
            .Queries.SelectMany(query => query.Groups, (query, bin) => (query.Name, bin.Group, bin.Containment))
            .Where(bin => bin.Containment.Reads >= MinMatchingReads * bins.Sizes[bin.Group])
            .OrderByDescending(bin => bin.Containment.Found)
            .ToLookup(bin => bin.Group, bin => new BinName(bin.Name, bin.Containment.Identity));
        return [.. Enumerable.Range(1, bins.Count).Select(bin => candidates[bin].FirstOrDefault())];
    }
}
