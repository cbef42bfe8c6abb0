using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Merges clusters of seeds that are parts of one genome. Such parts alternate along it, so many links run
/// between them; and where links are few, they lie side by side with no gap. The surest merge comes first.
/// </summary>
internal sealed class ClusterMerger
{
    // Two genomes reach this only if each cluster is about a tenth the other's.
    private const double MinMixing = 0.3;

    // Cutting one normal cloud in half leaves the halves 2.7 of their deviations apart, and a genome is less even.
    // Relatives lie nearer than this, and are told apart by a bisection.
    private const double MinSeparation = 4;

    // A genome's cloud has a long tail of islands, which a cluster far smaller than it, or than any genome, may be.
    private const double MinSeparationOfTail = 4.5;
    private const double TailFraction = 1.0 / 6;

    // Beyond this multiple of the least separation, a gap takes more links to bridge.
    private const double WideGap = 5.0 / 3;
    private const int NearestTested = 4;

    private readonly Seeds seeds;
    private readonly FeatureSpace space;
    private readonly RunContext run;
    private readonly List<Cluster> clusters = [];
    private readonly Cluster?[] clusterOf;
    private readonly PriorityQueue<(Cluster One, Cluster Other), MergeScore> pairs = new();

    private ClusterMerger(Seeds seeds, FeatureSpace space, RunContext run) =>
        (this.seeds, this.space, this.run, clusterOf) = (seeds, space, run, new Cluster?[seeds.Count]);

    /// <summary>Merges while the evidence lasts, or if a number is given, until just so many are left.</summary>
    public static List<List<int>> Merge(
        Seeds seeds,
        FeatureSpace space,
        IEnumerable<List<int>> parts,
        int? wanted,
        RunContext run
    )
    {
        var merger = new ClusterMerger(seeds, space, run);
        merger.Add([.. parts.Select(members => new Cluster(members, seeds, space))]);
        var tested = 0;
        while (
            merger.clusters.Count > (wanted ?? 1)
            && merger.pairs.TryDequeue(out var pair, out var score)
            && (wanted is not null || score.IsOneGenome)
        )
        {
            run.Report("merging clusters", ++tested, 0);
            if (
                merger.IsCurrent(pair.One)
                && merger.IsCurrent(pair.Other)
                && (wanted is not null || !merger.AreTwoGenomes(pair.One, pair.Other))
            )
            {
                merger.clusters.RemoveAll(cluster => cluster == pair.One || cluster == pair.Other);
                merger.Add([pair.One.With(pair.Other)]);
            }
        }

        return merger.clusters.ConvertAll(cluster => cluster.Members);
    }

    /// <summary>
    /// Strays on the wrong side make two genomes look like one, so large clusters are judged again once sorted out.
    /// </summary>
    private bool AreTwoGenomes(Cluster one, Cluster other) =>
        !IsTail(one, other) && Bisection.Between(one, other, seeds, space) is { IsReal: true };

    private static bool IsTail(Cluster one, Cluster other) =>
        Math.Min(one.Length, other.Length)
        < Math.Max(GenomeCheck.SmallGenome, TailFraction * Math.Max(one.Length, other.Length));

    private static MergeScore ScoreOf(Cluster one, Cluster other)
    {
        var gap = one.SeparationForMerge(other) / (IsTail(one, other) ? MinSeparationOfTail : MinSeparation);
        var mixing = one.MixingWith(other) / (MinMixing * Math.Max(1, gap / WideGap));
        return new MergeScore(mixing, gap);
    }

    private bool IsCurrent(Cluster cluster) => clusterOf[cluster.Members[0]] == cluster;

    private void Add(Cluster[] added)
    {
        clusters.AddRange(added);
        Array.ForEach(added, cluster => cluster.Members.ForEach(seed => clusterOf[seed] = cluster));
        var scored = new HashSet<(Cluster, Cluster)>();
        var untested = new List<(Cluster One, Cluster Other)>();
        foreach (var one in added)
        {
            var linked = one
                .Members.SelectMany(seed => seeds.Neighbours[seed])
                .Select(neighbour => clusterOf[neighbour.Seed])
                .OfType<Cluster>();
            var nearest = clusters
                .OrderBy(other => Points.SquaredDistance(one.Centre, other.Centre))
                .Take(1 + NearestTested);
            foreach (var other in linked.Union(nearest).Where(other => other != one && !scored.Contains((other, one))))
            {
                scored.Add((one, other));
                untested.Add((one, other));
            }
        }

        var scores = new MergeScore[untested.Count];
        run.For(scores.Length, i => scores[i] = ScoreOf(untested[i].One, untested[i].Other));
        foreach (var (pair, score) in untested.Zip(scores))
        {
            pairs.Enqueue(pair, score);
        }
    }

    /// <summary>Both measures, each as a multiple of its threshold. Merges that links call for sort first.</summary>
    private readonly record struct MergeScore(double Mixing, double Gap) : IComparable<MergeScore>
    {
        public bool IsOneGenome => Mixing >= 1 || Gap < 1;

        private double Rank => Mixing >= 1 ? -Mixing : Math.Max(0, Gap);

        public int CompareTo(MergeScore other) => Rank.CompareTo(other.Rank);
    }
}
