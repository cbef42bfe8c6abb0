using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Memory;

/// <summary>A list that only grows. Past <paramref name="mostBytes"/> it moves to a temporary file.</summary>
internal sealed class Spool<T>(long mostBytes, string tempFolder) : IDisposable
    where T : unmanaged
{
    private readonly Ownership storage = new();
    private NativeList<T> held = new();
    private long mostHeld = mostBytes / Unsafe.SizeOf<T>();
    private TempFile? file;

    public long Count { get; private set; }

    public void Add(T item) => AddRange([item]);

    public void AddRange(ReadOnlySpan<T> items)
    {
        if (held.Count + items.Length > mostHeld)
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
    public Stored<T> Finish(Ownership owner)
    {
        file?.Append(held.Items);
        var items = file?.Map<T>() ?? new Stored<T>(storage.Add(held).Items);
        if (file is not null)
        {
            held.Dispose();
        }

        owner.Add(storage.Transfer());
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
        mostHeld = Math.Min(mostHeld, Pages.HugePage / Unsafe.SizeOf<T>());
    }
}
