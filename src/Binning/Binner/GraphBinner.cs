using System.Diagnostics;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning;

/// <summary>
/// The default binner. Overlaps and pairs lay the reads out in scaffolds, which are cut into segments; composition,
/// depth and links together then sort the segments into bins.
/// </summary>
public static class GraphBinner
{
    // Contigs overlap only at their tips, and in repeats. Long reads that lie this shallow could not be binned either.
    private const double MaxDepthOfAssembly = 1.3;
    private const double MaxDeepFractionOfAssembly = 0.01;

    /// <summary>Bins the reads of an index.</summary>
    /// <exception cref="InvalidInputException">The index holds an assembly, and no reads.</exception>
    public static BinningResult Bin(ReadIndex index, BinningOptions options, RunContext run) =>
        BinWithCache(index, graphFile: null, options, run);

    /// <summary>The same with default options, on every core.</summary>
    public static BinningResult Bin(ReadIndex index) => Bin(index, new BinningOptions(), new RunContext());

    /// <summary>
    /// The same, with the layout of the reads kept in a file. No option changes that, and it takes most of the time.
    /// </summary>
    public static BinningResult BinWithCache(ReadIndex index, string? graphFile, BinningOptions options, RunContext run)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Bins ?? 1);
        MemoryNeeds.OfGraphBinner(index.Summary).Require(run);
        using var scratch = new DisposalScope();
        var clock = Stopwatch.StartNew();
        var mayReuse = graphFile is not null && MemoryNeeds.SavedGraph(index.Summary).Amount.Least <= run.Memory.Cap;
        var saved = mayReuse ? SegmentGraphFile.Load(index, graphFile!, scratch, run) : null;
        var graph = saved ?? SegmentGraph.Build(index, scratch, run);
        if (saved is null && graphFile is not null)
        {
            Caches.TrySave(
                graphFile,
                (file, cancellation) => SegmentGraphFile.Save(graph, index, file, cancellation),
                run
            );
        }

        var graphTime = clock.Elapsed;
        var result = Bin(index, graph, options, index.StartStage(MemoryNeeds.Bins(index.Summary, graph.Layout), run));
        (result.GraphTime, result.IsGraphReused) = (graphTime, saved is not null);
        return result;
    }

    internal static BinningResult Bin(ReadIndex index, SegmentGraph graph, BinningOptions options, RunContext run)
    {
        RefuseAssembly(index, graph);
        using var scratch = new DisposalScope();
        var seeds = new Seeds(new SegmentProfiles(graph, index.Summary, scratch, run), run);
        var (genomes, model) = BinFinder.GenomesOf(seeds, new Tuning(), run);
        var placements = BinFinder.PlaceSegments(genomes, model, options.Bins, run);
        var (bins, confidences) = Confidences.OfReads(index.Catalog, model, genomes, placements);
        var result = new BinDescriber(index, model, genomes).Describe(bins, confidences, run);
        Confidences.Doubt(confidences, result.Bins, result.Summaries);
        return result;
    }

    private static void RefuseAssembly(ReadIndex index, SegmentGraph graph)
    {
        var length = graph.Segments.Sum(segment => (double)segment.Length);
        var deep = graph.Segments.Where(segment => segment.Bases >= BinAppraiser.ShallowDepth * segment.Length);
        var bases = graph.Segments.Sum(segment => (double)segment.Bases);
        if (
            ReadKind.AreLong(index.Catalog.Lengths)
            && length >= Seeds.MinLength
            && bases < MaxDepthOfAssembly * length
            && deep.Sum(segment => (double)segment.Bases) < MaxDeepFractionOfAssembly * bases
        )
        {
            throw new InvalidInputException(
                "these sequences are long and hardly overlap, so they look like an assembly, or like long reads of "
                    + "far too low a depth. bwtbin bins reads by their overlaps: give it the reads that the assembly "
                    + "was made from, or bin the contigs with a tool for those, such as MetaBAT 2."
            );
        }
    }
}
