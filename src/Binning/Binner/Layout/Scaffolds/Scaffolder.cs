using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Lays reads out greedily, the best evidence first: single overlaps, bundles of matches, read pairs, and last the
/// matches of strains and poor reads. Two contigs join only if the evidence runs to the end of one on either side.
/// So a chimera or a shared gene, which touches a contig in its middle, joins nothing.
/// </summary>
internal sealed class Scaffolder(ReadCatalog catalog, ReadLayout layout, BundleRules rules, RunContext run)
    : IDisposable
{
    private const int Lookahead = 16;
    private const int MatchesPerBlock = 1 << 15;

    public MatchErrors Errors { get; } = new();

    /// <summary>The evidence that is left between the contigs.</summary>
    public BundleList Bundles { get; } = new(run);

    public Loops Loops { get; } = new(layout, rules);

    /// <summary>Known once the reads are joined.</summary>
    public InsertSizes Inserts { get; private set; }

    /// <summary>Joins short reads by their overlaps.</summary>
    /// <param name="matches">They are used up.</param>
    /// <param name="isKept">Whether a match lies in what is left of its reads.</param>
    public void JoinReads(ExternalSort<ReadMatch> matches, Func<ReadMatch, bool> isKept)
    {
        JoinOverlaps(matches, isKept);
        JoinInRounds(joinsStrains: false);
    }

    /// <summary>Joins the contigs into scaffolds, by their pairs and by some further evidence.</summary>
    public void JoinContigs(IEnumerable<Bundle> further)
    {
        Inserts = MeasureInserts();
        rules.InsertLength = Inserts.Median;
        var pairs = run.Choose(catalog.Count, read =>
            catalog.StartsPair[read] ? Between(Bundle.OfMates((int)read, rules.InsertLength)) : null
        );
        Gather(Bundles.Choose(Between).Concat(pairs).Concat(further.Select(Between).OfType<Bundle>()));
        JoinInRounds(joinsStrains: false);
        JoinInRounds(joinsStrains: true);
    }

    public void Dispose() => Bundles.Dispose();

    /// <summary>Joins reads by single overlaps, and bundles the matches that are left.</summary>
    private void JoinOverlaps(ExternalSort<ReadMatch> matches, Func<ReadMatch, bool> isKept)
    {
        using var scratch = new DisposalScope();
        using var left = new Spool<ReadMatch>(run.Memory.BufferBudget, run.Memory.TempFolder);
        var previous = default(ReadMatch);
        var isSettled = new bool[MatchesPerBlock];
        long done = 0;
        run.Report("laying out reads", done, matches.Count);
        foreach (var batch in matches.Batches())
        {
            for (long start = 0; start < batch.Length; start += MatchesPerBlock)
            {
                var block = batch.Slice(start, Math.Min(MatchesPerBlock, batch.Length - start));
                run.Report("laying out reads", done += block.Length, matches.Count);
                FindSettled(block, isKept, isSettled);
                for (var i = 0; i < block.Length; previous = block[i++])
                {
                    Prefetch(block, i, isSettled);
                    if (block[i] == previous)
                    {
                        continue;
                    }

                    Errors.Add(block[i]);
                    if (!isSettled[i] && !Absorbs(block[i]))
                    {
                        left.Add(block[i]);
                    }
                }
            }
        }

        matches.Dispose();
        run.Report("joining contigs", 0, Tuning.Layout.MaxJoiningRounds);
        var errorRate = Errors.Typical;
        Gather(left.Finish(scratch).Scan().SelectMany(chunk => BundlesOf(chunk, errorRate)));
    }

    /// <summary>
    /// Joins must be made one after the other. But most matches lie within one contig when their turn comes, and all
    /// threads can see that beforehand.
    /// </summary>
    private void FindSettled(Region<ReadMatch> block, Func<ReadMatch, bool> isKept, bool[] isSettled)
    {
        Array.Clear(isSettled);
        run.ForRanges(block.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            for (var i = (int)first; i < end; i++)
            {
                Prefetch(block, i, isSettled);
                isSettled[i] = Between(Bundle.Of(block[i], errorRate: 0)) is null || !isKept(block[i]);
            }
        });
    }

    private void Prefetch(Region<ReadMatch> block, int current, bool[] isSettled)
    {
        var (near, far) = (current + Lookahead, current + (2 * Lookahead));
        if (far < block.Length && !isSettled[far])
        {
            layout.Prefetch(block[far].First);
            layout.Prefetch(block[far].Second);
        }

        if (near < block.Length && !isSettled[near])
        {
            layout.PrefetchParent(block[near].First);
            layout.PrefetchParent(block[near].Second);
        }
    }

    private IEnumerable<Bundle> BundlesOf(Region<ReadMatch> matches, double errorRate) =>
        run.Choose(matches.Length, i =>
        {
            var far = matches[Math.Min(matches.Length - 1, i + Lookahead)];
            layout.Prefetch(far.First);
            layout.Prefetch(far.Second);
            return Between(Bundle.Of(matches[i], errorRate));
        });

    /// <summary>Whether a match lies within one contig, once it has had the chance to join two.</summary>
    private bool Absorbs(ReadMatch match) =>
        Between(Bundle.Of(match, errorRate: 0)) is not { } bundle
        || (
            match.IsOverlap && match.Differences <= Tuning.Layout.MaxOverlapDivergence * match.Length && TryJoin(bundle)
        );

    /// <summary>Some evidence between the contigs as they now stand; null if it lies within one.</summary>
    private Bundle? Between(Bundle evidence)
    {
        var moved = evidence.In(layout);
        if (moved.First != moved.Second)
        {
            return moved;
        }

        Loops.Note(moved);
        return null;
    }

    /// <summary>A join moves a contig's ends, and only the next round's bundles can show what matches there.</summary>
    private void JoinInRounds(bool joinsStrains)
    {
        for (var round = 0; round < Tuning.Layout.MaxJoiningRounds && JoinBestFirst(joinsStrains); round++)
        {
            run.Report("joining contigs", round, Tuning.Layout.MaxJoiningRounds);
            Gather(Bundles.Choose(Between));
        }
    }

    private bool JoinBestFirst(bool joinsStrains)
    {
        var convincing = Bundles.Choose(bundle =>
            rules.IsConvincing(bundle, joinsStrains) && rules.Fits(bundle)
                ? new Candidate(bundle, (float)rules.Support(bundle))
                : default(Candidate?)
        );
        using var candidates = ExternalSort.Of(convincing.Select((one, number) => one with { Number = number }), run);
        var joined = false;
        foreach (var batch in candidates.Batches())
        {
            for (long i = 0; i < batch.Length; i++)
            {
                var ahead = batch[Math.Min(batch.Length - 1, i + Lookahead)].Bundle;
                layout.PrefetchContig(ahead.First);
                layout.PrefetchContig(ahead.Second);
                joined |=
                    Between(batch[i].Bundle) is { } bundle
                    && rules.IsConvincing(bundle, joinsStrains)
                    && TryJoin(bundle);
            }
        }

        return joined;
    }

    private bool TryJoin(Bundle bundle) =>
        rules.Fits(bundle) && layout.TryJoin(bundle.First, bundle.Second, bundle.Pose);

    private void Gather(IEnumerable<Bundle> evidence) => Bundles.Replace(Bundler.Gather(evidence, ToleranceOf, run));

    private int ToleranceOf(Bundle bundle) => Math.Max(rules.InsertLength, rules.Reach(bundle));

    private IEnumerable<int> FirstMates() => Enumerable.Range(0, catalog.Count).Where(read => catalog.StartsPair[read]);

    /// <summary>By the pairs that face each other in one contig. If hardly any do, mates abut.</summary>
    private InsertSizes MeasureInserts()
    {
        var stride = 1 + (catalog.Count / (2 * Tuning.Layout.SampledPairs));
        var inserts = new List<int>();
        var abutting = 0;
        foreach (var read in FirstMates().Where((_, pair) => pair % stride == 0))
        {
            var (contig, pose) = layout.Find(read);
            var (mateContig, matePose) = layout.Find(read + 1);
            var mate = pose.Inverse.Of(matePose);
            abutting = Math.Max(abutting, catalog.Lengths[read] + catalog.Lengths[read + 1]);
            if (
                contig == mateContig
                && mate is { IsReverse: true, Origin: > 0 }
                && layout[contig].Reads > Tuning.Layout.MinReadsForInsert
            )
            {
                inserts.Add(mate.Origin);
            }
        }

        return inserts.Count < Tuning.Layout.MinSampledPairs
            ? InsertSizes.About(abutting)
            : InsertSizes.Of([.. inserts.Order()]);
    }

    /// <summary>Sorts by falling support, and then by number.</summary>
    private readonly record struct Candidate(Bundle Bundle, float Support, int Number = 0) : IKeyed
    {
        // The bits of a negative float rise as it falls, and those of a positive one fall.
        public ulong Key =>
            new Pair(
                BitConverter.SingleToInt32Bits(Support) ^ (float.IsNegative(Support) ? 0 : int.MaxValue),
                Number
            ).Key;
    }
}
