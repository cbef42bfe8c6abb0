using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Construction;

/// <summary>64 bases as two levels of bits.</summary>
internal readonly record struct BaseWord(ulong Low, ulong High)
{
    /// <summary>The places that hold a base.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Matches(int code) => (Low ^ (((ulong)code & 1) - 1)) & (High ^ (((ulong)code >> 1) - 1));
}
