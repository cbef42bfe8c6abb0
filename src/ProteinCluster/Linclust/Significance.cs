using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Karlin–Altschul E-values, with BLAST's constants for these scores and gaps, corrected for biased composition.
/// </summary>
internal sealed class Significance(Scoring scoring, long databaseLength)
{
    private static readonly Statistics OfBases = new(Lambda: 0.625, K: 0.41, ExpectedScore: -1.75);
    private static readonly Statistics OfProteins = new(Lambda: 0.243, K: 0.024, ExpectedScore: -0.94);

    private readonly Statistics statistics = scoring.Residues.HasStrands ? OfBases : OfProteins;

    /// <summary>
    /// Spans rich in the same few residues score well in any order, so what a shuffle
    /// would gain is taken off first.
    /// </summary>
    public double Evalue(PairAlignment alignment, ReadOnlySpan<byte> query, ReadOnlySpan<byte> target)
    {
        var (score, pairs, queryLength) = (alignment.Score, alignment.Columns.Pairs, query.Length);
        query = query[alignment.QueryStart..alignment.QueryEnd];
        target = target[alignment.TargetStart..alignment.TargetEnd];
        Span<int> inQuery = stackalloc int[Residues.Count];
        Span<int> inTarget = stackalloc int[Residues.Count];
        Count(query, inQuery);
        Count(target, inTarget);
        long shuffled = 0;
        for (byte first = 0; first < Residues.Count; first++)
        {
            for (byte second = 0; second < Residues.Count && inQuery[first] > 0; second++)
            {
                shuffled += (long)inQuery[first] * inTarget[second] * scoring[first, second];
            }
        }

        // The aligned pairs themselves are no part of what a shuffle gives.
        var bias = Math.Max(
            0,
            ((double)(shuffled - score) / Math.Max(1, ((long)query.Length * target.Length) - pairs))
                - statistics.ExpectedScore
        );
        return statistics.K * queryLength * databaseLength * Math.Exp(-statistics.Lambda * (score - (bias * pairs)));
    }

    private static void Count(ReadOnlySpan<byte> residues, Span<int> counts)
    {
        foreach (var residue in residues)
        {
            counts[residue]++;
        }
    }

    private readonly record struct Statistics(double Lambda, double K, double ExpectedScore);
}
