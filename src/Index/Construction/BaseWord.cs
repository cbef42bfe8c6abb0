using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Index.Construction;

/// <summary>64 bases as two levels of bits.</summary>
internal record struct BaseWord(ulong Low, ulong High)
{
    /// <summary>The places that hold a base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong Matches(int code) => (Low ^ (((ulong)code & 1) - 1)) & (High ^ (((ulong)code >> 1) - 1));

    /// <summary>
    /// Inserts a base, and returns how many like it come before it. The later bases move up, and the last is lost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Insert(int code, long position)
    {
        // Adding some bits to themselves shifts them.
        var moving = ulong.MaxValue << (int)position;
        var (low, high) = ((ulong)((uint)code & 1), (ulong)((uint)code >> 1));
        Low += (Low & moving) + (low << (int)position);
        High += (High & moving) + (high << (int)position);
        return Word.Ones((Low ^ (low - 1)) & (High ^ (high - 1)) & ~moving);
    }
}
