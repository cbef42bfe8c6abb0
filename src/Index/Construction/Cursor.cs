using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>
/// A string being inserted, in 16 bytes: the row of its longest suffix so far, within its bucket; where the string
/// starts among the packed pieces; and its next bases, so that the pieces are read once in <see cref="CachedBases"/>
/// columns.
/// </summary>
internal readonly struct Cursor
{
    public const int CachedBases = 24;

    private const int RefillLookahead = 16;
    private const int CacheBits = CachedBases * Dna.CodeBits;
    private const ulong CacheMask = (1UL << CacheBits) - 1;
    private const int AnchorBitsBesideCache = 64 - CacheBits;

    // The anchor is a position and a strand, and fills the bits that the row and the cache leave.
    private readonly ulong rowAndAnchor;
    private readonly ulong cacheAndAnchor;

    private Cursor(ulong rowAndAnchor, ulong cacheAndAnchor) =>
        (this.rowAndAnchor, this.cacheAndAnchor) = (rowAndAnchor, cacheAndAnchor);

    public long Row => (long)rowAndAnchor & Limits.RowMask;

    private long Anchor =>
        (long)((rowAndAnchor >> Limits.RowBits << AnchorBitsBesideCache) | (cacheAndAnchor >> CacheBits));

    private bool IsReversed => (Anchor & 1) != 0;

    public static Cursor AtEndOf(PackedPieces pieces, int text, long row)
    {
        var piece = StringNumber.PieceOf(text);
        var strand = StringNumber.StrandOf(text);
        var anchor = (ulong)((2 * (pieces.Starts[piece] + (strand * pieces.Lengths[piece]))) + strand);
        return new Cursor((anchor >> AnchorBitsBesideCache << Limits.RowBits) | (ulong)row, anchor << CacheBits);
    }

    /// <summary>Loads the bases from an offset on into some cursors.</summary>
    public static void Refill(Region<Cursor> stale, PackedPieces pieces, int offset)
    {
        for (long i = 0; i < stale.Length; i++)
        {
            if (i + RefillLookahead < stale.Length)
            {
                pieces.Prefetch(stale[i + RefillLookahead].PositionOf(offset));
            }

            stale[i] = stale[i].Refilled(pieces, offset);
        }
    }

    /// <summary>Adds up the bases that some cursors have in one slot.</summary>
    public static void CountBases(Region<Cursor> waiting, int slot, Span<long> counts)
    {
        long low = 0,
            high = 0,
            both = 0;
        for (long i = 0; i < waiting.Length; i++)
        {
            long code = waiting[i].BaseAt(slot);
            low += code & 1;
            high += code >> 1;
            both += code & (code >> 1);
        }

        counts[0] += waiting.Length - low - high + both;
        counts[1] += low - both;
        counts[2] += high - both;
        counts[3] += both;
    }

    /// <summary>The base at an offset of the string that lies in the cache, given that offset's slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BaseAt(int slot) => (int)(cacheAndAnchor >> (slot * Dna.CodeBits)) & Dna.CodeMask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cursor MovedTo(long row) => new((rowAndAnchor & ~(ulong)Limits.RowMask) | (ulong)row, cacheAndAnchor);

    /// <summary>Where the packed bases lie that <see cref="Refilled"/> reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long PositionOf(int offset) => (Anchor >> 1) + (IsReversed ? -offset - CachedBases : offset);

    /// <summary>The cursor with the string's bases from an offset on in its cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cursor Refilled(PackedPieces pieces, int offset)
    {
        var forward = pieces.Window(PositionOf(offset));
        var bases = IsReversed ? Dna.ReverseComplement(forward, CachedBases) : forward & CacheMask;
        return new Cursor(rowAndAnchor, (cacheAndAnchor & ~CacheMask) | bases);
    }
}
