namespace Bwtbin.Index.Memory;

/// <summary>A growing <see cref="NativeArray{T}"/>. Room that was never written costs no resident memory.</summary>
internal sealed class NativeList<T> : IDisposable
    where T : unmanaged
{
    private NativeArray<T> storage = new(0);

    /// <summary>The elements in use. Raise it after writing into <see cref="Reserve"/>'s room.</summary>
    public long Count { get; set; }

    /// <summary>A view that holds until the list next grows.</summary>
    public Region<T> Items => storage.Items.Slice(0, Count);

    public T this[long index] => storage[index];

    public void Prefetch(long index) => storage.Items.Prefetch(index);

    public void Add(T item)
    {
        Reserve(1);
        storage[Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> items)
    {
        items.CopyTo(Reserve(items.Length).Span);
        Count += items.Length;
    }

    public void AddRange(Region<T> items)
    {
        items.CopyTo(Reserve(items.Length));
        Count += items.Length;
    }

    /// <summary>Room for <paramref name="extra"/> elements after the last.</summary>
    public Region<T> Reserve(long extra)
    {
        if (Count + extra > storage.Length)
        {
            var larger = new NativeArray<T>(Math.Max(Count + extra, 2 * storage.Length));
            Items.CopyTo(larger.Items);
            storage.Dispose();
            storage = larger;
        }

        return storage.Items.Slice(Count, extra);
    }

    public void Dispose()
    {
        storage.Dispose();
        Count = 0;
    }
}

/// <summary>Operations on several lists.</summary>
internal static class NativeList
{
    /// <summary>Moves the items of some lists into one, freeing each list as it goes.</summary>
    public static NativeList<T> Join<T>(IEnumerable<NativeList<T>> lists)
        where T : unmanaged
    {
        var (parts, joined) = (lists.ToArray(), new NativeList<T>());
        joined.Reserve(parts.Sum(part => part.Count));
        foreach (var part in parts)
        {
            joined.AddRange(part.Items);
            part.Dispose();
        }

        return joined;
    }
}
