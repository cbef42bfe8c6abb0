using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Tells the clusters that are genomes from those of accessory genes. Composition cannot, so the log odds come from a
/// cluster's links into genomes, its markers and its size.
/// </summary>
internal sealed class ClusterRoles
{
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
        >= (model.Seeds.LengthOf(cluster) >= Tuning.Bins.FewSeeds ? 1 : 2) * Tuning.Bins.MinDepth;

    private double LogOddsOfAccessory(List<int> cluster, ClusterModel own) =>
        LogOddsOfLinks(cluster, own)
        + model.Markers.LogOddsOfAccessory(cluster, markerless)
        + (
            hasCell
                ? Math.Min(Tuning.Bins.MaxSayOfSize, Math.Log(Tuning.Bins.AccessoryLength / own.Length))
                : -Tuning.Bins.MaxSayOfSize
        );

    /// <summary>
    /// If a cluster is as large as a genome, a link counts only as far as it leads to one with the same samples.
    /// A strain's own genes are fewer, and come and go with the strain.
    /// </summary>
    private double LogOddsOfLinks(List<int> cluster, ClusterModel own)
    {
        var members = cluster.ToHashSet();
        var links = cluster
            .SelectMany(seed => model.Couplings.Neighbours[seed])
            .Where(link => link.LogOdds > Tuning.Bins.WeakLink)
            .ToList();
        var ownSamples = SamplesUnder(own, ownChance: 1);
        var inner = links.Where(link => members.Contains(link.Seed)).Sum(link => link.Trust) / 2;
        var hosts = links
            .Where(link => genomeOfSeed[link.Seed] is not null)
            .ToLookup(link => genomeOfSeed[link.Seed]!, link => link.Trust);
        var outer = hosts.Sum(host => host.Sum() * Math.Exp(Math.Min(0, SamplesUnder(host.Key, 0) - ownSamples)));
        var room = hosts.Count > 0 ? Tuning.Bins.UsualFraction * hosts.Sum(host => host.Key.Length) / own.Length : 1;

        // Seeds that lack links for lack of depth say nothing.
        var pieces = Math.Max(1, cluster.Count - inner);
        var unlinked = Math.Max(
            0,
            Math.Max(Math.Min(pieces, inner + outer), own.Length / Tuning.Bins.PieceLength) - outer
        );
        var logOdds =
            (outer * Math.Log(Tuning.Bins.LinkedIfAccessory / Tuning.Bins.LinkedIfGenome))
            + (unlinked * Math.Log((1 - Tuning.Bins.LinkedIfAccessory) / (1 - Tuning.Bins.LinkedIfGenome)));
        return (Math.Sign(logOdds) * Tuning.Bins.FullLinks * Math.Log(1 + (Math.Abs(logOdds) / Tuning.Bins.FullLinks)))
            + Math.Min(0, Math.Log(pieces / Tuning.Bins.ManyPieces))
            + (Tuning.Bins.FractionPower * Math.Min(0, Math.Log(room)));

        double SamplesUnder(ClusterModel host, double ownChance) =>
            IsLarge(cluster) ? cluster.Average(seed => host.FitOf(model.Seen, seed, ownChance).Samples) : 0;
    }
}
