using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Memory;

/// <summary>
/// Items in memory, or in a mapped file, whose pages can leave resident memory and come back when they are next read.
/// </summary>
internal readonly record struct Stored<T>(Region<T> Items, bool IsMapped = false)
    where T : unmanaged
{
    private const long ChunkBytes = 2 * Pages.HugePage;

    public long Length => Items.Length;

    public long Bytes => Items.As<byte>().Length;

    public Stored<TOther> As<TOther>()
        where TOther : unmanaged => new(Items.As<TOther>(), IsMapped);

    public Stored<T> Slice(long start, long count) => new(Items.Slice(start, count), IsMapped);

    /// <summary>All items in chunks, of which only the current one stays resident.</summary>
    public IEnumerable<Region<T>> Scan()
    {
        for (long start = 0, step = ItemsIn(ChunkBytes); start < Length; start += step)
        {
            var count = Math.Min(step, Length - start);
            yield return Items.Slice(start, count);
            EvictBefore(start + count);
        }
    }

    /// <summary>Copies by such a scan.</summary>
    public void CopyTo(Region<T> target)
    {
        foreach (var chunk in Scan())
        {
            chunk.CopyTo(target);
            target = target.Slice(chunk.Length, target.Length - chunk.Length);
        }
    }

    /// <summary>Scans an item at a time.</summary>
    public IEnumerable<T> Each()
    {
        foreach (var chunk in Scan())
        {
            for (long i = 0; i < chunk.Length; i++)
            {
                yield return chunk[i];
            }
        }
    }

    /// <summary>
    /// Evicts what a scan has just passed.
    /// A fault may map a whole huge page, and so bring back part of the chunk before.
    /// </summary>
    public void EvictBefore(long end)
    {
        var start = Math.Max(0, end - ItemsIn(2 * ChunkBytes));
        Slice(start, end - start).Evict();
    }

    public void Evict()
    {
        if (IsMapped)
        {
            Pages.Evict(Items.Address, Bytes);
        }
    }

    private static long ItemsIn(long bytes) => bytes / Unsafe.SizeOf<T>();
}
