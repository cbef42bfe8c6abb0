using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Groups;
using Bwtbin.Binning.Results;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning;

/// <summary>
/// The default binner: overlaps make groups, links make chains, and composition, depth and links together make bins.
/// </summary>
public static class GraphBinner
{
    /// <summary>Bins the reads of an index.</summary>
    public static BinningResult Bin(ReadIndex index, BinningOptions options, RunContext run)
    {
        using var scratch = new Ownership();
        var (graph, reads) = ReadGraph.Build(index, scratch, run);
        return Bin(index, graph, reads, options, run);
    }

    internal static BinningResult Bin(
        ReadIndex index,
        ReadGraph graph,
        CleanReads reads,
        BinningOptions options,
        RunContext run
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Bins ?? 1);
        var chains = new ChainGraph(index, graph, reads);
        var anchors = new Anchors(chains, run);
        var placements = new BinFinder(anchors, options, run).PlaceChains();

        var confidences = new float[index.Summary.Reads];
        var bins = Partition.ByFirstRead(confidences.Length, anchors.Count, read =>
        {
            // Mates go together, where the surer of the two belongs.
            var first = PlaceOf(Math.Min(read, index.Catalog.MateOf(read)));
            var second = PlaceOf(Math.Max(read, index.Catalog.MateOf(read)));
            var place = first.Confidence >= second.Confidence ? first : second;
            confidences[read] =
                first.Bin == second.Bin || Math.Min(first.Bin, second.Bin) < 0
                    ? place.Confidence
                    : place.Confidence / 2;
            return place.Bin;
        });
        return new BinDescriber(index, graph.Scale, graph.Survey, reads).Describe(
            bins.ByFallingSize(),
            confidences,
            chains.OfReads,
            run
        );

        Placement PlaceOf(int read) => placements[chains.OfReads.Labels[read] - 1];
    }
}
