using System.Diagnostics;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning;

/// <summary>
/// The default binner. It lays the reads out in a graph, sorts the graph's segments into bins by composition, depth and
/// links, resolves the graph into contigs within those, revises the bins by the contigs, takes the plasmids and viruses
/// out of them, and parts each species into its strains.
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
        BinnerNeeds.OfGraphBinner(index.Summary).Require(run);
        using var scratch = new DisposalScope();
        var clock = Stopwatch.StartNew();
        var mayReuse = graphFile is not null && BinnerNeeds.SavedGraph(index.Summary).Amount.Least <= run.Memory.Cap;
        var saved = mayReuse ? GraphFile.Load(index, graphFile!, scratch, run) : null;
        var graph = saved ?? FirstGraph.Of(index, scratch, run);
        if (saved is null && graphFile is not null)
        {
            Caches.TrySave(
                graphFile,
                (file, cancellation) => GraphFile.Save(graph, index, file, cancellation),
                run
            );
        }

        var graphTime = clock.Elapsed;
        var result = Bin(index, graph, options, scratch, run);
        (result.GraphTime, result.IsGraphReused) = (graphTime, saved is not null);
        return result;
    }

    /// <summary>The method, from the first graph on. The scope holds the graph's reads, and is disposed of.</summary>
    internal static BinningResult Bin(
        ReadIndex index,
        AssemblyGraph graph,
        BinningOptions options,
        DisposalScope scope,
        RunContext run
    )
    {
        RefuseAssembly(index, graph);
        var stage = index.StartStage(BinnerNeeds.Bins(index.Summary, graph.Drafts), run);
        var segments = new SegmentProfiles(graph, index.Summary, scope, stage);
        var (genomes, model) = BinFinder.GenomesOf(new Seeds(segments, stage), stage);
        var assignment = Assignment.Of(
            graph,
            model,
            genomes,
            BinFinder.PlaceSegments(genomes, model, options.Bins, stage)
        );
        var keepsBins = options.Bins is not null;
        graph = Resolver.Of(segments, assignment, keepsBins, index.Summary, stage);
        assignment = Revision.Of(graph, assignment, model, keepsBins, stage);
        var binned = new BinnedGraph(graph, assignment, index.Summary);
        binned = keepsBins ? binned : StrainFinder.WithCopies(binned, model, stage);
        binned = keepsBins ? binned : ElementFinder.Of(binned, model, stage);
        (graph, assignment, var strains) = StrainFinder.Of(binned, model, keepsBins, stage);
        var describer = new BinDescriber(index, graph, assignment) { Strains = strains };
        var result = describer.Describe(segments, model, genomes, stage);
        describer.Doubt(result);

        // The reads leave memory, so that the BWT can come back.
        scope.Dispose();
        stage = index.StartStage(BinnerNeeds.Links(index.Summary), run);
        result.Links = describer.LinksOf(EdgeFinder.Of(graph, assignment, index, stage));
        BinDescriber.AddElements(result, index.Bwt, stage);
        return result;
    }

    private static void RefuseAssembly(ReadIndex index, AssemblyGraph graph)
    {
        var length = graph.Segments.Sum(segment => (double)segment.Length);
        var deep = graph.Segments.Where(segment => segment.Bases >= BinAppraiser.ShallowDepth * segment.Length);
        var bases = graph.Segments.Sum(segment => (double)segment.Bases);
        if (
            ReadKind.AreLong(index.Catalog.Lengths)
            && length >= Segment.MinSeedLength
            && bases < MaxDepthOfAssembly * length
            && deep.Sum(segment => (double)segment.Bases) < MaxDeepFractionOfAssembly * bases
        )
        {
            throw new InvalidInputException(
                "these sequences are long and hardly overlap, so they look like an assembly, or like long reads of "
                    + "far too low a depth. bwtbin bins reads by their overlaps: give it the reads that the assembly "
                    + "was made from, or name the contigs with --contigs."
            );
        }
    }
}
