using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// From the index to the first graph. Short and long reads each have their own way to draft contigs, and share all
/// that follows.
/// </summary>
internal static class FirstGraph
{
    /// <summary>Builds the graph in two stages, of which only the first needs the BWT.</summary>
    /// <param name="index">The reads.</param>
    /// <param name="scope">Holds what lies outside the heap.</param>
    /// <param name="run">How to run.</param>
    /// <param name="observer">Is shown each group of reads as the overlaps left it, on any thread.</param>
    public static AssemblyGraph Of(
        ReadIndex index,
        DisposalScope scope,
        RunContext run,
        Action<List<PlacedRead>>? observer = null
    )
    {
        var kinds = new ReadKinds(index);
        var scan = IndexScan.Of(index, kinds, k: null, scope, index.StartStage(BinnerNeeds.Scan(index.Summary), run));
        index.Tree.Evict();

        run = index.StartStage(BinnerNeeds.Layout(index.Summary), run);
        using var scratch = new DisposalScope();
        var molecules = new Molecules(index);
        var longReads = LongReadLayout.Of(kinds, scan.Pieces, molecules, index.Summary, scratch, run);
        var clean = new CleanReads(index, kinds, scan.Pieces, scan.Adapters, scan.K, scope, run);
        var lengths = longReads.WithSpans(clean.TrimmedLengths());
        var rough = new ReadLayout(lengths, scratch);
        using var drafts = new ContigStoreBuilder(run);
        var isPlaced = new bool[kinds.HasLong ? lengths.Length : 0];
        foreach (var draft in HybridLayout.Of(longReads, kinds, clean, index.Summary, run))
        {
            drafts.Add(draft);
            rough.Join(draft.Reads);
            draft.Reads.ForEach(read => isPlaced[read.Read] = true);
        }

        var rules = new BundleRules(rough);
        var scaffolder = scratch.Add(new Scaffolder(index.Catalog, rough, rules, run));
        var splits = JoinShortReads(
            scan,
            new ReadAligner(clean, scan.K) { IsPlaced = isPlaced },
            lengths,
            rough,
            scaffolder,
            run
        );

        var shortReads = new ShortReadLayout(rough, run) { Observer = observer };
        var letters = new ReadLetters(
            kinds,
            scan.Pieces,
            shortReads.InsertLengths(clean, lengths),
            longReads.Parts,
            scope
        )
        {
            Qualities = clean.Qualities,
        };
        drafts.Add(shortReads.Drafts(letters, isPlaced));

        // Without long reads, the drafts can stay on disk until the rough layout has left memory.
        var layout = new Lazy<ContigStore>(() => drafts.Finish(scope));
        scaffolder.JoinContigs(kinds.HasLong ? new DraftMatches(layout.Value, longReads).Find(index.Summary, run) : []);
        var closed = longReads.Drafts.Closed.Select(draft =>
            rough.Find(longReads.Drafts.ReadsOf(draft)[0].Read).Contig
        );
        var cut = new Segmenter(
            new LaidOutReads(letters, lengths, molecules, rough),
            rules,
            scaffolder.Bundles,
            [.. scaffolder.Loops.Closed(), .. closed],
            run
        );
        scratch.Dispose();
        return new AssemblyGraph(
            new ReadQc(scan.K, clean, scan.Adapters.With(longReads.Adapters), scan.Spectrum, molecules),
            ReadNoise.Of(scaffolder.Errors.ErrorRate, longReads.Noise, longReads.Parts, index.Summary) with
            {
                SplitShare = (double)splits / Math.Max(1, index.Summary.Reads),
            },
            scaffolder.Inserts,
            letters,
            layout.Value,
            cut.SegmentOfRead,
            cut.Segments,
            cut.Links
        );
    }

    /// <summary>
    /// Aligns short reads, cuts the chimeras among them, and joins them. Returns how many it has cut.
    /// </summary>
    private static int JoinShortReads(
        IndexScan scan,
        ReadAligner aligner,
        int[] lengths,
        ReadLayout rough,
        Scaffolder scaffolder,
        RunContext run
    )
    {
        using var matches = new ExternalSort<ReadMatch>(run.Memory.BufferBudget, run);
        using var scratch = new DisposalScope();
        var splits = new SplitReads(aligner.Catalog, lengths, scratch);
        MatchFinder.Find(scan.Anchors, aligner, Take, run);
        scan.Anchors.Dispose();
        var isSplit = splits.Cut(run);
        scratch.Dispose();
        rough.Shorten(isSplit, lengths);
        scaffolder.JoinReads(
            matches,
            match => IsKept(match.First, match.FirstStart, match) && IsKept(match.Second, match.SecondStart, match)
        );
        return isSplit.AsSpan().Count(true);

        void Take(ReadOnlySpan<ReadMatch> some)
        {
            splits.Note(some);
            matches.AddRange(some);
        }

        bool IsKept(int read, int start, ReadMatch match) =>
            !isSplit[read] || start + (match.Length / 2) <= lengths[read];
    }
}
