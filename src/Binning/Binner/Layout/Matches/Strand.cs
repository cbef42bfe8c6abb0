using System.Runtime.CompilerServices;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>Packed bases from a position on: rightwards as they stand, or leftwards and complemented.</summary>
/// <param name="pieces">All the bases.</param>
/// <param name="origin">The boundary between two bases at which it starts.</param>
/// <param name="length">The bases that it has.</param>
/// <param name="isReverse">Whether it runs leftwards.</param>
internal readonly struct Strand(PackedPieces pieces, long origin, int length, bool isReverse)
{
    public int Length => length;

    /// <summary>The next <see cref="PackedPieces.WindowBases"/> codes. Those past the end mean nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Window(int offset) =>
        isReverse
            ? Dna.ReverseComplement(pieces.Window(origin - offset - PackedPieces.WindowBases), PackedPieces.WindowBases)
            : pieces.Window(origin + offset);
}
