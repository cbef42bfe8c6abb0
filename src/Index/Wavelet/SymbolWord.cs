using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Wavelet;

/// <summary>64 symbols as three levels of bits. A separator has 0 in the other two levels.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SymbolWord(ulong Low, ulong High, ulong Separators)
{
    /// <summary>
    /// The places whose symbol is a separator, or differs from the one before, or follows a separator.
    /// </summary>
    public ulong RunHeads => (Low ^ (Low << 1)) | (High ^ (High << 1)) | Separators | (Separators << 1);

    /// <summary>One symbol, in the lowest place.</summary>
    public static SymbolWord Of(int symbol) =>
        new((ulong)symbol & 1, ((ulong)symbol >> 1) & 1, (ulong)symbol >> Dna.CodeBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SymbolWord operator |(SymbolWord a, SymbolWord b) =>
        new(a.Low | b.Low, a.High | b.High, a.Separators | b.Separators);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SymbolWord operator <<(SymbolWord word, int places) =>
        new(word.Low << places, word.High << places, word.Separators << places);

    /// <summary>
    /// The 64 symbols from a position in <paramref name="first"/>, running on into <paramref name="second"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SymbolWord Join(SymbolWord first, SymbolWord second, long position) =>
        new(
            Word.Join(first.Low, second.Low, position),
            Word.Join(first.High, second.High, position),
            Word.Join(first.Separators, second.Separators, position)
        );

    /// <summary>The base at a position that holds no separator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BaseAt(long position) => (int)(((Low >> (int)position) & 1) + (2 * ((High >> (int)position) & 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSeparator(long position) => ((Separators >> (int)position) & 1) != 0;

    /// <summary>The places that hold a base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Matches(int code) => (Low ^ (((ulong)code & 1) - 1)) & (High ^ (((ulong)code >> 1) - 1)) & ~Separators;

    /// <summary>The places that hold a base no later in the alphabet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong AtMost(int code)
    {
        var (low, high) = (0 - ((ulong)code & 1), 0 - ((ulong)code >> 1));
        return ((~High & high) | (~(High ^ high) & (~Low | low))) & ~Separators;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SymbolWord Deposit(ulong mask) =>
        new(Word.Deposit(Low, mask), Word.Deposit(High, mask), Word.Deposit(Separators, mask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SymbolWord Extract(ulong mask) =>
        new(Word.Extract(Low, mask), Word.Extract(High, mask), Word.Extract(Separators, mask));

    /// <summary>The symbols that fall into the next word when these are written at a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SymbolWord Overflow(long position) =>
        new(Word.Overflow(Low, position), Word.Overflow(High, position), Word.Overflow(Separators, position));
}
