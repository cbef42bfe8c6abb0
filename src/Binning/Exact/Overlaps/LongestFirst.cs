using Bwtbin.Index;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Overlaps;

/// <summary>
/// The length of a match and its place, such as a row, in one word that sorts longer matches
/// first and ties by their places.
/// </summary>
internal readonly struct LongestFirst(int length, long place) : IKeyed
{
    /// <summary>Longer matches are recorded as this long.</summary>
    public const int Longest = (1 << (64 - Limits.RowBits)) - 1;

    public ulong Key { get; } = ((ulong)(Longest - Math.Min(length, Longest)) << Limits.RowBits) | (ulong)place;

    public long Place => (long)Key & Limits.RowMask;

    public int Length => Longest - (int)(Key >> Limits.RowBits);
}
