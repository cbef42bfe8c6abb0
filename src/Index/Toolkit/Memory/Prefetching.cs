using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.Index.Memory;

/// <summary>What <see cref="Region{T}.Prefetch"/> does, for managed arrays.</summary>
internal static class Prefetching
{
    /// <summary>A prefetch never faults, so it does no harm if the garbage collector moves the array first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(this T[] items, int index)
        where T : unmanaged
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0((T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(items)) + index);
        }
    }
}
