using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Matches;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Scaffolds;

/// <summary>
/// What the binner learns from the index: the draft contigs, the segments that their reads lie in, and the links
/// between those. No option changes it.
/// </summary>
/// <param name="Qc">The reads.</param>
/// <param name="Noise">Their errors.</param>
/// <param name="Inserts">The sizes of their inserts.</param>
/// <param name="Letters">Their bases, without adapters.</param>
/// <param name="Layout">Their draft contigs.</param>
/// <param name="SegmentOfRead">The segment that holds each read's middle, from 0.</param>
/// <param name="Segments">Those of one scaffold follow each other.</param>
/// <param name="Links">At most one for two segments.</param>
internal sealed record SegmentGraph(
    ReadQc Qc,
    ReadNoise Noise,
    InsertSizes Inserts,
    ReadLetters Letters,
    Layout Layout,
    int[] SegmentOfRead,
    Segment[] Segments,
    SegmentLink[] Links
)
{
    /// <summary>Builds the graph in two stages, of which only the first needs the BWT.</summary>
    /// <param name="index">The reads.</param>
    /// <param name="scope">Holds what lies outside the heap.</param>
    /// <param name="run">How to run.</param>
    /// <param name="observer">Is shown each group of reads as the overlaps left it, on any thread.</param>
    public static SegmentGraph Build(
        ReadIndex index,
        DisposalScope scope,
        RunContext run,
        Action<List<PlacedRead>>? observer = null
    )
    {
        var scan = IndexScan.Of(index, k: null, scope, index.StartStage(MemoryNeeds.Scan(index.Summary), run));
        index.Tree.Evict();

        run = index.StartStage(MemoryNeeds.Layout(index.Summary), run);
        var reads = new CleanReads(index.Catalog, scan.Pieces, scan.Adapters, scan.K, scope, run);
        using var matches = new ExternalSort<ReadMatch>(run.Memory.BufferBudget, run);
        MatchFinder.Find(scan.Anchors, new ReadAligner(reads, scan.K), matches, run);
        scan.Anchors.Dispose();
        return Of(
            new ReadQc(scan.K, reads, scan.Adapters, scan.Spectrum, new Molecules(index)),
            matches,
            scope,
            run,
            observer
        );
    }

    /// <summary>The graph that some matches give. They are used up.</summary>
    private static SegmentGraph Of(
        ReadQc qc,
        ExternalSort<ReadMatch> matches,
        DisposalScope scope,
        RunContext run,
        Action<List<PlacedRead>>? observer
    )
    {
        using var scratch = new DisposalScope();
        var catalog = qc.Reads.Catalog;
        var lengths = qc.Reads.TrimmedLengths();
        var rough = new ReadLayout(lengths, scratch);
        var rules = new BundleRules(rough);
        var scaffolder = new Scaffolder(catalog, rough, rules, run);
        var bundles = scaffolder.JoinReads(matches);
        var letters = new ReadLetters(catalog, qc.Reads.Pieces, InsertLengths(qc.Reads, lengths, rough, run), scope);
        using var drafts = new LayoutBuilder(letters, run) { Observer = observer };
        drafts.Add(rough.Groups(run), read => rough.Find(read).Pose);
        var cut = new Segmenter(
            new LaidOutReads(catalog, lengths, qc.Molecules, rough),
            rules,
            scaffolder.JoinContigs(bundles),
            scaffolder.Loops.Circles(),
            run
        );
        var noise = new ReadNoise(scaffolder.Errors.ErrorRate, rules.PoorLongReads);
        scratch.Dispose();
        var layout = drafts.Finish(scope);
        return new SegmentGraph(
            qc,
            noise,
            scaffolder.Inserts,
            letters,
            layout,
            cut.SegmentOfRead,
            cut.Segments,
            cut.Links
        );
    }

    /// <summary>The bases of each read that lie in its insert.</summary>
    private static int[] InsertLengths(CleanReads reads, int[] trimmedLengths, ReadLayout rough, RunContext run)
    {
        var catalog = reads.Catalog;
        var lengths = new int[catalog.Count];
        run.ForEach(catalog.Count, read =>
        {
            var (own, mate) = (rough.Find(read), rough.Find(catalog.MateOf(read)));
            var length = trimmedLengths[read];
            lengths[read] =
                own.Contig == mate.Contig ? InsertTrimmer.UpToMate(own.Pose.Inverse.Of(mate.Pose), length) : length;
        });
        run.ForEach(reads.Pieces.Count, piece =>
        {
            var read = catalog.PieceReads[piece];
            if (piece + 1 == reads.Pieces.Count || catalog.PieceReads[piece + 1] != read)
            {
                lengths[read] = InsertTrimmer.WithoutPolyG(reads, piece, lengths[read]);
            }
        });
        return lengths;
    }
}
