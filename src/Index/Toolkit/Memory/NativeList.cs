namespace Bwtbin.Index.Memory;

/// <summary>A growing <see cref="NativeArray{T}"/>. Room that was never written costs no resident memory.</summary>
internal sealed class NativeList<T> : IDisposable
    where T : unmanaged
{
    private readonly NativeArray<T> storage = new(0);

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
            storage.Grow(Math.Max(Count + extra, 2 * storage.Length));
        }

        return storage.Items.Slice(Count, extra);
    }

    /// <summary>Gives the memory back. The list is empty then, and may be used again.</summary>
    public void Dispose()
    {
        storage.Dispose();
        Count = 0;
    }
}
