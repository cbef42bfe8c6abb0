using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Index.Construction;

/// <summary>
/// A suffix of the guest, and the rows of the host that start with as much of it as is known: three rows in two words.
/// </summary>
internal readonly struct GuestWalk(long guestRow, long hostRow, long doubt = 0)
{
    private const int SpareBits = Word.Size - Limits.RowBits;

    private readonly ulong first = (ulong)guestRow | ((ulong)doubt << Limits.RowBits);
    private readonly ulong second = (ulong)hostRow | ((ulong)doubt >> SpareBits << Limits.RowBits);

    /// <summary>A walk that has ended.</summary>
    public static GuestWalk None => new(Limits.RowMask, 0);

    public bool HasEnded => GuestRow == Limits.RowMask;

    public long GuestRow => (long)first & Limits.RowMask;

    /// <summary>The host's rows that are sure to sort before it.</summary>
    public long HostRow => (long)second & Limits.RowMask;

    /// <summary>
    /// The further ones that may. It is 0 from the end of a string, or once the host lacks the bases walked.
    /// </summary>
    public long Doubt
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (long)((first >> Limits.RowBits) | (second >> Limits.RowBits << SpareBits));
    }

    /// <summary>Its row among both trees, if there is no doubt.</summary>
    public long MergedRow => GuestRow + HostRow;
}
