using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Components;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Results;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Published;

/// <summary>The pipeline of Alanko et al. 2017: filter, capped components, composition vectors, k-means.</summary>
public static class KMeansPipeline
{
    private const int ComponentsForChoice = 2000;
    private const int RestartsForChoice = 4;

    // The search for the number of bins ends once this many larger numbers have done no better.
    private const int Patience = 8;

    /// <summary>
    /// Bins the reads. A read's confidence is its component's margin between the two nearest
    /// centres, and no probability.
    /// </summary>
    public static BinningResult Bin(ReadIndex index, KMeansOptions options, RunContext run)
    {
        var repeatK = options.RepeatK ?? Math.Max(options.K, options.CompositionK);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.CompositionK);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            options.CompositionK,
            Math.Min(repeatK, KMeansOptions.LongestCompositionK)
        );
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Restarts);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Bins ?? 1);

        run = index.StartStage(NeedFor(index.Summary, options), run);
        var components = LargeComponents(index, options, run);
        using var scratch = new DisposalScope();
        var graph = FirstGraph.Of(index, scratch, run);
        var pieces = graph.Qc.Reads.Pieces;
        var (bins, confidences) =
            components.Count == 0
                ? (components, new float[index.Summary.Reads])
                : Cluster(
                    RepeatComposition.Of(index, pieces, components, options.CompositionK, repeatK, run),
                    components,
                    options,
                    run
                );

        // The layout has no part in these bins. It gives their contigs, sizes and verdicts.
        var segments = new SegmentProfiles(graph, index.Summary, scratch, run);
        var (genomes, model) = BinFinder.GenomesOf(new Seeds(segments, run), run);
        var assignment = Assignment.Of(segments, bins, confidences);
        graph = Resolver.Of(segments, assignment, keepsBins: true, index.Summary, run);
        assignment = Revision.Of(graph, assignment, model, keepsBins: true, run);
        var describer = new BinDescriber(index, graph, assignment);
        var result = describer.Describe(segments, model, genomes, run);
        result.Links = describer.LinksOf(EdgeFinder.Of(graph, assignment, index, run));
        BinDescriber.AddElements(result, index.Bwt, run);
        return result;
    }

    internal static MemoryNeed NeedFor(IndexSummary index, KMeansOptions options)
    {
        var vectors = (long)index.Reads / options.MinSize * new CanonicalKmers(options.CompositionK).Count;
        return BinnerNeeds.AtOnce(index)
            + new MemoryNeed(
                Heap: 2 * vectors * sizeof(float),
                Native: KmerCounts.BytesFor(index.Rows) + RankBitVector.BytesFor(index.Rows),
                Work: QueryNeeds.Components(index, isCapped: true).Work
            );
    }

    private static (Partition Bins, float[] Confidences) Cluster(
        Points vectors,
        Partition components,
        KMeansOptions options,
        RunContext run
    )
    {
        vectors.Normalize();
        var weights = Array.ConvertAll(components.Sizes[1..].ToArray(), size => (double)size);
        run.Report("clustering", 0, 0);
        var means = KMeans.Best(
            vectors,
            weights,
            options.Bins ?? ChooseBins(vectors, weights, options.Seed, run),
            options.Restarts,
            options.Seed,
            run
        );

        var labels = components.Labels.ToArray();
        var margins = Enumerable.Range(0, components.Count).Select(means.Margin).Prepend(0).ToArray();
        var bins = Partition.ByFirstRead(labels.Length, components.Count, read =>
            labels[read] > 0 ? means.Clusters[labels[read] - 1] : -1
        );
        return (bins.ByFallingSize(), Array.ConvertAll(labels, label => margins[label]));
    }

    private static Partition LargeComponents(ReadIndex index, KMeansOptions options, RunContext run)
    {
        var filter = LowFrequencyFilter.Measure(index, options.FilterK, run);
        var components = new CappedComponents(index, MayMerge, IsKept).Find(
            options.K,
            Strands.Both,
            joinMates: true,
            run
        );
        return Partition.ByFirstRead(index.Summary.Reads, components.Count + 1, read =>
            IsKept(read) && components.Sizes[components.Labels[read]] >= options.MinSize ? components.Labels[read] : -1
        );

        bool IsKept(int read) => filter.Keeps(read, options.MinCount);

        bool MayMerge(int first, int second) =>
            Math.Max(first, second) < options.FullSize || Math.Min(first, second) < options.SmallSize;
    }

    /// <summary>
    /// The number with the highest silhouette, on an even sample of the components.
    /// It is 1 only for fewer than four components.
    /// </summary>
    private static int ChooseBins(Points vectors, double[] weights, int seed, RunContext run)
    {
        var count = Math.Min(ComponentsForChoice, vectors.Count);
        var sample = Enumerable.Range(0, count).Select(i => (int)((long)i * vectors.Count / count)).ToArray();
        var points = vectors.Select(sample);
        var masses = Array.ConvertAll(sample, component => weights[component]);
        var best = (Bins: 1, Silhouette: 0.0);
        for (var bins = 2; bins <= count / 2 && bins <= best.Bins + Patience; bins++)
        {
            var silhouette = KMeans.Best(points, masses, bins, RestartsForChoice, seed, run).Silhouette();
            best = silhouette > best.Silhouette ? (bins, silhouette) : best;
        }

        return best.Bins;
    }
}
