using System.Runtime.InteropServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// The best set of genes along a contig, by dynamic programming. Neighbours may overlap a little, and those that follow
/// each other closely on one strand, as in an operon, gain by it.
/// </summary>
internal static class GeneChain
{
    private const int MaxOverlapInTandem = 60;
    private const int MaxOverlapOfEnds = 200;

    // As in ATGA and TAATG.
    private const int MaxOverlapAtStop = 4;

    private const int InOperon = 60;
    private const int OutOfOperon = 3 * InOperon;
    private const float OperonWeight = 0.15f * GeneScorer.StartWeight;

    /// <summary>The genes from left to right. It sorts the candidates.</summary>
    public static List<Gene> BestOf(List<GeneCandidate> candidates)
    {
        var all = CollectionsMarshal.AsSpan(candidates);
        var keys = new long[all.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = ((long)all[i].Gene.End << Word.HalfSize) | (uint)i;
        }

        keys.AsSpan().Sort(all);

        // By candidate: the best chain that ends with it, the gene before it there, and the best end up to it.
        var (totals, before, leaders) = (new float[all.Length], new int[all.Length], new int[all.Length]);
        for (var i = 0; i < all.Length; i++)
        {
            var near = ~keys.AsSpan(0, i).BinarySearch(((long)(all[i].Gene.Start - OutOfOperon) << Word.HalfSize) - 1);
            var (best, from) = near > 0 && totals[leaders[near - 1]] > OperonWeight
                ? (totals[leaders[near - 1]] - OperonWeight, leaders[near - 1])
                : (0, -1);
            for (var j = near; j < i && all[j].Gene.End <= all[i].Gene.Start + MaxOverlapOfEnds; j++)
            {
                var total = totals[j] + Between(all[j], all[i]);
                (best, from) = total > best ? (total, j) : (best, from);
            }

            (totals[i], before[i]) = (best + all[i].Gene.Score, from);
            leaders[i] = i > 0 && totals[leaders[i - 1]] >= totals[i] ? leaders[i - 1] : i;
        }

        var (genes, after) = (new List<Gene>(), 0f);
        for (var i = all.Length > 0 ? leaders[^1] : -1; i >= 0; i = before[i])
        {
            // A gene that only bridges two others is none. What a junction gains is the downstream gene's.
            var ahead = before[i] >= 0 ? Between(all[before[i]], all[i]) : 0;
            var score = all[i].Gene.Score + (all[i].Gene.IsReverse ? after : ahead);
            if (score > 0)
            {
                genes.Add(all[i].Gene with { Score = score });
            }

            after = ahead;
        }

        genes.Reverse();
        return genes;
    }

    /// <summary>What two genes gain by being neighbours; minus infinity if they cannot be.</summary>
    public static float Between(in GeneCandidate left, in GeneCandidate right)
    {
        var overlap = left.Gene.End - right.Gene.Start;
        var shorter = Math.Min(left.Gene.Length, right.Gene.Length);
        if (left.Gene.IsReverse != right.Gene.IsReverse)
        {
            var most = left.Gene.IsReverse ? 0 : Math.Min(MaxOverlapOfEnds, shorter / 2);
            return overlap <= most ? -OperonWeight : float.NegativeInfinity;
        }

        var isNear = overlap <= 0 ? -overlap <= InOperon : overlap < InOperon / 4;
        var excused = overlap is > 0 and <= MaxOverlapAtStop ? left.Gene.IsReverse ? left.Doubt : right.Doubt : 0;
        return overlap > MaxOverlapInTandem || overlap >= shorter ? float.NegativeInfinity
            : isNear ? excused + ((2 - ((float)Math.Abs(overlap) / InOperon)) * OperonWeight)
            : -overlap > OutOfOperon ? -OperonWeight
            : 0;
    }
}
