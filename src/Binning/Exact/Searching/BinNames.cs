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

    /// <summary>
    /// For each bin in order, the reference of which its reads hold most k-mers; null if none is close. The identity
    /// is that of the whole reference, and so runs low for a part of a genome.
    /// </summary>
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
            .Where(bin => bin.Group > 0 && bin.Containment.Reads >= MinMatchingReads * bins.Sizes[bin.Group])
            .OrderByDescending(bin => bin.Containment.Found)
            .ToLookup(bin => bin.Group, bin => new BinName(bin.Name, bin.Containment.Identity));
        return [.. Enumerable.Range(1, bins.Count).Select(bin => candidates[bin].FirstOrDefault())];
    }

    /// <summary>
    /// The same from the contigs, which is far quicker. It gives their identity, and how much of each bin its name
    /// explains.
    /// </summary>
    public static IReadOnlyList<BinName?> WithShares(
        ReadIndex index,
        BinningResult result,
        IEnumerable<Query> references,
        RunContext run
    ) =>
        WithShares(
            result,
            references,
            index.StartStage(NeedFor(index.Summary, result.Contigs.Sum(contig => (long)contig.Length)), run)
        );

    /// <summary>The same for bins that were made without an index.</summary>
    public static IReadOnlyList<BinName?> WithShares(
        BinningResult result,
        IEnumerable<Query> references,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var matcher = new ReferenceMatcher(result.Contigs, scratch, run);
        var bases = result
            .Contigs.AggregateBy(one => one.Bin, 0.0, (sum, one) => sum + (one.Depth * one.Length))
            .ToDictionary();
        var (best, name) = (new (BinName? Name, double Shared)[result.Bins.Count], "");
        foreach (var reference in references)
        {
            reference.Stream(Start, matcher.Add, run);
        }

        Start("");
        return Array.ConvertAll(best, bin => bin.Name);

        void Start(string next)
        {
            run.Report("naming the bins", 0, 0);
            foreach (var (bin, match) in matcher.Finish())
            {
                if (match.Bases >= MinMatchingReads * bases[bin] && match.Shared > best[bin - 1].Shared)
                {
                    var share = (double)match.Length / result.Summaries[bin - 1].Length;
                    best[bin - 1] = (new BinName(name, match.Identity) { Share = share }, match.Shared);
                }
            }

            name = next;
        }
    }

    /// <summary>The room of a search, beside so many bases of contigs and the table of their k-mers.</summary>
    internal static MemoryNeed NeedFor(IndexSummary index, long contigs) =>
        SequenceSearch.NeedFor(index) + new MemoryNeed(Heap: contigs, Native: ReferenceMatcher.BytesPerBase * contigs);
}
