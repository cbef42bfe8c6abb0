using System.Numerics;
using Bwtbin.ProteinCluster.Alignment;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>Two sequences laid on one diagonal.</summary>
internal readonly ref struct Ungapped
{
    private const int SignShift = 31;

    private readonly ReadOnlySpan<byte> query;
    private readonly ReadOnlySpan<byte> target;

    public Ungapped(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, int diagonal)
    {
        var queryStart = Math.Max(0, -diagonal);
        var length = Math.Min(query.Length, target.Length - diagonal) - queryStart;
        if (length > 0)
        {
            this.query = query.Slice(queryStart, length);
            this.target = target.Slice(queryStart + diagonal, length);
        }
    }

    public int Length => query.Length;

    /// <summary>The Hamming distance.</summary>
    public int Mismatches()
    {
        var count = 0;
        var i = 0;
        for (; i + Vector<byte>.Count <= query.Length; i += Vector<byte>.Count)
        {
            count +=
                Vector<byte>.Count
                - Vector.CountWhereAllBitsSet(
                    Vector.Equals(new Vector<byte>(query[i..]), new Vector<byte>(target[i..]))
                );
        }

        for (; i < query.Length; i++)
        {
            count += query[i] == target[i] ? 0 : 1;
        }

        return count;
    }

    /// <summary>The score of the best span, or of one that has <paramref name="enough"/>.</summary>
    public int BestScore(Scoring scoring, double enough = int.MaxValue)
    {
        int best = 0,
            score = 0,
            goal = (int)Math.Ceiling(enough);
        for (var i = 0; i < query.Length && best < goal; i++)
        {
            // Sign masks instead of comparisons, which would be mispredicted half the time.
            score += scoring[query[i], target[i]];
            score &= ~(score >> SignShift);
            best -= (best - score) & ((best - score) >> SignShift);
        }

        return best;
    }
}
