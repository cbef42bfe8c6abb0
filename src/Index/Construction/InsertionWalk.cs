using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Index.Construction;

/// <summary>
/// A suffix of the inserted BWT, and the rows of the base BWT that start with as much of it as is known: three rows in
/// two words.
/// </summary>
internal readonly struct InsertionWalk(long insertedRow, long baseRow, long doubt = 0)
{
    private const int SpareBits = Word.Size - Limits.RowBits;

    private readonly ulong first = (ulong)insertedRow | ((ulong)doubt << Limits.RowBits);
    private readonly ulong second = (ulong)baseRow | ((ulong)doubt >> SpareBits << Limits.RowBits);

    /// <summary>A walk that has ended.</summary>
    public static InsertionWalk None => new(Limits.RowMask, 0);

    public bool HasEnded => InsertedRow == Limits.RowMask;

    public long InsertedRow => (long)first & Limits.RowMask;

    /// <summary>The base BWT's rows that are sure to sort before it.</summary>
    public long BaseRow => (long)second & Limits.RowMask;

    /// <summary>
    /// The further ones that may. It is 0 from the end of a string, or once the base BWT lacks the bases walked.
    /// </summary>
    public long Doubt
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (long)((first >> Limits.RowBits) | (second >> Limits.RowBits << SpareBits));
    }

    /// <summary>Its row among both trees, if there is no doubt.</summary>
    public long MergedRow => InsertedRow + BaseRow;
}
