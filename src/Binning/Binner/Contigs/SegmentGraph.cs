using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Matches;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// What the binner learns from the index: the reads laid out in segments, and the links between those.
/// No option changes it.
/// </summary>
/// <param name="Qc">The reads.</param>
/// <param name="Noise">Their errors.</param>
/// <param name="SegmentOfRead">The segment that holds each read's middle, from 0.</param>
/// <param name="Segments">Those of one scaffold follow each other.</param>
/// <param name="Links">At most one for two segments.</param>
/// <param name="Tiles">Those of one segment follow each other.</param>
/// <param name="TileStarts">Each segment's first tile, and the number of tiles.</param>
internal sealed record SegmentGraph(
    ReadQc Qc,
    ReadNoise Noise,
    int[] SegmentOfRead,
    Segment[] Segments,
    SegmentLink[] Links,
    Tile[] Tiles,
    int[] TileStarts
)
{
    /// <summary>Builds the graph in two stages, of which only the first needs the BWT.</summary>
    public static SegmentGraph Build(ReadIndex index, DisposalScope scope, RunContext run)
    {
        var scan = IndexScan.Of(index, k: null, scope, index.StartStage(MemoryNeeds.Scan(index.Summary), run));
        index.Tree.Evict();

        run = index.StartStage(MemoryNeeds.Layout(index.Summary), run);
        var reads = new CleanReads(index.Catalog, scan.Pieces, scan.Adapters, scan.K, scope, run);
        using var matches = new ExternalSort<ReadMatch>(run.Memory.BufferBudget, run);
        MatchFinder.Find(scan.Anchors, new ReadAligner(reads, scan.K), matches, run);
        scan.Anchors.Dispose();
        return Of(new ReadQc(scan.K, reads, scan.Adapters, scan.Spectrum), matches, run);
    }

    public ReadOnlySpan<Tile> TilesOf(int segment) => Tiles.AsSpan(TileStarts[segment]..TileStarts[segment + 1]);

    /// <summary>The graph that some matches give. They are used up.</summary>
    private static SegmentGraph Of(ReadQc qc, ExternalSort<ReadMatch> matches, RunContext run)
    {
        using var scratch = new DisposalScope();
        var lengths = qc.Reads.TrimmedLengths();
        var layout = new ReadLayout(lengths, scratch);
        var rules = new BundleRules(layout);
        var scaffolder = new Scaffolder(qc.Reads.Catalog, layout, rules, run);
        var bundles = scaffolder.Build(matches);
        var cut = new Segmenter(qc.Reads.Catalog, lengths, layout, rules, bundles, run);
        return new SegmentGraph(
            qc,
            new ReadNoise(scaffolder.Errors.ErrorRate, rules.PoorLongReads),
            cut.SegmentOfRead,
            cut.Segments,
            cut.Links,
            cut.Tiles,
            cut.TileStarts
        );
    }
}
