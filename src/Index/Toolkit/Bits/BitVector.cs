using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Bits;

/// <summary>
/// A view of bits that many threads may set at once. A spare word at the end lets a window start at any position.
/// </summary>
internal readonly struct BitVector(Region<ulong> words)
{
    public Region<ulong> Words => words;

    public bool this[long position] => ((words[position >> Word.Shift] >> (int)position) & 1) != 0;

    public static long BytesFor(long length) => (Word.CountFor(length) + 1) * sizeof(ulong);

    public static BitVector Allocate(long length, DisposalScope scope) =>
        new(scope.Allocate<ulong>(Word.CountFor(length) + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long position) => words.Prefetch(position >> Word.Shift);

    /// <summary>The 64 bits from a position on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Window(long position) =>
        Word.Join(words[position >> Word.Shift], words[(position >> Word.Shift) + 1], position);

    /// <summary>Whether this bit or the next is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasEither(long position)
    {
        const int ByteShift = 3;
        var bits = Unsafe.ReadUnaligned<uint>(ref words.As<byte>()[position >> ByteShift]);
        return ((bits >> ((int)position & ((1 << ByteShift) - 1))) & (uint)Word.TwoBits) != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(long position) => Interlocked.Or(ref words[position >> Word.Shift], 1UL << (int)position);

    /// <summary>Sets bit <paramref name="position"/> + i for each bit i of <paramref name="bits"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetWindow(long position, ulong bits)
    {
        Interlocked.Or(ref words[position >> Word.Shift], bits << (int)position);
        var overflow = Word.Overflow(bits, position);
        if (overflow != 0)
        {
            Interlocked.Or(ref words[(position >> Word.Shift) + 1], overflow);
        }
    }

    public void SetRange(long start, long end)
    {
        for (; start < end; start += Word.Size)
        {
            SetWindow(start, Word.Lowest(Math.Min(Word.Size, end - start)));
        }
    }
}
