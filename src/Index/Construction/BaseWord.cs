using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Construction;

/// <summary>64 bases as two levels of bits.</summary>
internal readonly record struct BaseWord(ulong Low, ulong High)
{
    /// <summary>The places that hold a base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Matches(int code) => (Low ^ (((ulong)code & 1) - 1)) & (High ^ (((ulong)code >> 1) - 1));

    /// <summary>The same with a base inserted at a position. The later ones move up, and the last is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BaseWord With(int code, long position)
    {
        // Adding some bits to themselves shifts them.
        var moving = ulong.MaxValue << (int)position;
        return new(
            Low + (Low & moving) + (((ulong)code & 1) << (int)position),
            High + (High & moving) + ((ulong)code >> 1 << (int)position)
        );
    }
}
