using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Receives the steps of an inversion, from many threads at once. One string's steps come in order, one at a time.
/// </summary>
internal delegate void WalkVisitor(WalkStep step);

/// <summary>The strings that an inversion walks.</summary>
internal enum Strands
{
    /// <summary>The pieces of the reads.</summary>
    Forward,

    /// <summary>The pieces and their reverse complements.</summary>
    Both,
}

/// <summary>A walk along one string: its row, and its string's number within the batch.</summary>
internal readonly struct Walk(long row, long lane)
{
    public const int MaxLanes = 1 << LaneBits;

    private const int LaneBits = 64 - Limits.RowBits;

    private readonly long packed = (row << LaneBits) | lane;

    public long Row => packed >>> LaneBits;

    public long Lane => packed & (MaxLanes - 1);

    public Walk At(long next) => new(next, Lane);
}

/// <summary>Suffixes of different strings that have one length and one first symbol, in row order.</summary>
internal readonly struct WalkStep(
    Region<Walk> walks,
    int firstString,
    int length,
    int symbol,
    Region<Walk> last = default
)
{
    /// <summary>How far ahead a loop over walks should prefetch.</summary>
    public const int Lookahead = 64;

    public long Count => walks.Length;

    /// <summary>The bases in each suffix; 0 at the separators, where walks start.</summary>
    public int Length => length;

    public int Symbol => symbol;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Row(long walk) => walks[walk].Row;

    /// <summary>The row to prefetch while a loop is at this walk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long RowAhead(long walk) => walk + Lookahead < walks.Length ? walks[walk + Lookahead].Row : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int String(long walk) => firstString + (int)walks[walk].Lane;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Piece(long walk) => StringNumber.PieceOf(String(walk));

    /// <summary>Those of the suffixes that are whole strings, so that their walks end here.</summary>
    public WalkStep Last => new(last, firstString, length, symbol, last);
}
