using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Finds the bins in rounds. Each cuts every bin into far too many parts, merges the parts that are one genome, splits
/// what is still two, and lets every seed choose again. So a merge or a split that was wrong is undone by the next.
/// </summary>
internal sealed class BinFinder(Seeds seeds, Lazy<FeatureSpace> scaffoldSpace, BinningOptions options, RunContext run)
{
    private const int Rounds = 4;

    // A part is no larger than the smallest genome, so that few parts hold two.
    private const double PartLength = GenomeCheck.SmallGenome;
    private const int MinParts = 4;
    private const int MaxParts = 500;
    private const int CoarseParts = 16;
    private const int Restarts = 2;

    // A segment this many times as deep as its bin is a repeat. It may be an rRNA, with reads of other species in it.
    private const double RepeatCopies = 4;
    private const float RepeatConfidence = 0.7f;

    // A segment that is well short of even odds for its best bin would cost more purity than it adds completeness.
    private const float MinConfidence = 0.4f;

    // Seeds that fit a bin this well are its core.
    private const double CoreMisfit = 1.15;

    private readonly SmallMolecules molecules = new(seeds);
    private int cuts;

    /// <summary>The place of every segment.</summary>
    public Placement[] PlaceSegments()
    {
        var placements = Nowhere();
        List<List<int>> clusters =
        [
            [.. Enumerable.Range(0, seeds.Count)],
        ];
        for (var round = 1; round <= Rounds && seeds.Count > 0; round++)
        {
            var bins = clusters.FindAll(cluster => BinOf(cluster[0]) >= 0);
            var space = bins.Count == 0 ? scaffoldSpace.Value : new FeatureSpace(seeds, bins, run);
            var genomes = Regroup(clusters, space, options.Seed + round);
            if (round == Rounds && options.Bins is { } wanted && wanted != genomes.Bins.Count)
            {
                var forced = ToNumber(genomes.Bins.ConvertAll(bin => bin.Members), wanted, space);
                genomes = new Genomes(forced.ConvertAll(members => new BinModel(members, seeds, space)), []);
            }

            placements = genomes.Bins.Count == 0 ? Nowhere() : Place(genomes, round);
            clusters = [.. Enumerable.Range(0, seeds.Count).GroupBy(BinOf).Select(cluster => cluster.ToList())];
        }

        return Array.ConvertAll(placements, place => place.Confidence < MinConfidence ? Placement.None : place);

        int BinOf(int seed) => placements[seeds.SegmentNumbers[seed]].Bin;
    }

    private Placement[] Nowhere() => [.. Enumerable.Repeat(Placement.None, seeds.Profiles.Count)];

    private Genomes Regroup(List<List<int>> clusters, FeatureSpace space, int randomSeed)
    {
        var cellular = clusters
            .Select(cluster => cluster.FindAll(member => !molecules.Contains(member)))
            .Where(cluster => cluster.Count > 0)
            .ToList();
        var parts = new List<List<int>>[cellular.Count];
        run.For(parts.Length, i => parts[i] = PartsOf(cellular[i], space, randomSeed));
        var merged = ClusterMerger.Merge(
            seeds,
            space,
            parts.SelectMany(own => own).Concat(molecules.All),
            wanted: null,
            run
        );
        var split = new List<int>[merged.Count][];
        run.For(merged.Count, i =>
        {
            run.Report("looking for relatives", i, merged.Count);
            split[i] = [.. Split(merged[i]).SelectMany(molecules.Separate)];
        });
        return new GenomeCheck(seeds, space, molecules).Apply(split.SelectMany(own => own));
    }

    /// <summary>A very large cluster is first cut into a few, so that the time does not grow with its square.</summary>
    private List<List<int>> PartsOf(List<int> cluster, FeatureSpace space, int randomSeed)
    {
        run.Report("cutting clusters", Interlocked.Increment(ref cuts), 0);
        var wanted = (int)Math.Max(MinParts, seeds.LengthOf(cluster) / PartLength);
        var parts = Divide(cluster, wanted > MaxParts ? CoarseParts : wanted, space, randomSeed).Parts;
        return wanted > MaxParts && parts.Count > 1
            ? [.. parts.SelectMany(part => PartsOf(part, space, randomSeed))]
            : parts;
    }

    private IEnumerable<List<int>> Split(List<int> cluster)
    {
        var best = Bisection.Cuts(cluster, seeds, scaffoldSpace.Value).Where(cut => cut.IsReal).MaxBy(cut => cut.Gap);
        return best is null ? [cluster] : [.. Split(best.One.Members), .. Split(best.Other.Members)];
    }

    private Placement[] Place(Genomes genomes, int round)
    {
        var isLast = round == Rounds;
        var mixture = new Mixture(seeds, genomes);
        var evidence = isLast ? mixture.OfAll(run) : mixture.OfSeeds(run);
        var isTypical = new bool[evidence.Length];
        run.ForEach(seeds.Count, seed => isTypical[seeds.SegmentNumbers[seed]] = IsTypical(seed));
        foreach (var (bin, model) in genomes.Bins.Index())
        {
            // A small molecule stays the bin that it is, and a bin that was asked for keeps its most typical seed.
            var kept = model.Members.FindAll(seed =>
                model.Length < GenomeCheck.SmallGenome && molecules.Contains(seed)
            );
            kept.AddRange(isLast && options.Bins is not null ? [model.Members.MinBy(model.Misfit)] : []);
            kept.ForEach(seed => evidence[seeds.SegmentNumbers[seed]] = Evidence.Certain(bin));
        }

        var placements = new BeliefPropagation(
            seeds.Profiles,
            genomes.Bins.Count,
            $"placing segments, round {round} of {Rounds}",
            run
        ).Place(evidence, isTypical);
        return
        [
            .. placements.Select(
                (place, segment) =>
                    IsRepeat(segment, place) ? Doubted(place)
                    : IsInTangle(segment) ? Capped(place)
                    : place
            ),
        ];

        // An island's seeds lie between forks, and may fit another genome well. Its flanks know better whose it is.
        bool IsTypical(int seed) =>
            !LiesBetweenForks(seeds.SegmentNumbers[seed]) && genomes.Bins.Exists(bin => bin.Misfit(seed) < CoreMisfit);

        bool IsRepeat(int segment, Placement place) =>
            place.Bin >= 0
            && seeds.Profiles.LinkEndsOf(segment).Length > 0
            && seeds.Profiles[segment].Depth > RepeatCopies * Math.Exp(genomes.Bins[place.Bin].LogDepth);

        static Placement Doubted(Placement place) => place with { Confidence = place.Confidence * RepeatConfidence };

        static Placement Capped(Placement place) =>
            place with
            {
                Confidence = Math.Min(place.Confidence, RepeatConfidence),
            };
    }

    private bool LiesBetweenForks(int segment) =>
        seeds.Profiles.IsAtFork(segment) && !seeds.Profiles.HasLink(segment, LinkKind.Adjacent);

    /// <summary>Messages go round in a tangle of repeats, and make it sure of its bin, right or wrong.</summary>
    private bool IsInTangle(int segment) =>
        seeds.Profiles[segment].Length < BeliefPropagation.MinHomologSegment
        && seeds.Profiles.LinkEndsOf(segment).Length > Seeds.MaxLinksOfFork
        && seeds.Profiles.HasLink(segment, LinkKind.AcrossFork);

    private (List<List<int>> Parts, double Scatter) Divide(List<int> bin, int parts, FeatureSpace space, int randomSeed)
    {
        var means = KMeans.Best(
            space.Points.Select(bin),
            [.. bin.Select(seed => seeds.Weights[seed])],
            parts,
            Restarts,
            randomSeed,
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

        return bins.Count > wanted ? ClusterMerger.Merge(seeds, space, bins, wanted, run) : bins;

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
