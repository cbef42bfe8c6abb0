using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Kmers;

/// <summary>
/// Disjoint intervals of two or more rows, in one bit a row: whether it is in the same interval as the row above.
/// </summary>
internal readonly struct RowIntervals(BitVector links)
{
    public BitVector Links => links;

    public static RowIntervals Allocate(long rows, DisposalScope scope) => new(BitVector.Allocate(rows, scope));

    public void Add(long start, long size) => links.SetRange(start + 1, start + size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(long row) => links.HasEither(row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StartsAt(long row) => !links[row] && links[row + 1];

    /// <summary>The first rows of intervals, among the 64 of a word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong StartsIn(long word) => ~links.Words[word] & links.Window((word << Word.Shift) + 1);

    /// <summary>The words that may hold a row.</summary>
    public long Words => links.Words.Length - 1;

    /// <summary>The first row after this one that is not linked to the row above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EndOf(long row)
    {
        ulong breaks;
        for (row++; (breaks = ~links.Window(row)) == 0;)
        {
            row += Word.Size;
        }

        return row + BitOperations.TrailingZeroCount(breaks);
    }

    /// <summary>
    /// Calls back with the start and size of each interval that starts in a range of words, in order.
    /// </summary>
    public void ForEach(long firstWord, long endWord, Action<long, long> visit)
    {
        for (var word = firstWord; word < endWord; word++)
        {
            for (var starts = StartsIn(word); starts != 0; starts &= starts - 1)
            {
                var start = (word << Word.Shift) + BitOperations.TrailingZeroCount(starts);
                visit(start, EndOf(start) - start);
            }
        }
    }
}
