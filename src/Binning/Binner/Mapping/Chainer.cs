using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>A k-mer that a query shares with one strand of a target.</summary>
/// <param name="Strand">Twice the target's number, and one more for its other strand.</param>
/// <param name="OnQuery">Where it starts in the query.</param>
/// <param name="OnTarget">Where it starts in the target; on the other strand, minus where it ends.</param>
/// <param name="Kmer">Its number among the query's sampled k-mers.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KmerHit(int Strand, int OnQuery, int OnTarget, int Kmer) : IHit
{
    public static KmerHit Of(SampledKmer own, int number, SampledKmer other, int target, int k) =>
        own.IsReverse == other.IsReverse
            ? new KmerHit(2 * target, own.Start, other.Start, number)
            : new KmerHit((2 * target) + 1, own.Start, -(other.Start + k), number);
}

/// <summary>
/// Finds the rows of hits that lie in the same order and about as far apart in two sequences, by dynamic programming
/// over a few predecessors of each (co-linear chaining; Li 2018). Each thread needs its own.
/// </summary>
internal sealed class Chainer(int k)
{
    /// <summary>Two sequences often share fewer k-mers by chance.</summary>
    public const int MinHits = 3;

    /// <summary>No chain's <see cref="Chain.Slack"/> is shorter.</summary>
    public const int MinSlack = 150;

    /// <summary>No chain's <see cref="Chain.Slack"/> is longer.</summary>
    public const int MaxSlack = 2000;

    // The worst patches of a noisy read have no right k-mer for this long.
    private const int MaxGap = 2500;

    // The indels between two hits may add up to this much, and to a share of their distance, up to a limit. That is the
    // length of the shortest circle, so that no chain passes from one turn to the next.
    private const int FreeDrift = 40;
    private const int BasesPerDrift = 3;
    private const int MaxDrift = 450;

    // A hit scores its bases. So many bases of drift cost one, and so many between two hits.
    private const int DriftPerPoint = 8;
    private const int GapPerPoint = 256;

    // Only repeats put other hits between those of one chain. One with many copies has as many for each k-mer, so the
    // search goes back further over a few k-mers' bases.
    private const int Lookback = 40;
    private const int MaxLookback = 1000;
    private const int BasesOfLookback = 500;
    private const int LookbackAfterFit = 3;

    // A chain misses about one mean gap at each end. Untrimmed adapters and poor read ends add to that.
    private const int GapsPerSlack = 6;

    private readonly List<(int Score, int Previous, int BestSoFar)> steps = [];
    private readonly List<long> order = [];

    /// <summary>Adds the chains among some hits to a list, the best first. No two share a hit.</summary>
    /// <param name="hits">Those on one strand of one target, in the order of the query.</param>
    /// <param name="query">The query's number.</param>
    /// <param name="chains">The list.</param>
    public void AddChains(ReadOnlySpan<KmerHit> hits, int query, List<Chain> chains)
    {
        const int Taken = -1;
        var best = Score(hits);
        order.Clear();
        for (var i = 0; i < hits.Length; i++)
        {
            // A hit that its neighbour improves on ends no chain.
            var isPassed = i + 1 < hits.Length && best[i + 1].Previous == i && best[i + 1].Score > best[i].Score;
            if (!isPassed && best[i].Score >= MinScore)
            {
                order.Add(~(((long)best[i].Score << 32) | (uint)i));
            }
        }

        order.Sort();
        foreach (var key in order)
        {
            var (last, score) = ((int)~key, (int)(~key >> 32));
            var (first, count, before) = (last, 0, last);
            for (; before >= 0 && best[before].Score != Taken; before = best[before].Previous)
            {
                (first, count) = (before, count + 1);
            }

            score -= count > 0 ? best[first].Score - k : score;
            for (var hit = last; hit != before; hit = best[hit].Previous)
            {
                best[hit].Score = Taken;
            }

            if (count >= MinHits && score >= MinScore)
            {
                chains.Add(ChainOf(query, hits[first], hits[last], count, score));
            }
        }
    }

    /// <summary>Puts the hits of the best chain in a list, from left to right; or none, if it may be chance.</summary>
    public void Best(ReadOnlySpan<KmerHit> hits, List<KmerHit> row)
    {
        var best = Score(hits);
        var last = 0;
        for (var i = 1; i < hits.Length; i++)
        {
            last = best[i].Score > best[last].Score ? i : last;
        }

        row.Clear();
        for (var hit = !hits.IsEmpty && best[last].Score >= MinScore ? last : -1; hit >= 0; hit = best[hit].Previous)
        {
            row.Add(hits[hit]);
        }

        row.Reverse();
    }

    /// <summary>Three k-mers that hardly overlap, less what lies between them.</summary>
    private int MinScore => (MinHits * k) - (k / 2);

    private Chain ChainOf(int query, KmerHit first, KmerHit last, int hits, int score)
    {
        var isOpposite = (first.Strand & 1) != 0;
        var onQuery = new Interval(first.OnQuery, last.OnQuery + k);
        return new Chain(
            query,
            first.Strand >> 1,
            onQuery,
            isOpposite ? new(-(last.OnTarget + k), -first.OnTarget) : new(first.OnTarget, last.OnTarget + k),
            isOpposite,
            score,
            (float)(hits - 1) / (last.Kmer - first.Kmer),
            (int)Math.Min(MaxSlack, MinSlack + ((long)GapsPerSlack * onQuery.Length * k / score))
        );
    }

    /// <summary>For each hit, the best chain that ends with it.</summary>
    private Span<(int Score, int Previous, int BestSoFar)> Score(ReadOnlySpan<KmerHit> hits)
    {
        CollectionsMarshal.SetCount(steps, hits.Length);
        var best = CollectionsMarshal.AsSpan(steps);
        for (var i = 0; i < hits.Length; i++)
        {
            var (hit, score, previous) = (hits[i], k, -1);
            for (int j = i - 1, limit = Math.Max(0, i - MaxLookback); j >= limit; j--)
            {
                // Along a true overlap this ends the search after one hit.
                if (best[j].BestSoFar + k <= score)
                {
                    break;
                }

                var (inQuery, inTarget) = (hit.OnQuery - hits[j].OnQuery, hit.OnTarget - hits[j].OnTarget);
                if (inQuery > MaxGap || (i - j > Lookback && inQuery > BasesOfLookback))
                {
                    break;
                }

                var (gap, drift) = (Math.Min(inQuery, inTarget), Math.Abs(inQuery - inTarget));
                if (gap <= 0 || drift > Math.Min(MaxDrift, FreeDrift + (gap / BasesPerDrift)))
                {
                    continue;
                }

                var cost = ((drift + DriftPerPoint - 1) / DriftPerPoint) + (gap / GapPerPoint);
                if (best[j].Score + Math.Min(k, gap) - cost is var longer && longer > score)
                {
                    (score, previous) = (longer, j);
                    limit = cost <= 1 ? Math.Max(limit, j - LookbackAfterFit) : limit;
                }
            }

            best[i] = (score, previous, Math.Max(score, i > 0 ? best[i - 1].BestSoFar : 0));
        }

        return best;
    }
}
