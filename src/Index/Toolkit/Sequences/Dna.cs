using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.Index.Sequences;

/// <summary>The DNA alphabet. A, C, G and T have the codes 0 to 3, so that a complement is 3 minus the code.</summary>
internal static class Dna
{
    public const int Size = 4;
    public const int CodeBits = 2;
    public const int CodeMask = Size - 1;

    /// <summary>The symbol between strings. It has the last code, but sorts before every base.</summary>
    public const int Separator = Size;

    /// <summary>The letter of a base that is not known.</summary>
    public const byte Unknown = (byte)'N';

    /// <summary>The letters that stand for one base.</summary>
    public static readonly SearchValues<byte> Bases = SearchValues.Create("ACGTUacgtu"u8);

    private static readonly SearchValues<byte> Capitals = SearchValues.Create("ACGTN"u8);

    public static byte LetterOf(int code) => "ACGT"u8[code];

    /// <summary>The code of one of <see cref="Bases"/>.</summary>
    public static int CodeOf(byte letter) => ((letter >> 1) ^ (letter >> 2)) & CodeMask;

    public static int Complement(int code) => code ^ CodeMask;

    public static bool IsCytosineOrGuanine(int code) => code is 1 or 2;

    /// <summary>The codes of sixteen <see cref="Bases"/>, the first in the lowest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Pack(Vector128<byte> letters) =>
        PackCodes(((letters.AsUInt32() >>> 1) ^ (letters.AsUInt32() >>> 2)).AsByte());

    /// <summary>The two lowest bits of sixteen bytes, the first in the lowest bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint PackCodes(Vector128<byte> bytes)
    {
        var codes = bytes.AsUInt32() & Vector128.Create(0x0303_0303U);
        codes |= codes >>> 6;
        codes |= codes >>> 12;
        return Vector128.ShuffleNative(codes.AsByte(), Vector128.Create(0x0C08_0400U).AsByte()).AsUInt32()[0];
    }

    /// <summary>The codes of any number of bases, sixteen to an item.</summary>
    public static void Pack(ReadOnlySpan<byte> letters, Span<uint> packed)
    {
        var whole = letters.Length / Vector128<byte>.Count;
        for (var i = 0; i < whole; i++)
        {
            packed[i] = Pack(Vector128.Create(letters[(i * Vector128<byte>.Count)..]));
        }

        packed[whole] = (uint)Pack(letters[(whole * Vector128<byte>.Count)..]);
    }

    /// <summary>The codes of up to 32, the first in the lowest bits.</summary>
    public static ulong Pack(ReadOnlySpan<byte> letters)
    {
        var codes = 0UL;
        for (var i = 0; i < letters.Length; i++)
        {
            codes |= (ulong)CodeOf(letters[i]) << (i * CodeBits);
        }

        return codes;
    }

    /// <summary>The packed k-mer that follows another, given its last base.</summary>
    public static ulong Next(ulong kmer, int code, int k) => (kmer >> CodeBits) | ((ulong)code << ((k - 1) * CodeBits));

    /// <summary>The letters of sixteen packed codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Unpack(uint codes) =>
        Vector128.ShuffleNative(Vector128.Create("ACGTC...G...T..."u8), PlacesOf(codes));

    /// <summary>Sixteen packed codes, a byte for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> UnpackCodes(uint codes) =>
        Vector128.ShuffleNative(Vector128.Create(0x01_0302_0100UL, 0x03_0000_0002).AsByte(), PlacesOf(codes));

    /// <summary>The bits of the first 1 to 32 packed codes.</summary>
    public static ulong KmerMask(int k) => ulong.MaxValue >> (-k * CodeBits);

    /// <summary>The letters of a packed k-mer.</summary>
    public static string Spell(ulong kmer, int k) =>
        string.Concat(Enumerable.Range(0, k).Select(i => (char)LetterOf((int)(kmer >> (i * CodeBits)) & CodeMask)));

    /// <summary>32 packed codes in the opposite order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Reverse(ulong codes)
    {
        codes = ((codes & 0x3333_3333_3333_3333) << 2) | ((codes >> 2) & 0x3333_3333_3333_3333);
        codes = ((codes & 0x0F0F_0F0F_0F0F_0F0F) << 4) | ((codes >> 4) & 0x0F0F_0F0F_0F0F_0F0F);
        return BinaryPrimitives.ReverseEndianness(codes);
    }

    /// <summary>The reverse complement of a k-mer of at most 32 packed codes.</summary>
    public static ulong ReverseComplement(ulong kmer, int k) => Reverse(~kmer) >> (-k * CodeBits);

    /// <summary>Turns letters into A, C, G and T, and any that is no base into N.</summary>
    public static void Capitalize(Span<byte> letters)
    {
        var first = letters.IndexOfAnyExcept(Capitals);
        foreach (ref var letter in first < 0 ? [] : letters[first..])
        {
            letter = Bases.Contains(letter) ? LetterOf(CodeOf(letter)) : Unknown;
        }
    }

    /// <summary>The reverse complement of some <see cref="Bases"/> and Ns, in capitals.</summary>
    public static byte[] ReverseComplement(ReadOnlySpan<byte> letters)
    {
        var reversed = letters.ToArray();
        ReverseComplementInPlace(reversed);
        return reversed;
    }

    /// <summary>The same, in their place.</summary>
    public static void ReverseComplementInPlace(Span<byte> letters)
    {
        // The letters differ in their low four bits, whatever their case.
        var complements = "NTNGAANCNNNNNNNN"u8;
        const byte LowBits = 0xF;
        letters.Reverse();
        for (; letters.Length >= Vector128<byte>.Count; letters = letters[Vector128<byte>.Count..])
        {
            var lowBits = Vector128.Create<byte>(letters) & Vector128.Create(LowBits);
            Vector128.ShuffleNative(Vector128.Create(complements), lowBits).CopyTo(letters);
        }

        foreach (ref var letter in letters)
        {
            letter = complements[letter & LowBits];
        }
    }

    /// <summary>The places where two sequences of one length differ.</summary>
    public static int Mismatches(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        var (mismatches, i) = (0, 0);
        for (; i + Vector128<byte>.Count <= one.Length; i += Vector128<byte>.Count)
        {
            var equal = Vector128.Equals(Vector128.Create(one[i..]), Vector128.Create(other[i..]));
            mismatches += Vector128<byte>.Count - BitOperations.PopCount(equal.ExtractMostSignificantBits());
        }

        for (; i < one.Length; i++)
        {
            mismatches += one[i] != other[i] ? 1 : 0;
        }

        return mismatches;
    }

    /// <summary>Each of sixteen codes in a byte of its own, in the low or the high half of four bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> PlacesOf(uint codes)
    {
        var owners = Vector128.Create(0x0101_0101_0000_0000UL, 0x0303_0303_0202_0202).AsByte();
        var own = Vector128.ShuffleNative(Vector128.CreateScalar(codes).AsByte(), owners).AsUInt32();
        return ((own & Vector128.Create(0x0C03U)) | ((own >>> 4) & Vector128.Create(0x0C03_0000U))).AsByte();
    }
}
