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

    /// <summary>Marks a row, if it lies in the stretch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(long row)
    {
        if ((ulong)(row - start) < (ulong)count)
        {
            Bits.Set(row - start);
        }
    }

    /// <summary>The same without a locked instruction, for a row whose word no other thread writes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetAlone(long row)
    {
        if ((ulong)(row - start) < (ulong)count)
        {
            Bits.Words[(row - start) >> Word.Shift] |= 1UL << (int)row;
        }
    }
}
