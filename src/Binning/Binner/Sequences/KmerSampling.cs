using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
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
    private const int BasesPerWord = Word.Size / Dna.CodeBits;
    private const int BatchLength = 1024;

    // Each lane of a vector tries up to so many k-mers of one word of bases.
    private const int KmersPerLane = Word.Size / 4;

    /// <summary>Seldom are more kept of so many bases.</summary>
    public int MostIn(int length) => (length / Spacing) + (3 * (int)Math.Sqrt(length / Spacing));

    /// <summary>Puts the kept k-mers of a sequence in a list, from left to right, in place of what that held.</summary>
    public void Sample(ReadOnlySpan<byte> letters, List<SampledKmer> kmers)
    {
        Span<ulong> words = stackalloc ulong[(BatchLength + (2 * Word.Size)) / BasesPerWord];
        kmers.Clear();
        for (var start = 0; start + K <= letters.Length; start += BatchLength)
        {
            var some = letters.Slice(start, Math.Min(BatchLength + K - 1, letters.Length - start));
            Dna.Pack(some, MemoryMarshal.Cast<ulong, uint>(words));
            AddKept(words, new Interval(start, start + some.Length + 1 - K), kmers);
        }
    }

    private static ulong WordAt(ReadOnlySpan<ulong> words, int position)
    {
        var (word, shift) = ((int)((uint)position / BasesPerWord), position * Dna.CodeBits);
        return (words[word] >> shift) | (words[word + 1] << 1 << ~shift);
    }

    /// <summary>Tries the k-mers that start in a range, whose bases are packed from its start on.</summary>
    private void AddKept(ReadOnlySpan<ulong> words, Interval starts, List<SampledKmer> kmers)
    {
        var step = Math.Min(KmersPerLane, BasesPerWord + 1 - K);
        for (var first = 0; first < starts.Length; first += Vector256<ulong>.Count * step)
        {
            var bases = Vector256.Create(
                WordAt(words, first),
                WordAt(words, first + step),
                WordAt(words, first + (2 * step)),
                WordAt(words, first + (3 * step))
            );
            var lanes = KeptIn(bases, step);
            var kept = lanes[0] | (lanes[1] << step) | (lanes[2] << (2 * step)) | (lanes[3] << (3 * step));
            for (; kept != 0; kept &= kept - 1)
            {
                if (first + BitOperations.TrailingZeroCount(kept) is var offset && offset < starts.Length)
                {
                    kmers.Add(KmerOf(WordAt(words, offset) & Dna.KmerMask(K), starts.Start + offset));
                }
            }
        }
    }

    /// <summary>For each of four words of bases, a bit for each of its first k-mers that is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<ulong> KeptIn(Vector256<ulong> forward, int count)
    {
        var reverse = Vector256.Create(
            Dna.Reverse(~forward[0]),
            Dna.Reverse(~forward[1]),
            Dna.Reverse(~forward[2]),
            Dna.Reverse(~forward[3])
        );
        var (mask, limit) = (Vector256.Create(Dna.KmerMask(K)), Vector256.Create(ulong.MaxValue / (ulong)Spacing));
        var (kept, bit, rest) = (Vector256<ulong>.Zero, Vector256<ulong>.One, Word.Size - (K * Dna.CodeBits));
        for (var i = 0; i < count; i++)
        {
            var hashes =
                ((forward & mask) + (reverse >>> rest) + Vector256.Create(Salt)) * Vector256.Create(SplitMix.Golden);
            kept |= Vector256.AndNot(bit, Vector256.GreaterThan(hashes, limit));
            forward >>>= Dna.CodeBits;
            reverse <<= Dna.CodeBits;
            bit += bit;
        }

        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SampledKmer KmerOf(ulong forward, int start)
    {
        var reverse = Dna.ReverseComplement(forward, K);
        var isReverse = (ulong)((long)(reverse - forward) >> 63);
        var hash = ((forward ^ ((forward ^ reverse) & isReverse)) * Multiplier) >> 32;
        return new SampledKmer((uint)hash, (2 * start) + (int)(isReverse & 1));
    }
}
