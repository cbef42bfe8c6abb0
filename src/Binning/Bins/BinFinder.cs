using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Finds the bins in rounds. Each cuts every bin into far too many parts, merges the parts that are one genome, drops
/// what is no genome, and lets every anchor choose again. So a merge or a split that was wrong is undone by the next.
/// </summary>
internal sealed class BinFinder(Anchors anchors, BinningOptions options, RunContext run)
{
    private const int Rounds = 4;

    // A part is no larger than the smallest genome, so that few parts hold two.
    private const double PartSpan = ChainBuilder.SmallGenome;
    private const int FewestParts = 4;
    private const int MostParts = 500;
    private const int Restarts = 2;

    // The first pass over the short chains learns how much of them belongs to no bin.
    private const int ShortChainPasses = 2;

    /// <summary>The place of every chain.</summary>
    public Placement[] PlaceChains()
    {
        var placements = Array.ConvertAll(anchors.Graph.Chains, _ => Placement.None);
        var shapers = Enumerable.Range(0, anchors.Count).Where(anchor => !anchors.IsRepeat(anchor)).ToList();
        List<List<int>> bins = shapers.Count > 0 ? [shapers] : [];
        for (var round = 1; round <= Rounds && bins.Count > 0; round++)
        {
            run.Report("finding bins", round - 1, Rounds);
            var space = new FeatureSpace(anchors, round == 1 ? [] : bins, run);
            bins = Regroup(bins, space, options.Seed + round, isLast: round == Rounds);
            placements = Place(bins, space, isLast: round == Rounds);
            bins =
            [
                .. shapers
                    .GroupBy(anchor => placements[anchors.ChainNumbers[anchor]].Bin)
                    .Where(bin => bin.Key >= 0)
                    .Select(bin => bin.ToList()),
            ];
        }

        return placements;
    }

    private List<List<int>> Regroup(List<List<int>> bins, FeatureSpace space, int seed, bool isLast)
    {
        var parts = bins.SelectMany(bin =>
            Divide(bin, (int)Math.Clamp(anchors.SpanOf(bin) / PartSpan, FewestParts, MostParts), space, seed).Parts
        );
        var genomes = new GenomeCheck(anchors, space).Apply(
            ClusterMerger.Merge(anchors, space, parts, wanted: null, run.Cancellation)
        );
        return isLast && options.Bins is { } wanted ? ToNumber(genomes, wanted, space) : genomes;
    }

    private Placement[] Place(List<List<int>> bins, FeatureSpace space, bool isLast)
    {
        if (bins.Count == 0)
        {
            return Array.ConvertAll(anchors.Graph.Chains, _ => Placement.None);
        }

        var models = new BinModels(anchors, space, bins);
        var placer = new ChainPlacer(anchors.Graph, bins.Count, run);
        var evidence = models.OfAnchors(run);
        foreach (
            var (bin, members) in bins.Index()
                .Where(bin => (isLast && options.Bins is not null) || (bin.Item is [var only] && anchors[only].IsWhole))
        )
        {
            // A whole molecule stays the bin that it is, and a bin that was asked for keeps its most typical anchor.
            evidence[anchors.ChainNumbers[members.MinBy(anchor => models.Misfit(bin, anchor))]] = Evidence.Certain(bin);
        }

        var placements = placer.Place(evidence);
        for (var pass = 0; pass < ShortChainPasses && isLast; pass++)
        {
            models.AddShortChains(
                evidence,
                anchors.Graph.Chains.Where((_, chain) => placements[chain].Bin < 0).Sum(chain => chain.Span),
                run
            );
            placements = placer.Place(evidence);
        }

        return placements;
    }

    private (List<List<int>> Parts, double Scatter) Divide(List<int> bin, int parts, FeatureSpace space, int seed)
    {
        var means = KMeans.Best(
            space.Points.Select(bin),
            [.. bin.Select(anchor => anchors.Weights[anchor])],
            parts,
            Restarts,
            seed,
            run
        );
        return (
            [
                .. bin.Zip(means.Clusters)
                    .GroupBy(member => member.Second, member => member.First)
                    .Select(part => part.ToList()),
            ],
            means.Scatter
        );
    }

    /// <summary>
    /// Reaches a given number of bins: by merging on, or by halving the bins whose scatter that reduces most.
    /// </summary>
    private List<List<int>> ToNumber(List<List<int>> bins, int wanted, FeatureSpace space)
    {
        var halvings = new Dictionary<List<int>, (List<List<int>> Halves, double Gain)>();
        while (
            bins.Count < wanted && bins.MaxBy(bin => Halve(bin).Gain) is { } loosest && Halve(loosest).Halves.Count > 1
        )
        {
            bins = [.. bins.Where(bin => bin != loosest), .. Halve(loosest).Halves];
        }

        return bins.Count > wanted ? ClusterMerger.Merge(anchors, space, bins, wanted, run.Cancellation) : bins;

        (List<List<int>> Halves, double Gain) Halve(List<int> bin)
        {
            if (!halvings.TryGetValue(bin, out var halving))
            {
                var (halves, scatter) = Divide(bin, 2, space, options.Seed);
                halvings[bin] = halving = (halves, Divide(bin, 1, space, options.Seed).Scatter - scatter);
            }

            return halving;
        }
    }
}
