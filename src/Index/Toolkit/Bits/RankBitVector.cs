using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Bits;

/// <summary>
/// A bitvector that no longer changes, with rank in constant time (rank9: Vigna 2008). It takes 1.25 bits a position.
/// </summary>
internal readonly struct RankBitVector(BitVector bits, RankDirectory directory)
{
    public BitVector Bits => bits;

    public RankDirectory Directory => directory;

    /// <summary>All the ones.</summary>
    public long Ones => directory.Before(bits.Words.Length - 1);

    public static long BytesFor(long length) => BitVector.BytesFor(length) + RankDirectory.BytesFor(length);

    public static RankBitVector Build(BitVector bits, DisposalScope scope) =>
        new(bits, RankDirectory.Build(bits.Words.Length, word => bits.Words[word], scope));

    /// <summary>The ones before a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Rank(long position) =>
        directory.Before(position >> Word.Shift) + Word.Ones(bits.Words[position >> Word.Shift] & Word.Below(position));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long position)
    {
        bits.Prefetch(position);
        directory.Prefetch(position >> Word.Shift);
    }
}
