using System.Numerics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Kmers;

/// <summary>A k-mer's code, where it starts, and whether the code is that of its reverse complement.</summary>
internal readonly record struct Kmer(ulong Code, int Position, bool IsReversed);

/// <summary>
/// Rolling codes of k-mers, which may be spaced: a pattern of ones and zeros says which positions count.
/// </summary>
internal sealed class KmerCoder
{
    private readonly int[] classes;
    private readonly int bits;
    private readonly ulong mask;
    private readonly bool isCanonical;

    /// <param name="alphabet">The letters. No k-mer spans a residue outside them.</param>
    /// <param name="pattern">
    /// No longer than <see cref="LongestSpan"/>; for canonical k-mers, the same from both ends.
    /// </param>
    /// <param name="isCanonical">Whether a k-mer of bases and its reverse complement have one code.</param>
    public KmerCoder(Alphabet alphabet, string pattern, bool isCanonical)
    {
        classes = alphabet.Classes;
        bits = BitsOf(alphabet);
        Span = pattern.Length;
        this.isCanonical = isCanonical;
        mask = pattern.Aggregate(0UL, (sum, place) => (sum << bits) | (place == '1' ? (1UL << bits) - 1 : 0));
    }

    public int Span { get; }

    public static int LongestSpan(Alphabet alphabet) => Word.Size / BitsOf(alphabet);

    public static KmerCoder Contiguous(Alphabet alphabet, int k, bool isCanonical) =>
        new(alphabet, new string('1', Math.Clamp(k, 1, LongestSpan(alphabet))), isCanonical);

    /// <summary>The k-mers of a sequence, in a buffer that grows as needed.</summary>
    public Span<Kmer> Code(ReadOnlySpan<byte> sequence, ref Kmer[] buffer)
    {
        var kmers = buffer = buffer.Length >= sequence.Length ? buffer : new Kmer[sequence.Length];
        var letters = classes;
        var shift = bits;
        var used = mask;
        var span = Span;
        var both = isCanonical;
        var forward = 0UL;
        var reverse = 0UL;
        var count = 0;
        var firstEnd = span - 1;
        for (var end = 0; end < sequence.Length; end++)
        {
            var letter = letters[sequence[end]];
            if (letter == Alphabet.None)
            {
                firstEnd = end + span;
                continue;
            }

            forward = (forward << shift) | (uint)letter;
            var code = forward & used;
            var isReversed = false;
            if (both)
            {
                reverse = (reverse >> Dna.CodeBits) | ((ulong)Dna.Complement(letter) << ((span - 1) * Dna.CodeBits));
                (code, isReversed) = (Math.Min(code, reverse & used), (reverse & used) < code);
            }

            if (end >= firstEnd)
            {
                kmers[count++] = new Kmer(code, end + 1 - span, isReversed);
            }
        }

        return kmers.AsSpan(0, count);
    }

    private static int BitsOf(Alphabet alphabet) => BitOperations.Log2((uint)alphabet.Size - 1) + 1;
}
