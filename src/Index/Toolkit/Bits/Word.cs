using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.Index.Bits;

/// <summary>Operations on 64 bits, the lowest first. Each uses one instruction where the processor has it.</summary>
internal static class Word
{
    public const int Size = 64;
    public const int HalfSize = Size / 2;
    public const int Shift = 6;
    public const int OffsetMask = Size - 1;

    /// <summary>The bits of two neighbouring positions.</summary>
    public const ulong TwoBits = 0b11;

    private static bool hasFastDeposit;

    /// <summary>The words that hold positions 0 to <paramref name="length"/>, the one past the end included.</summary>
    public static long CountFor(long length) => (length >> Shift) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Ones(ulong bits) => (long)ulong.PopCount(bits);

    /// <summary>The bits of a word that come before a position's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Below(long position) => (1UL << (int)position) - 1;

    /// <summary>The lowest <paramref name="count"/> bits, with the count taken modulo 64 as one from 1 to 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Lowest(long count) => ulong.MaxValue >> (int)-count;

    /// <summary>The lowest 0 to 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong UpTo(ulong count) =>
        Bmi2.X64.IsSupported
            ? Bmi2.X64.ZeroHighBits(ulong.MaxValue, count)
            : ((1UL << (int)count) - 1) | (0 - (count >> Shift));

    /// <summary>
    /// The 64 bits from a position in <paramref name="first"/>, running on into <paramref name="second"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Join(ulong first, ulong second, long position) =>
        (first >> (int)position) | Spill(second, position);

    /// <summary>The same for two words side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> Join(Vector128<ulong> first, Vector128<ulong> second, long position) =>
        (first >>> (int)position) | (second << 1 << ~(int)position);

    /// <summary>The bits that fall into the next word when <paramref name="bits"/> are written at a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Overflow(ulong bits, long position) => bits >> 1 >> ~(int)position;

    /// <summary>Spreads the lowest bits out to the places that <paramref name="mask"/> has set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Deposit(ulong bits, ulong mask) =>
        hasFastDeposit ? Bmi2.X64.ParallelBitDeposit(bits, mask) : DepositByRuns(bits, mask);

    /// <summary>Gathers the bits at the places that <paramref name="mask"/> has set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Extract(ulong bits, ulong mask) =>
        hasFastDeposit ? Bmi2.X64.ParallelBitExtract(bits, mask) : ExtractByRuns(bits, mask);

    /// <summary>The same, where few of the bits at those places are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ExtractSparse(ulong bits, ulong mask) =>
        hasFastDeposit ? Bmi2.X64.ParallelBitExtract(bits, mask) : ExtractByOnes(bits, mask);

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "A static constructor would put a call into every hot loop.")]
    internal static void ChooseInstructions() => hasFastDeposit = Processor.HasFastDeposit;

    /// <summary>It takes three ones at a time, so that nearly always its one branch is foreseen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ulong ExtractByOnes(ulong bits, ulong mask)
    {
        ulong gathered = 0;
        bits &= mask;
        do
        {
            var second = bits & (bits - 1);
            var third = second & (second - 1);
            gathered |= ExtractLowest(bits, mask) | ExtractLowest(second, mask) | ExtractLowest(third, mask);
            bits = third & (third - 1);
        } while (bits != 0);
        return gathered;
    }

    internal static ulong DepositByRuns(ulong bits, ulong mask)
    {
        ulong spread = 0;
        while (mask != 0)
        {
            var run = LowestRun(mask);
            spread |= (bits << BitOperations.TrailingZeroCount(run)) & run;
            bits >>= BitOperations.PopCount(run);
            mask ^= run;
        }

        return spread;
    }

    internal static ulong ExtractByRuns(ulong bits, ulong mask)
    {
        ulong gathered = 0;
        for (var count = 0; mask != 0;)
        {
            var run = LowestRun(mask);
            gathered |= (bits & run) >> BitOperations.TrailingZeroCount(run) << count;
            count += BitOperations.PopCount(run);
            mask ^= run;
        }

        return gathered;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ExtractLowest(ulong bits, ulong mask) =>
        (bits != 0 ? 1UL : 0) << BitOperations.PopCount(mask & ~bits & (bits - 1));

    private static ulong LowestRun(ulong mask) => mask & ~(mask + (mask & (0 - mask)));

    // Two shifts, because a shift by 64 would leave the word as it is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spill(ulong bits, long position) => bits << 1 << ~(int)position;
}
