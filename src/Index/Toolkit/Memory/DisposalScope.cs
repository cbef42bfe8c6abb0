namespace Bwtbin.Index.Memory;

/// <summary>Disposes several things as one.</summary>
internal sealed class DisposalScope : IDisposable
{
    private readonly List<IDisposable> owned = [];

    public T Add<T>(T item)
        where T : IDisposable
    {
        lock (owned)
        {
            owned.Add(item);
        }

        return item;
    }

    /// <summary>Zeroed memory that lives until this is disposed.</summary>
    public Region<T> Allocate<T>(long length)
        where T : unmanaged => Add(new NativeArray<T>(length)).Items;

    public Region<T> Copy<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        var copy = Allocate<T>(items.Length);
        items.CopyTo(copy.Span);
        return copy;
    }

    /// <summary>Hands everything to a new owner, once nothing can fail any more.</summary>
    public DisposalScope Transfer()
    {
        var heir = new DisposalScope();
        heir.owned.AddRange(owned);
        owned.Clear();
        return heir;
    }

    public void Dispose()
    {
        owned.ForEach(item => item.Dispose());
        owned.Clear();
    }
}
