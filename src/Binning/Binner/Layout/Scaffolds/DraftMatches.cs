using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// The evidence that ties the drafts of long reads to each other, and to those of short reads: the chains between
/// their sequences, as bundles.
/// </summary>
/// <param name="all">All drafts, of which those of long reads come first.</param>
/// <param name="longReads">Those drafts, and their reads' errors.</param>
internal sealed class DraftMatches(ContigStore all, LongReadLayout longReads)
{
    // A draft is looked for in pieces of this length. The bundler joins their chains again.
    private const int PieceLength = 1 << 16;

    private readonly KmerSampling sampling = longReads.Noise.Sampling with
    {
        Spacing = Math.Min(
            longReads.Noise.Sampling.Spacing,
            all.Count > longReads.Drafts.Count ? HybridLayout.Spacing : int.MaxValue
        ),
    };

    /// <summary>Each is given between two reads, along which its bases are counted.</summary>
    public IEnumerable<Bundle> Find(IndexSummary index, RunContext run)
    {
        using var scratch = new DisposalScope();
        var targets = new Texts([.. longReads.Drafts.Consensus.Lengths], all.Spell);
        var bytes = BinnerNeeds.KmerDirectoryBytes(index);
        var table = new KmerDirectory(targets, sampling, minCopies: 1, bytes, scratch, run);
        var pieces = new List<(int Draft, int Start)>();
        for (var draft = 0; draft < all.Count; draft++)
        {
            for (var start = 0; start < all.Consensus.Lengths[draft]; start += PieceLength)
            {
                pieces.Add((draft, start));
            }
        }

        var queries = new Texts(
            [.. pieces.Select(piece => Math.Min(PieceLength, all.Consensus.Lengths[piece.Draft] - piece.Start))],
            (piece, bases) => all.Spell(pieces[piece].Draft, Shift(piece).Of(bases))
        );
        var found = ChainFinder.ForEach(table, queries, BundlesOf, "matching drafts", run);
        foreach (var bundle in found.SelectMany(some => some))
        {
            yield return bundle;
        }

        Pose Shift(int piece) => new(pieces[piece].Start, isReverse: false);

        Bundle[] BundlesOf(int piece, List<Chain> chains) =>
            [
                .. chains
                    .Where(chain => chain.Target < pieces[piece].Draft)
                    .Select(chain =>
                        chain with { Query = pieces[piece].Draft, OnQuery = Shift(piece).Of(chain.OnQuery) }
                    )
                    .OrderByDescending(chain => chain.Score)
                    .Select(BundleOf)
                    .OfType<Bundle>()
                    .Take(MaxBundles(queries.Lengths[piece])),
            ];
    }

    /// <summary>A repeat matches many drafts, and the best few say all that there is to know.</summary>
    private static int MaxBundles(int length) => 4 + (length / 1000);

    private Bundle? BundleOf(Chain chain)
    {
        var (query, target) = (Whole(chain.Query), Whole(chain.Target));
        var divergence = 1 - Math.Pow(chain.Shared, 1.0 / sampling.K) - ErrorsOf(chain.Query) - ErrorsOf(chain.Target);
        var (left, right) = (Missed(isRight: false), Missed(isRight: true));
        if (left is null && right is null && divergence < Tuning.Layout.MinDivergenceOfHomologs)
        {
            return null;
        }

        var bases = new Interval(chain.OnQuery.Start - (left ?? 0), chain.OnQuery.End + (right ?? 0));
        var (first, onFirst) = AlongRead(chain.Query, bases);
        var (second, onSecond) = AlongRead(chain.Target, chain.Along(bases));
        var isOpposite = chain.IsOpposite != (first.IsReverse != second.IsReverse);
        return new Bundle(
            first.Read,
            second.Read,
            onFirst,
            onSecond,
            isOpposite,
            bases.Length,
            (float)divergence,
            Pairs: 0
        );

        // The bases up to the nearer end of the two drafts, if the likeness may go on that far.
        int? Missed(bool isRight) =>
            !chain.Forks(isRight, query, target) && chain.Beyond(isRight, query, target) is var beyond
                ? Math.Min(beyond.Query, beyond.Target)
                : null;
    }

    /// <summary>A circle has no ends for a chain to reach.</summary>
    private Interval Whole(int draft) =>
        new Interval(0, all.Consensus.Lengths[draft]).Widened(all.IsCircular(draft) ? 2 * PieceLength : 0);

    /// <summary>A consensus of one or two long reads has their errors, and one of more has ever fewer.</summary>
    private double ErrorsOf(int draft) =>
        draft < longReads.Drafts.Count
            ? longReads.Noise.ErrorRate
                * Math.Min(1, (double)DraftContig.MinSolidReads / longReads.Drafts.ReadsOf(draft).Length)
            : 0;

    /// <summary>Some bases of a draft as they lie along a read that starts near them.</summary>
    private (PlacedRead Read, Interval Bases) AlongRead(int draft, Interval bases)
    {
        var count = all.ReadsOf(draft).Length;
        var next = BinarySearch.FirstFailing(count - 1, i => all.ReadsOf(draft)[i].Start < bases.Start);
        var read = all.ReadsOf(draft)[next];
        return (read, read.Pose.Inverse.Of(bases));
    }
}
