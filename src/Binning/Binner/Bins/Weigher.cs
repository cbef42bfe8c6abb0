using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>One segment's log likelihoods.</summary>
/// <param name="Fits">Under each cluster.</param>
/// <param name="Compositions">Of its composition: under each cluster, then under each class of the background.</param>
/// <param name="Levels">Of its depth, under each level of the background.</param>
/// <param name="Weight">That which its composition was given.</param>
internal sealed record Likelihoods(Fit[] Fits, double[] Compositions, double[] Levels, double Weight);

/// <summary>
/// Says how likely each cluster, and the background, is to have given a segment. Each gives segments in proportion to
/// its length.
/// </summary>
internal sealed class Weigher
{
    private const int FittedSegments = 10_000;
    private const int FittingRounds = 4;

    private readonly Model model;
    private readonly ClusterModel[] clusters;
    private readonly int[] clusterOfSeed;
    private readonly double[] logLengths;
    private Background? background;

    /// <summary>Until it is fitted to the short segments, it knows no background.</summary>
    public Weigher(Model model, List<List<int>> members)
    {
        this.model = model;
        clusters = [.. members.Select(own => new ClusterModel(model.Seen, own))];
        logLengths = Array.ConvertAll(clusters, cluster => Math.Log(cluster.Length));
        MaxLogDepth = clusters.Max(cluster => cluster.LogDepth);
        clusterOfSeed = [.. Enumerable.Repeat(-1, model.Seeds.Count)];
        foreach (var (cluster, own) in members.Index())
        {
            own.ForEach(seed => clusterOfSeed[seed] = cluster);
        }
    }

    /// <summary>That of the deepest cluster.</summary>
    public double MaxLogDepth { get; }

    /// <summary>The cluster that a seed is a member of, or −1.</summary>
    public int ClusterOf(int seed) => clusterOfSeed[seed];

    /// <summary>
    /// Takes in the segments that are no seeds, by expectation maximisation on an even sample of them. They give the
    /// background, and most of the length of a shallow genome.
    /// </summary>
    public void FitTo(int[] segments, RunContext run)
    {
        var stride = 1 + (segments.Length / FittedSegments);
        var sample = model.Seen.OfOthers(model.Seeds, [.. segments.Where((_, i) => i % stride == 0)], run);
        background = new Background(sample, stride, clusters);
        var (likelihoods, chances) = (new Likelihoods[sample.Count], new double[sample.Count][]);
        run.ForEach(sample.Count, row => likelihoods[row] = Of(sample, row));
        for (var round = 0; round < FittingRounds; round++)
        {
            run.Report("fitting the background", round, FittingRounds);
            run.ForEach(sample.Count, row => chances[row] = LogSpace.ToChances(ScoresOf(likelihoods[row])));
            background.Refit(likelihoods.Select((own, i) => (own, chances[i][^1], stride * sample.Depths[i].Bases)));
            run.For(clusters.Length, i =>
            {
                var bases = chances.Select((own, row) => own[i] * sample.Depths[row].BasesWithoutBias).Sum();
                logLengths[i] = Math.Log(clusters[i].Length + (stride * bases / Math.Exp(clusters[i].LogDepth)));
            });
        }
    }

    public Likelihoods OfSeed(int seed) => Of(model.Seen, seed, clusterOfSeed[seed]);

    /// <summary>Those of one of some segments, which may be a member of a cluster.</summary>
    public Likelihoods Of(Observations seen, int row, int ownCluster = -1)
    {
        var classes = background?.Classes ?? [];
        var fits = new Fit[clusters.Length];
        var compositions = new double[clusters.Length + classes.Length];
        for (var i = 0; i < compositions.Length; i++)
        {
            compositions[i] =
                i < clusters.Length
                    ? (fits[i] = clusters[i].FitOf(seen, row, ownChance: i == ownCluster ? 1 : 0)).Misfit
                    : classes[i - clusters.Length].MisfitOf(seen, row, ownChance: 0);
        }

        var weight = model.Seeds.IsRepeat[seen.Segments[row]] ? Tuning.Bins.RepeatWeight : 1;
        var scale = new CompositionScale(compositions.Min(), weight);
        foreach (ref var composition in compositions.AsSpan())
        {
            composition = scale.LogLikelihood(composition);
        }

        return new(fits, compositions, background is null ? [] : Background.LevelsOf(seen.Depths[row]), weight);
    }

    /// <summary>The log chance of each cluster, and last of the background, up to a constant.</summary>
    public double[] ScoresOf(Likelihoods seen)
    {
        var scores = new double[clusters.Length + 1];
        var lowest = double.MaxValue;
        for (var i = 0; i < clusters.Length; i++)
        {
            scores[i] = logLengths[i] + seen.Compositions[i] + seen.Fits[i].Depth + seen.Fits[i].Samples;
            lowest = Math.Min(lowest, scores[i]);
        }

        scores[^1] = background?.ScoreOf(seen) ?? (lowest - Evidence.Overwhelming);
        return scores;
    }
}
