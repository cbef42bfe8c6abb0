using System.Numerics;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// What the starts of a genome's genes look like. All weights are log odds against any start in any frame.
/// </summary>
/// <param name="Codons">By start codon.</param>
/// <param name="Sites">By kind of <see cref="RibosomeSites"/>, and last for none.</param>
/// <param name="Upstream">By the distance before the start, then by base.</param>
internal sealed record StartModel(float[] Codons, float[] Sites, float[] Upstream)
{
    public const int Reach = 44;
    public const int NoSite = RibosomeSites.Kinds;

    public static StartModel Flat =>
        new(new float[ReadingFrames.StartCodons.Length], new float[NoSite + 1], new float[Reach * Dna.Size]);

    /// <summary>The kind with the highest weight among some, or none. Of equals it takes the strongest.</summary>
    public int BestOf(uint kinds)
    {
        var (best, weights) = (NoSite, Sites);
        for (; kinds != 0; kinds &= kinds - 1)
        {
            var kind = BitOperations.TrailingZeroCount(kinds);
            best = weights[kind] >= weights[best] ? kind : best;
        }

        return best;
    }

    public float UpstreamOf(byte[] codes, int start)
    {
        var (sum, weights) = (0f, Upstream);
        var before = codes.AsSpan(Math.Max(0, start - Reach), Math.Min(start, Reach));
        for (var distance = 0; distance < before.Length; distance++)
        {
            sum += weights[(distance * Dna.Size) + before[^(distance + 1)]];
        }

        return sum;
    }
}
