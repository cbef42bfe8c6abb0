using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Locating;

/// <summary>A place in the reads where a pattern lies.</summary>
/// <param name="Read">The read's number, from 0.</param>
/// <param name="Offset">Where the match starts in the read, from 0.</param>
/// <param name="IsReversed">Whether it is the pattern's reverse complement that lies there.</param>
public readonly record struct Occurrence(int Read, int Offset, bool IsReversed)
{
    /// <summary>That of a pattern of some length, which a suffix starts with.</summary>
    internal static Occurrence Of(SuffixPlace suffix, int length, ReadCatalog catalog)
    {
        var piece = StringNumber.PieceOf(suffix.String);
        var isReversed = !StringNumber.IsForward(suffix.String);
        var offset = isReversed ? suffix.Length - length : catalog.PieceLengths[piece] - suffix.Length;
        return new Occurrence(catalog.PieceReads[piece], catalog.PieceOffsets[piece] + offset, isReversed);
    }
}
