using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Bwtbin.Index.Memory;

/// <summary>
/// A view of native or mapped memory, indexed by <see cref="long"/>. Only debug builds check single elements' bounds.
/// </summary>
internal readonly unsafe struct Region<T>(T* first, long length)
    where T : unmanaged
{
    public long Length => length;

    /// <summary>The whole region, which must have fewer than 2³¹ elements.</summary>
    public Span<T> Span => new(first, checked((int)length));

    public nint Address => (nint)first;

    public ref T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert((ulong)index < (ulong)length, "An index lies outside its region.");
            return ref first[index];
        }
    }

    /// <summary>Starts loading an element into the cache. An index outside the region is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long index)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(first + index);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Region<T> Slice(long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)start, (ulong)length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)count, (ulong)(length - start));
        return new Region<T>(first + start, count);
    }

    public Region<TOther> As<TOther>()
        where TOther : unmanaged => new((TOther*)first, length * sizeof(T) / sizeof(TOther));

    public void CopyTo(Region<T> target) =>
        Buffer.MemoryCopy(first, (void*)target.Address, target.Length * sizeof(T), length * sizeof(T));
}
