using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Construction;

/// <summary>Which of a stretch of rows of two merged BWTs are the guest's. The stretch starts a word.</summary>
internal readonly struct GuestMarks(long start, long count, long guestRowsBefore, Ownership owner)
{
    public long Start => start;

    public long Count => count;

    public long GuestRowsBefore => guestRowsBefore;

    public BitVector Bits { get; } = BitVector.Allocate(count, owner);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long row) => Bits.Prefetch(row - start);

    /// <summary>Marks a row, if it lies in the stretch. False if it was marked before.</summary>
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
