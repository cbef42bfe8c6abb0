using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Chains;

/// <summary>A k-mer that a <see cref="KmerSampling"/> has kept.</summary>
/// <param name="Hash">Of the k-mer or its reverse complement, whichever is smaller. All values are as likely.</param>
/// <param name="Place">Twice its position, and one more if the smaller is its reverse complement.</param>
internal readonly record struct SampledKmer(uint Hash, int Place)
{
    public int Start => Place >> 1;

    public bool IsReverse => (Place & 1) != 0;
}

/// <summary>
/// Keeps the k-mers whose hash is low, on either strand (FracMinHash). Unlike a minimizer, such a k-mer is kept
/// whatever errors lie beside it.
/// </summary>
/// <param name="K">Their length, up to 31.</param>
/// <param name="Spacing">One in so many is kept.</param>
internal readonly record struct KmerSampling(int K, int Spacing)
{
    // Keeps runs of A from having the lowest hash.
    private const ulong Salt = 0x1B87_3593_CC9E_2D51;

    /// <summary>Puts the kept k-mers of a sequence in a list, from left to right, in place of what that held.</summary>
    public void Sample(ReadOnlySpan<byte> letters, List<SampledKmer> kmers)
    {
        Span<SampledKmer> batch = stackalloc SampledKmer[1 << 8];
        var (k, spacing) = (K, (ulong)Spacing);
        var (mask, lastBase, limit) = (Dna.KmerMask(k), (k - 1) * Dna.CodeBits, (long)(long.MaxValue / spacing));
        var (forward, reverse, kept) = (0UL, 0UL, 0);
        kmers.Clear();
        for (var i = 0; i < letters.Length; i++)
        {
            var code = Dna.CodeOf(letters[i]);
            forward = ((forward << Dna.CodeBits) | (uint)code) & mask;
            reverse = (reverse >> Dna.CodeBits) | ((ulong)Dna.Complement(code) << lastBase);

            // Neither which strand is smaller nor whether a k-mer is kept can be foreseen, so they take no branch.
            var isReverse = (ulong)((long)(reverse - forward) >> 63);
            var hash = ((forward ^ ((forward ^ reverse) & isReverse) ^ Salt) * SplitMix.Golden) >> 1;
            var start = i + 1 - k;
            batch[kept] = new SampledKmer((uint)((hash * spacing) >> 31), (2 * start) + (int)(isReverse & 1));
            kept += (int)((ulong)(((long)hash - limit) & ~(long)start) >> 63);
            if (kept == batch.Length)
            {
                kmers.AddRange(batch);
                kept = 0;
            }
        }

        kmers.AddRange(batch[..kept]);
    }
}
