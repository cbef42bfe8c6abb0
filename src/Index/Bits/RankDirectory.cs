using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Bits;

/// <summary>The ones before each word of a bit sequence, from one lookup, in a quarter of its space (Vigna's rank9).</summary>
/// <remarks>Each block of eight words has two entries: the ones before it, and seven 9-bit counts within it.</remarks>
internal readonly struct RankDirectory(Region<ulong> entries)
{
    private const int BlockShift = 3;
    private const int BlockMask = (1 << BlockShift) - 1;
    private const int CountBits = 9;
    private const ulong CountMask = (1 << CountBits) - 1;

    public Region<ulong> Entries => entries;

    public static RankDirectory Build(long words, Func<long, ulong> wordAt, Ownership owner)
    {
        var entries = owner.Allocate<ulong>(EntryOf(words) + 2);
        ulong ones = 0;
        for (long word = 0; word < words; word++)
        {
            var entry = EntryOf(word);
            if ((word & BlockMask) == 0)
            {
                entries[entry] = ones;
            }

            entries[entry + 1] |= (ones - entries[entry]) << FieldOf(word);
            ones += ulong.PopCount(wordAt(word));
        }

        return new RankDirectory(entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Before(long word) => (long)(entries[EntryOf(word)] + ((entries[EntryOf(word) + 1] >> FieldOf(word)) & CountMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long word) => entries.Prefetch(EntryOf(word));

    private static long EntryOf(long word) => word >> BlockShift << 1;

    // A block's first word needs no count, and gets the spare top bit, which is always 0.
    private static int FieldOf(long word) => (((int)word - 1) & BlockMask) * CountBits;
}
