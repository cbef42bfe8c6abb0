using Bwtbin.Binning.Clustering;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Tells the clusters that are genomes from those of accessory genes. Composition cannot, so the log odds come from a
/// cluster's links into genomes, its markers and its size.
/// </summary>
internal sealed class ClusterRoles
{
    // The chance that a piece of a cluster leads into a genome, if it is accessory and if it is a genome itself.
    private const double LinkedIfAccessory = 0.45;
    private const double LinkedIfGenome = 0.08;

    // An island is seldom longer than this, so a longer scaffold counts as several pieces.
    private const double PieceLength = 60_000;

    // Links come in tangles, so beyond these log odds they count only by their logarithm.
    private const double FullLinks = 3;

    // Accessory genes lie in many pieces. A cluster of fewer than this is the likelier to be a molecule.
    private const double ManyPieces = 4;

    // They seldom make up more than this fraction of their hosts. Beyond it, the odds fall by this power.
    private const double UsualFraction = 0.25;
    private const double FractionPower = 3;

    // Size alone says no more than this, and says as much against it where no cell's genome could be the host.
    private const double MaxSayOfSize = 1;

    // Seeds that are shorter than this in all must lie twice as deep as others, to be more than luck.
    private const double FewSeeds = 250_000;

    private readonly Model model;
    private readonly ClusterModel?[] genomeOfSeed;
    private readonly double markerless;
    private bool hasCell;

    private ClusterRoles(List<List<int>> clusters, Model model)
    {
        (this.model, genomeOfSeed) = (model, new ClusterModel?[model.Seeds.Count]);
        markerless = model.Markers.FractionWithout(clusters.FindAll(IsLarge));
    }

    /// <summary>
    /// Gives each cluster its role, from the one with most markers down. Those too shallow for either are dropped.
    /// </summary>
    public static Genomes Of(List<List<int>> clusters, Model model)
    {
        var (roles, genomes) = (new ClusterRoles(clusters, model), new Genomes([], []));
        foreach (var cluster in clusters.Where(roles.IsDeepEnough).OrderByDescending(model.Markers.ExpectedLength))
        {
            var own = new ClusterModel(model.Seen, cluster);
            if (genomes.Bins.Count > 0 && roles.LogOddsOfAccessory(cluster, own) > 0)
            {
                genomes.Accessory.Add(cluster);
            }
            else
            {
                genomes.Bins.Add(cluster);
                cluster.ForEach(seed => roles.genomeOfSeed[seed] = own);
                roles.hasCell |= roles.IsLarge(cluster);
            }
        }

        return genomes;
    }

    private bool IsLarge(List<int> cluster) => model.Seeds.LengthOf(cluster) >= Genomes.SmallGenome;

    private bool IsDeepEnough(List<int> cluster) =>
        Scatter.Median(cluster.Select(seed => (model.Seeds[seed].Depth, model.Seen.Lengths[seed])))
        >= (model.Seeds.LengthOf(cluster) >= FewSeeds ? 1 : 2) * model.Tuning.MinDepth;

    private double LogOddsOfAccessory(List<int> cluster, ClusterModel own) =>
        LogOddsOfLinks(cluster, own)
        + model.Markers.LogOddsOfAccessory(cluster, markerless)
        + (hasCell ? Math.Min(MaxSayOfSize, Math.Log(model.Tuning.AccessoryLength / own.Length)) : -MaxSayOfSize);

    /// <summary>
    /// If a cluster is as large as a genome, a link counts only as far as it leads to one with the same samples.
    /// A strain's own genes are fewer, and come and go with the strain.
    /// </summary>
    private double LogOddsOfLinks(List<int> cluster, ClusterModel own)
    {
        var members = cluster.ToHashSet();
        var links = cluster
            .SelectMany(seed => model.Couplings.Neighbours[seed])
            .Where(link => link.LogOdds > model.Tuning.WeakLink)
            .ToList();
        var ownSamples = SamplesUnder(own, ownChance: 1);
        var inner = links.Where(link => members.Contains(link.Seed)).Sum(link => link.Trust) / 2;
        var hosts = links
            .Where(link => genomeOfSeed[link.Seed] is not null)
            .ToLookup(link => genomeOfSeed[link.Seed]!, link => link.Trust);
        var outer = hosts.Sum(host => host.Sum() * Math.Exp(Math.Min(0, SamplesUnder(host.Key, 0) - ownSamples)));
        var room = hosts.Count > 0 ? UsualFraction * hosts.Sum(host => host.Key.Length) / own.Length : 1;

        // Seeds that lack links for lack of depth say nothing.
        var pieces = Math.Max(1, cluster.Count - inner);
        var unlinked = Math.Max(0, Math.Max(Math.Min(pieces, inner + outer), own.Length / PieceLength) - outer);
        var logOdds =
            (outer * Math.Log(LinkedIfAccessory / LinkedIfGenome))
            + (unlinked * Math.Log((1 - LinkedIfAccessory) / (1 - LinkedIfGenome)));
        return (Math.Sign(logOdds) * FullLinks * Math.Log(1 + (Math.Abs(logOdds) / FullLinks)))
            + Math.Min(0, Math.Log(pieces / ManyPieces))
            + (FractionPower * Math.Min(0, Math.Log(room)));

        double SamplesUnder(ClusterModel host, double ownChance) =>
            IsLarge(cluster) ? cluster.Average(seed => host.FitOf(model.Seen, seed, ownChance).Samples) : 0;
    }
}
