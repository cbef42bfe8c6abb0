using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.LongReads;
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
        var kinds = new ReadKinds(index);
        var scan = IndexScan.Of(index, kinds, k: null, scope, index.StartStage(MemoryNeeds.Scan(index.Summary), run));
        index.Tree.Evict();

        run = index.StartStage(MemoryNeeds.Layout(index.Summary), run);
        using var scratch = new DisposalScope();
        var molecules = new Molecules(index);
        var longReads = LongReadLayout.Of(kinds, scan.Pieces, molecules, index.Summary, scratch, run);
        var clean = new CleanReads(kinds, scan.Pieces, scan.Adapters, scan.K, scope, run);
        var lengths = longReads.WithSpans(clean.TrimmedLengths());
        var rough = new ReadLayout(lengths, scratch);
        using var drafts = new LayoutBuilder(run);
        var isPlaced = new bool[kinds.HasLong ? lengths.Length : 0];
        foreach (var draft in HybridLayout.Of(longReads, kinds, clean, index.Summary, run))
        {
            drafts.Add(draft);
            rough.Join(draft.Reads);
            draft.Reads.ForEach(read => isPlaced[read.Read] = true);
        }

        var rules = new BundleRules(rough);
        var scaffolder = scratch.Add(new Scaffolder(index.Catalog, rough, rules, run));
        using (var matches = new ExternalSort<ReadMatch>(run.Memory.BufferBudget, run))
        {
            MatchFinder.Find(scan.Anchors, new ReadAligner(clean, scan.K) { IsPlaced = isPlaced }, matches, run);
            scan.Anchors.Dispose();
            scaffolder.JoinReads(matches);
        }

        var shortReads = new ShortReadLayout(rough, run) { Observer = observer };
        var letters = new ReadLetters(
            kinds,
            scan.Pieces,
            shortReads.InsertLengths(clean, lengths),
            longReads.Parts,
            scope
        );
        drafts.Add(shortReads.Drafts(letters, isPlaced));

        // Without long reads, the drafts can stay on disk until the rough layout has left memory.
        var layout = new Lazy<Layout>(() => drafts.Finish(scope));
        scaffolder.JoinContigs(kinds.HasLong ? new DraftMatches(layout.Value, longReads).Find(index.Summary, run) : []);
        var closed = longReads.Drafts.Circles.Select(draft =>
            rough.Find(longReads.Drafts.ReadsOf(draft)[0].Read).Contig
        );
        var cut = new Segmenter(
            new LaidOutReads(letters, lengths, molecules, rough),
            rules,
            scaffolder.Bundles,
            [.. scaffolder.Loops.Circles(), .. closed],
            run
        );
        scratch.Dispose();
        return new SegmentGraph(
            new ReadQc(scan.K, clean, scan.Adapters.With(longReads.Adapters), scan.Spectrum, molecules),
            ReadNoise.Of(scaffolder.Errors.ErrorRate, longReads, index.Summary),
            scaffolder.Inserts,
            letters,
            layout.Value,
            cut.SegmentOfRead,
            cut.Segments,
            cut.Links
        );
    }
}
