using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Scores that start on a cache line. A vector that straddles two lines is slow to store, and slower to load again.
/// </summary>
internal struct AlignedBuffer<T>
    where T : unmanaged
{
    private T[]? items;
    private int origin;

    public readonly ref T this[int index] => ref items![origin + index];

    public readonly Span<T> Slice(int start, int length) => items.AsSpan(origin + start, length);

    /// <summary>Makes room for so many, whose values are undefined.</summary>
    public void Reserve(int count)
    {
        if (items is null || items.Length < count + Pages.CacheLine)
        {
            // Pinned memory is collected late, so it must not grow in small steps.
            var length = Math.Max(count, (int)Math.Min(Aligner.MaxCells, 2L * (items?.Length ?? 0)));
            items = GC.AllocateUninitializedArray<T>(length + Pages.CacheLine, pinned: true);
            origin =
                (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(items, 0) & (Pages.CacheLine - 1)) / Unsafe.SizeOf<T>();
        }
    }
}
