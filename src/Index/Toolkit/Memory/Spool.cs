using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Memory;

/// <summary>A list that only grows. Past <paramref name="maxBytes"/> it moves to a temporary file.</summary>
internal sealed class Spool<T>(long maxBytes, string tempFolder) : IDisposable
    where T : unmanaged
{
    private readonly DisposalScope storage = new();
    private NativeList<T> held = new();
    private long maxHeld = maxBytes / Unsafe.SizeOf<T>();
    private TempFile? file;

    public long Count { get; private set; }

    public void Add(T item) => AddRange([item]);

    public void AddRange(ReadOnlySpan<T> items)
    {
        if (held.Count + items.Length > maxHeld)
        {
            Spill();
        }

        held.AddRange(items);
        Count += items.Length;
    }

    public void AddRange(Region<T> items)
    {
        foreach (var chunk in new Stored<T>(items).Scan())
        {
            AddRange(chunk.Span);
        }
    }

    /// <summary>The items, which are the owner's from now on.</summary>
    public Stored<T> Finish(DisposalScope scope)
    {
        file?.Append(held.Items);
        var items = file?.Map<T>() ?? new Stored<T>(storage.Add(held).Items);
        if (file is not null)
        {
            held.Dispose();
        }

        scope.Add(storage.Transfer());
        held = new NativeList<T>();
        return items;
    }

    public void Dispose()
    {
        held.Dispose();
        storage.Dispose();
    }

    private void Spill()
    {
        file ??= storage.Add(new TempFile(tempFolder));
        file.Append(held.Items);
        held.Dispose();
        maxHeld = Math.Min(maxHeld, Pages.HugePage / Unsafe.SizeOf<T>());
    }
}
