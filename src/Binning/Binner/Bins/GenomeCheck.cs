using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Tells the clusters that are genomes from those that are parts of genomes: islands, repeats, and the genes that only
/// one strain has. Each genome makes a bin, and such a part belongs to the bins that its seeds lead to.
/// </summary>
internal sealed class GenomeCheck(Seeds seeds, FeatureSpace space, SmallMolecules molecules)
{
    /// <summary>Under the smallest free-living genome, and over nearly every phage, plasmid and organelle.</summary>
    public const double SmallGenome = 400_000;

    // Islands, prophages and a strain's own genes make up less of a genome than this.
    private const double MaxFractionOfHost = 0.3;
    private const double MaxPartLength = 1_000_000;

    // Of a genome, even beside a relative, less than this leads into others: of its length, and of its links.
    private const double MaxLinkedFraction = 0.1;
    private const double MaxLinksOut = 0.2;

    // The islands of many genomes may look alike, and make a larger cluster.
    private const double MaxPooledParts = 2_000_000;
    private const double MaxLinkedFractionOfPool = 0.15;

    // A seed resembles a genome if it fits that nearly as well as its own cluster. A vote by that counts little.
    private const double MaxMisfitRatio = 1.5;
    private const double VoteOfResemblance = 0.03;

    // A genome's own seeds have a misfit near 1, and hardly any lies beyond this.
    private const double MaxMisfit = 4;

    // In log depth: the scatter within a genome, and the range from a minor strain's genes to a repeat of two copies.
    private const double SameDepth = 0.6;
    private const double MinorStrain = -1.3;
    private const double TwoCopies = 0.7;

    // A cluster this small, at the depth of a genome, is taken for its islands even without a link.
    private const double LargestIsland = 120_000;

    // The same for a molecule of a seed or two, beside one that is many times as long.
    private const double LargestScrap = 3000;
    private const double ScrapsPerMolecule = 10;

    // Less than this, in pieces, says too little of a genome to draw its other reads in, or of a part to model it.
    private const double MinLength = 10_000;
    private const double MinPartLength = 50_000;

    // A few reads of any rare genome overlap by luck, and so seem to lie at up to 2x, or more if they are very few.
    private const double MinDepth = 1.8;
    private const double MinDepthOfSmall = 3.5;

    private readonly List<BinModel> bins = [];
    private readonly int[] binOf = [.. Enumerable.Repeat(-1, seeds.Count)];

    /// <summary>
    /// Classifies the clusters from the largest down. Those that are neither genome nor part are dropped.
    /// </summary>
    public Genomes Apply(IEnumerable<List<int>> clusters)
    {
        var parts = new List<BinModel>();
        var models = clusters.Select(members => new BinModel(members, seeds, space));
        foreach (var cluster in models.OrderByDescending(cluster => cluster.Length))
        {
            var isMolecule = cluster.Length < SmallGenome && Mostly(cluster, molecules.Contains);
            var isPart = isMolecule ? FitsHost(cluster) : IsPart(cluster);
            if (isPart)
            {
                parts.Add(cluster);
            }
            else if (isMolecule || IsEnough(cluster))
            {
                cluster.Members.ForEach(seed => binOf[seed] = bins.Count);
                bins.Add(cluster);
            }
        }

        var owned = parts
            .Where(part => part.Length >= MinPartLength)
            .Select(part => new GenomePart(part, OwnersOf(part)));
        return new Genomes(bins, [.. owned.Where(part => part.Owners.Length > 0)]);
    }

    private double FractionOf(BinModel cluster, Func<int, bool> test) =>
        seeds.LengthOf(cluster.Members.Where(test)) / cluster.Length;

    private bool Mostly(BinModel cluster, Func<int, bool> test) => FractionOf(cluster, test) > 0.5;

    private bool IsEnough(BinModel cluster)
    {
        var depth = Scatter.Median(cluster.Members.Select(seed => (seeds[seed].Depth, (double)seeds[seed].Length)));
        return cluster.Length >= MinLength && depth >= (cluster.Length >= LargestIsland ? MinDepth : MinDepthOfSmall);
    }

    private bool IsPart(BinModel cluster)
    {
        var hosts = HostsOf(cluster).ToList();
        return LeadsOut(cluster)
            || Mostly(cluster, seed => LikeliestHost(seed, cluster, hosts) >= 0)
            || (cluster.Length < LargestIsland && Mostly(cluster, seed => hosts.Exists(bin => HasDepthOf(seed, bin))));
    }

    /// <summary>
    /// A small genome may have many links into others through one shared operon, but far more within it.
    /// </summary>
    private bool LeadsOut(BinModel cluster)
    {
        var links = cluster.Members.SelectMany(seed => seeds.Neighbours[seed]).ToList();
        var maxLinked = cluster.FullLength < MaxPooledParts ? MaxLinkedFractionOfPool : 0.5;
        return links.Count(link => binOf[link.Seed] >= 0) > MaxLinksOut * links.Count
            && (
                FractionOf(cluster, seed => LinkedBins(seed).Any(bin => Dwarfs(bin, cluster))) > MaxLinkedFraction
                || FractionOf(cluster, seed => LinkedBins(seed).Any()) > maxLinked
            );
    }

    private bool FitsHost(BinModel molecule)
    {
        var isScrap = molecule.Length < LargestScrap;
        var hosts = isScrap
            ? Enumerable.Range(0, bins.Count).Where(bin => bins[bin].Length > ScrapsPerMolecule * molecule.Length)
            : HostsOf(molecule);
        return hosts.Any(bin => Mostly(molecule, seed => isScrap ? MayBePartOf(seed, bin) : Resembles(seed, bin)));

        bool Resembles(int seed, int bin) => HasDepthOf(seed, bin) && bins[bin].Misfit(seed) <= MaxMisfit;
    }

    private IEnumerable<int> HostsOf(BinModel cluster) =>
        Enumerable.Range(0, bins.Count).Where(bin => bins[bin].Length >= SmallGenome && Dwarfs(bin, cluster));

    private bool Dwarfs(int bin, BinModel cluster) =>
        cluster.FullLength < Math.Clamp(MaxFractionOfHost * bins[bin].FullLength, SmallGenome, MaxPartLength);

    private bool HasDepthOf(int seed, int bin) => Math.Abs(seeds.LogDepths[seed] - bins[bin].LogDepth) < SameDepth;

    private bool MayBePartOf(int seed, int bin) =>
        seeds.LogDepths[seed] - bins[bin].LogDepth is > MinorStrain and < TwoCopies;

    private int LikeliestHost(int seed, BinModel cluster, List<int> hosts) =>
        hosts
            .Where(bin => MayBePartOf(seed, bin))
            .Where(bin => bins[bin].Misfit(seed) <= MaxMisfitRatio * cluster.Misfit(seed))
            .OrderBy(bin => bins[bin].Misfit(seed))
            .FirstOrDefault(-1);

    private IEnumerable<int> LinkedBins(int seed) =>
        seeds.Neighbours[seed].Select(other => binOf[other.Seed]).Where(bin => bin >= 0).Distinct();

    /// <summary>Each link is a vote for its bin, and one more vote is for no bin.</summary>
    private (int Bin, double Chance)[] OwnersOf(BinModel part)
    {
        var hosts = HostsOf(part).ToList();
        var votes = part
            .Members.SelectMany(LinkedBins)
            .Select(bin => (Bin: bin, Weight: 1.0))
            .Concat(part.Members.Select(seed => (Bin: LikeliestHost(seed, part, hosts), Weight: VoteOfResemblance)))
            .Where(vote => vote.Bin >= 0)
            .ToList();
        var total = 1 + votes.Sum(vote => vote.Weight);
        return [.. votes.GroupBy(vote => vote.Bin, (bin, own) => (bin, own.Sum(vote => vote.Weight) / total))];
    }
}
