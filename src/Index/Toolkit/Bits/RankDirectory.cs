using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Bits;

/// <summary>
/// The ones before each word of a bit sequence, from one lookup, in a quarter of its space (Vigna's rank9).
/// </summary>
/// <remarks>Each block of eight words has two entries: the ones before it, and seven 9-bit counts within it.</remarks>
internal readonly struct RankDirectory(Region<ulong> entries)
{
    private const int BlockShift = 3;
    private const int BlockMask = (1 << BlockShift) - 1;
    private const int CountBits = 9;
    private const ulong CountMask = (1 << CountBits) - 1;

    public static long BytesFor(long bits) => (EntryOf(Word.CountFor(bits) + 1) + 2) * sizeof(ulong);

    public static RankDirectory Build(long words, Func<long, ulong> wordAt, DisposalScope scope)
    {
        var entries = scope.Allocate<ulong>(EntryOf(words) + 2);
        var count = 0L;
        Write(words, wordAt, entry => entries[count++] = entry);
        return new RankDirectory(entries);
    }

    /// <summary>Gives the entries in order, and reads the words in order.</summary>
    public static void Write(long words, Func<long, ulong> wordAt, Action<ulong> add)
    {
        ulong ones = 0;
        for (long first = 0; first <= words; first += BlockMask + 1)
        {
            var before = first < words ? ones : 0;
            var counts = 0UL;
            for (var word = first; word <= first + BlockMask && word < words; word++)
            {
                counts |= (ones - before) << FieldOf(word);
                ones += ulong.PopCount(wordAt(word));
            }

            add(before);
            add(counts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Before(long word) =>
        (long)(entries[EntryOf(word)] + ((entries[EntryOf(word) + 1] >> FieldOf(word)) & CountMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long word) => entries.Prefetch(EntryOf(word));

    private static long EntryOf(long word) => word >> BlockShift << 1;

    // A block's first word needs no count, and gets the spare top bit, which is always 0.
    private static int FieldOf(long word) => (((int)word - 1) & BlockMask) * CountBits;
}
