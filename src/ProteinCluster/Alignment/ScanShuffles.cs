using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// The byte shuffles of a running maximum over eight 16-bit scores. In each, the later half of a group of scores takes
/// the last of its earlier half.
/// </summary>
internal static class ScanShuffles
{
    public static Vector128<byte> FirstOfTwo
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((byte)0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13);
    }

    public static Vector128<byte> SecondOfFour
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((byte)0, 1, 2, 3, 2, 3, 2, 3, 8, 9, 10, 11, 10, 11, 10, 11);
    }

    public static Vector128<byte> FourthOfEight
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((byte)0, 1, 2, 3, 4, 5, 6, 7, 6, 7, 6, 7, 6, 7, 6, 7);
    }

    /// <summary>Every score takes the eighth.</summary>
    public static Vector128<byte> Last
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((ushort)0x0F0E).AsByte();
    }
}
