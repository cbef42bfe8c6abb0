using System.Numerics;
using System.Runtime.CompilerServices;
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
    public Span<Kmer> Code(ReadOnlySpan<byte> sequence, ref Kmer[] buffer) =>
        Code(sequence, default(Every), ref buffer);

    /// <summary>Those whose hash is within a limit, each with that hash as its code. The hash is one-to-one.</summary>
    public Span<Kmer> Sample(ReadOnlySpan<byte> sequence, ulong salt, ulong limit, ref Kmer[] buffer) =>
        Code(sequence, new LowHashes(salt, limit), ref buffer);

    private Span<Kmer> Code<TChoice>(ReadOnlySpan<byte> sequence, TChoice choice, ref Kmer[] buffer)
        where TChoice : struct, IChoice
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

                // A mask instead of a branch, which would be mispredicted half the time.
                isReversed = (reverse & used) < code;
                code ^= (code ^ (reverse & used)) & (0UL - Unsafe.BitCast<bool, byte>(isReversed));
            }

            kmers[count] = new Kmer(code = choice.CodeOf(code), end + 1 - span, isReversed);
            count += Unsafe.BitCast<bool, byte>(end >= firstEnd & choice.Takes(code));
        }

        return kmers.AsSpan(0, count);
    }

    private static int BitsOf(Alphabet alphabet) => BitOperations.Log2((uint)alphabet.Size - 1) + 1;

    private interface IChoice
    {
        ulong CodeOf(ulong letters);

        bool Takes(ulong code);
    }

    private readonly struct Every : IChoice
    {
        public ulong CodeOf(ulong letters) => letters;

        public bool Takes(ulong code) => true;
    }

    private readonly struct LowHashes(ulong salt, ulong limit) : IChoice
    {
        public ulong CodeOf(ulong letters) => SplitMix.Mix(letters + salt);

        public bool Takes(ulong code) => code <= limit;
    }
}
