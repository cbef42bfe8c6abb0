using Bwtbin.Binning.Matches;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// Lays reads out greedily, the best evidence first: single overlaps, bundles of matches, read pairs, and last the
/// matches of strains and poor reads. Two contigs join only if the evidence runs to the end of one on either side.
/// So a chimera or a shared gene, which touches a contig in its middle, joins nothing.
/// </summary>
internal sealed class Scaffolder(ReadCatalog catalog, ReadLayout layout, BundleRules rules, RunContext run)
{
    // Reads that differ by more wait until each genome has had the chance to make its own contigs.
    private const double MaxOverlapDivergence = 0.02;

    private const int MaxRounds = 12;
    private const int Lookahead = 16;
    private const int MatchesPerReport = 1 << 18;

    // Inserts are measured on this many pairs, in contigs large enough to hold a long one.
    private const int SampledPairs = 50_000;
    private const int MinSampledPairs = 20;
    private const int MinReadsForInsert = 12;

    public MatchErrors Errors { get; } = new(catalog.Lengths);

    /// <summary>Joins all that can be joined, and returns the evidence that is left between the scaffolds.</summary>
    /// <param name="matches">They are used up.</param>
    public Bundle[] Build(ExternalSort<ReadMatch> matches)
    {
        var bundles = JoinOverlaps(matches);
        rules.MeasureDensities(bundles, catalog.Lengths.Sum(length => ReadKind.IsLong(length) ? (long)length : 0));
        bundles = JoinInRounds(bundles, joinsStrains: false);
        rules.InsertLength = MeasureInserts();
        var pairs = FirstMates().Select(read => Bundle.OfMates(read, rules.InsertLength));
        bundles = JoinInRounds(Gather(bundles.Concat(pairs)), joinsStrains: false);
        return JoinInRounds(bundles, joinsStrains: true);
    }

    /// <summary>Joins reads by single overlaps, and bundles the matches that are left.</summary>
    private Bundle[] JoinOverlaps(ExternalSort<ReadMatch> matches)
    {
        using var scratch = new Ownership();
        using var left = new Spool<ReadMatch>(run.Memory.Room, run.Memory.TempFolder);
        var previous = default(ReadMatch);
        long done = 0;
        run.Report("laying out reads", done, 0);
        foreach (var batch in matches.Batches())
        {
            for (long i = 0; i < batch.Length; previous = batch[i++])
            {
                if (++done % MatchesPerReport == 0)
                {
                    run.Report("laying out reads", done, 0);
                }

                var far = batch[Math.Min(batch.Length - 1, i + (2 * Lookahead))];
                var near = batch[Math.Min(batch.Length - 1, i + Lookahead)];
                layout.Prefetch(far.First);
                layout.Prefetch(far.Second);
                layout.PrefetchParent(near.First);
                layout.PrefetchParent(near.Second);
                if (batch[i] != previous && !Absorbs(batch[i]))
                {
                    left.Add(batch[i]);
                }
            }
        }

        matches.Dispose();
        var evidence = left.Finish(scratch).Each().Select(match => Bundle.Of(match, Errors.TypicalOf(match)));
        return [.. Bundler.Gather(evidence, layout, ToleranceOf, run).Where(bundle => !rules.MayBeChance(bundle))];
    }

    /// <summary>Whether a match lies within one contig, once it has had the chance to join two.</summary>
    private bool Absorbs(ReadMatch match)
    {
        Errors.Add(match);
        if (layout.Find(match.First).Contig == layout.Find(match.Second).Contig)
        {
            return true;
        }

        return match.IsOverlap
            && match.Differences <= MaxOverlapDivergence * match.Length
            && TryJoin(Bundle.Of(match, errorRate: 0).In(layout));
    }

    /// <summary>A join moves a contig's ends, and only the next round's bundles can show what matches there.</summary>
    private Bundle[] JoinInRounds(Bundle[] bundles, bool joinsStrains)
    {
        for (var round = 0; round < MaxRounds; round++)
        {
            run.Report("joining contigs", round, MaxRounds);
            var joined = false;
            var candidates = bundles.Where(bundle => rules.IsConvincing(bundle, joinsStrains) && rules.Fits(bundle));
            foreach (var candidate in candidates.OrderByDescending(rules.Support))
            {
                var bundle = candidate.In(layout);
                joined |= bundle.First != bundle.Second && rules.IsConvincing(bundle, joinsStrains) && TryJoin(bundle);
            }

            if (!joined)
            {
                break;
            }

            bundles = Gather(bundles);
        }

        return bundles;
    }

    private bool TryJoin(Bundle bundle) =>
        rules.Fits(bundle) && layout.TryJoin(bundle.First, bundle.Second, bundle.Pose);

    private Bundle[] Gather(IEnumerable<Bundle> evidence) => [.. Bundler.Gather(evidence, layout, ToleranceOf, run)];

    private int ToleranceOf(Bundle bundle) => Math.Max(rules.InsertLength, rules.Reach(bundle));

    private IEnumerable<int> FirstMates() => Enumerable.Range(0, catalog.Count).Where(read => catalog.StartsPair[read]);

    /// <summary>The median over the pairs that face each other in one contig. If hardly any do, mates abut.</summary>
    private int MeasureInserts()
    {
        var stride = 1 + (catalog.Count / (2 * SampledPairs));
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
                && layout[contig].Reads > MinReadsForInsert
            )
            {
                inserts.Add(mate.Origin);
            }
        }

        return inserts.Count < MinSampledPairs ? abutting : inserts.Order().ElementAt(inserts.Count / 2);
    }
}
