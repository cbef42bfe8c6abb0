using System.Diagnostics;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Matches;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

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

    // In a bin of several genomes, a read is at best as likely to be of the commonest as not.
    private const float ConfidenceInMixedBin = 0.5f;

    // Below this depth little but composition holds a bin together.
    private const double MinTrustedDepth = 2;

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
        var space = FeatureSpace.OfScaffolds(seeds, run);
        var placements = new BinFinder(seeds, space, options, run).PlaceSegments();
        var (bins, confidences) = PlaceReads(index.Catalog, graph.SegmentOfRead, placements);
        var result = new BinDescriber(index, seeds, space).Describe(bins, confidences, run);
        bins = result.Bins;
        for (var read = 0; read < confidences.Length; read++)
        {
            confidences[read] *=
                bins.Labels[read] > 0 && MayBeMixed(result.Summaries[bins.Labels[read] - 1]) ? ConfidenceInMixedBin : 1;
        }

        return result;
    }

    private static bool MayBeMixed(BinSummary bin) => bin.Verdict == BinVerdict.Several || bin.Depth < MinTrustedDepth;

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

    /// <summary>
    /// Mates go together, where the surer of the two belongs. If they disagree, one of them is wrong.
    /// </summary>
    private static (Partition Bins, float[] Confidences) PlaceReads(
        ReadCatalog catalog,
        int[] segmentOfRead,
        Placement[] placements
    )
    {
        var confidences = new float[catalog.Count];
        var bins = Partition.ByFirstRead(catalog.Count, placements.Length, read =>
        {
            var first = placements[segmentOfRead[Math.Min(read, catalog.MateOf(read))]];
            var second = placements[segmentOfRead[Math.Max(read, catalog.MateOf(read))]];
            var place = first.Confidence >= second.Confidence ? first : second;
            confidences[read] = first.Bin == second.Bin ? place.Confidence : place.Confidence / 2;
            return place.Bin;
        });
        return (bins.ByFallingSize(), confidences);
    }
}
