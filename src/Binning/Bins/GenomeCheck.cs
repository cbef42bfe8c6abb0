using Bwtbin.Binning.Chains;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Keeps the clusters that can be genomes, and gives each whole small molecule that fits none a bin of its own.
/// </summary>
internal sealed class GenomeCheck(Anchors anchors, FeatureSpace space)
{
    // A genome's own chains have a misfit near 1, and hardly any lies beyond these.
    private const double MostMisfit = 4;
    private const double MostDeviations = 4;

    // A genome's trusted links nearly all stay inside it, while those of a cluster of islands lead to their hosts.
    private const double MostLinksOut = 0.25;

    // Islands, prophages and shared genes make up less of a genome than this.
    private const double MostShareOfHost = 0.25;

    // A cluster this small, at the depth of a genome, is taken for its islands even without a link.
    private const double LargestIsland = 120_000;

    // Less than this, in pieces, says too little of a genome to draw its other reads in.
    private const double LeastSpan = 10_000;

    // A few reads of any rare genomes overlap by luck, and make a small cluster shallower than this.
    private const double LeastDepthOfSmall = 3.5;

    private readonly List<BinModel> genomes = [];
    private readonly BinModel?[] genomeOf = new BinModel?[anchors.Count];

    /// <summary>
    /// Judges the clusters from the largest down. The anchors of one that fails are left to choose among the others.
    /// </summary>
    public List<List<int>> Apply(List<List<int>> clusters)
    {
        var kept = new List<List<int>>();
        var molecules = new List<List<int>>();
        foreach (var cluster in clusters.OrderByDescending(anchors.SpanOf))
        {
            var isSmall = anchors.SpanOf(cluster) < ChainBuilder.SmallGenome;
            var alone = cluster.FindAll(anchor =>
                anchors[anchor].IsWhole
                && (isSmall || !Fits(anchor, new BinModel(cluster.FindAll(other => other != anchor), anchors, space)))
            );
            molecules.AddRange(
                alone.Where(anchor => !Hosts.Any(host => Fits(anchor, host))).Select(anchor => new List<int> { anchor })
            );
            var rest = cluster.Except(alone).ToList();
            if (IsEnough(rest) && !IsPartOfAnother(rest))
            {
                kept.Add(rest);
                genomes.Add(new BinModel(rest, anchors, space));
                rest.ForEach(anchor => genomeOf[anchor] = genomes[^1]);
            }
        }

        return [.. kept, .. molecules];
    }

    private IEnumerable<BinModel> Hosts => genomes.Where(genome => genome.Span >= ChainBuilder.SmallGenome);

    private bool IsEnough(List<int> cluster) =>
        anchors.SpanOf(cluster) is var span and >= LeastSpan
        && (
            span >= LargestIsland
            || cluster.Sum(anchor => (double)anchors[anchor].Stretch.Bases) >= LeastDepthOfSmall * span
        );

    private bool HasDepthOf(int anchor, BinModel genome) =>
        genome.Deviation(anchors.Abundances[anchor]) <= MostDeviations;

    private bool Fits(int anchor, BinModel genome) => HasDepthOf(anchor, genome) && genome.Misfit(anchor) <= MostMisfit;

    private bool IsPartOfAnother(List<int> cluster)
    {
        var span = anchors.SpanOf(cluster);
        var ends = cluster.SelectMany(anchor => anchors.TrustedNeighbours[anchor]).ToList();
        var outward = ends.Select(anchor => genomeOf[anchor]).OfType<BinModel>().ToList();
        return outward.Count > MostLinksOut * (ends.Count + Cluster.PriorLinkEnds)
            || outward
                .CountBy(host => host)
                .Any(links => links.Value >= 2 && Dwarfs(links.Key) && Mostly(anchor => HasDepthOf(anchor, links.Key)))
            || Mostly(anchor =>
                anchors
                    .Neighbours(anchor)
                    .Any(end =>
                        end.Link.Strength >= ChainBuilder.SolidStrength
                        && genomeOf[end.Anchor] is { } host
                        && Dwarfs(host)
                    )
            )
            || (span < LargestIsland && Mostly(anchor => Hosts.Any(host => HasDepthOf(anchor, host))));

        bool Dwarfs(BinModel host) => span < Math.Max(ChainBuilder.SmallGenome, MostShareOfHost * host.Span);

        bool Mostly(Predicate<int> test) => anchors.SpanOf(cluster.FindAll(test)) > span / 2;
    }
}
