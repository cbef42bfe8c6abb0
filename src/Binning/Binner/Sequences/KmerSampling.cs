using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Sequences;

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
    // The sum of both strands is the same on either. The salt keeps simple repeats from having the lowest hashes.
    private const ulong Salt = 0x1B87_3593_CC9E_2D51;
    private const ulong Multiplier = 0xBF58_476D_1CE4_E5B9;
    private const int BatchLength = 256;

    /// <summary>Puts the kept k-mers of a sequence in a list, from left to right, in place of what that held.</summary>
    public void Sample(ReadOnlySpan<byte> letters, List<SampledKmer> kmers)
    {
        Span<(ulong Codes, int End)> batch = stackalloc (ulong, int)[BatchLength];
        var (mask, lastBase, limit) = (Dna.KmerMask(K), (K - 1) * Dna.CodeBits, ulong.MaxValue / (ulong)Spacing);
        var (forward, reverse) = (0UL, 0UL);
        kmers.Clear();
        for (var start = 0; start < letters.Length; start += BatchLength)
        {
            var some = letters.Slice(start, Math.Min(BatchLength, letters.Length - start));
            var kept = 0;
            for (var i = 0; i < some.Length; i++)
            {
                var code = (ulong)Dna.CodeOf(some[i]);
                forward = (forward >> Dna.CodeBits) | (code << lastBase);
                reverse = ((reverse << Dna.CodeBits) | (code ^ Dna.CodeMask)) & mask;

                // Whether a k-mer is kept cannot be foreseen, so it takes no branch.
                batch[kept] = (forward, i);
                kept += (forward + reverse + Salt) * SplitMix.Golden <= limit ? 1 : 0;
            }

            Add(batch[..kept], start + 1 - K, kmers);
        }
    }

    private void Add(ReadOnlySpan<(ulong Codes, int End)> batch, int offset, List<SampledKmer> kmers)
    {
        foreach (var (forward, end) in batch)
        {
            if (offset + end >= 0)
            {
                var reverse = Dna.ReverseComplement(forward, K);
                var isReverse = (ulong)((long)(reverse - forward) >> 63);
                var hash = ((forward ^ ((forward ^ reverse) & isReverse)) * Multiplier) >> 32;
                kmers.Add(new SampledKmer((uint)hash, (2 * (offset + end)) + (int)(isReverse & 1)));
            }
        }
    }
}
