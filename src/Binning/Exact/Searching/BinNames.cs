using Bwtbin.Binning.Results;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Searching;

/// <summary>The reference genome that a bin is closest to.</summary>
/// <param name="Reference">Its name.</param>
/// <param name="Identity">From 0 to 1. Below about 0.95 it is only a relative of the bin's species.</param>
public sealed record BinName(string Reference, double Identity)
{
    /// <summary>The fraction of the bin's contigs that the reference explains; null if no contigs were given.</summary>
    public double? Share { get; init; }
}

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
    ) => Of(index, bins, references, run, (_, _) => null);

    /// <summary>The same, with how much of each bin its name explains.</summary>
    public static IReadOnlyList<BinName?> WithShares(
        ReadIndex index,
        BinningResult result,
        IEnumerable<Query> references,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        run = index.StartStage(NeedFor(index.Summary, result.Contigs.Sum(contig => (long)contig.Length)), run);
        var shares = new ReferenceShares(result.Contigs, scratch, run);
        return Of(index, result.Bins, references.Select(shares.Measuring), run, (reference, bin) =>
            result.Summaries[bin - 1].Length is > 0 and var length
                ? (double)shares.Explained(reference, bin) / length
                : null
        );
    }

    /// <summary>The search, beside so many bases of contigs and the table of their k-mers.</summary>
    internal static MemoryNeed NeedFor(IndexSummary index, long contigs) =>
        SequenceSearch.NeedFor(index) + new MemoryNeed(Heap: contigs, Native: contigs);

    private static IReadOnlyList<BinName?> Of(
        ReadIndex index,
        Partition bins,
        IEnumerable<Query> references,
        RunContext? run,
        Func<int, int, double?> shareOf
    )
    {
        var candidates = SequenceSearch
            .Run(index, references, new SearchOptions(K) { Groups = bins }, run)
            .Queries.Index()
            .SelectMany(query => query.Item.Groups, (query, bin) =>
                (query.Index, query.Item.Name, bin.Group, bin.Containment)
            )
            .Where(bin => bin.Group > 0 && bin.Containment.Reads >= MinMatchingReads * bins.Sizes[bin.Group])
            .OrderByDescending(bin => bin.Containment.Found)
            .ToLookup(
                bin => bin.Group,
                bin => new BinName(bin.Name, bin.Containment.Identity) { Share = shareOf(bin.Index, bin.Group) }
            );
        return [.. Enumerable.Range(1, bins.Count).Select(bin => candidates[bin].FirstOrDefault())];
    }
}
