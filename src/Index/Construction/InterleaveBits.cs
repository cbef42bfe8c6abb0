using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Construction;

/// <summary>
/// The interleave bitvector of a merge (Holt and McMillan 2014): for a range of the merged rows, which come from the
/// inserted BWT. The range starts a word.
/// </summary>
internal readonly struct InterleaveBits(long start, long count, long insertedRowsBefore, DisposalScope scope)
{
    public long Start => start;

    public long Count => count;

    public long InsertedRowsBefore => insertedRowsBefore;

    public BitVector Bits { get; } = BitVector.Allocate(count, scope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => Bits.Prefetch(row - start);

    /// <summary>Marks a row, if it lies in the range. False if it was marked before.</summary>
    /// <param name="row">Among all rows.</param>
    /// <param name="isAlone">Whether no other thread writes its word, which saves a locked instruction.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryMark(long row, bool isAlone)
    {
        if ((ulong)(row - start) >= (ulong)count)
        {
            return true;
        }

        ref var word = ref Bits.Words[(row - start) >> Word.Shift];
        var bit = 1UL << (int)row;
        var before = word;
        if (isAlone)
        {
            word = before | bit;
        }
        else
        {
            Interlocked.Or(ref word, bit);
        }

        return (before & bit) == 0;
    }
}
