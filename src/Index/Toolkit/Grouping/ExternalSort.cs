using System.Runtime.CompilerServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Grouping;

/// <summary>
/// Sorts any number of items in <paramref name="maxBytes"/>, by merging sorted runs on disk.
/// Equal keys come in no fixed order.
/// </summary>
internal sealed class ExternalSort<T>(long maxBytes, RunContext run) : IDisposable
    where T : unmanaged, IKeyed
{
    private const int MinItemsPerRead = 256;

    // The runs' buffers together are this much smaller than a batch.
    private const int BatchPerBuffers = 16;

    private readonly DisposalScope scope = new();
    private readonly NativeList<T> held = new();
    private readonly List<(long Offset, long Count)> runs = [];
    private readonly long maxHeld = Math.Max(1, maxBytes / Unsafe.SizeOf<T>());
    private TempFile? file;

    /// <summary>All that were added.</summary>
    public long Count { get; private set; }

    public void Add(T item)
    {
        ReserveFor(1);
        held.Add(item);
    }

    /// <summary>Unlike <see cref="Add"/>, any number of threads may call this at once.</summary>
    public void AddRange(ReadOnlySpan<T> items)
    {
        lock (runs)
        {
            ReserveFor(items.Length);
            held.AddRange(items);
        }
    }

    /// <summary>
    /// All items in order, as few batches as fit. A batch holds until the next, and the caller may overwrite it.
    /// </summary>
    public IEnumerable<Region<T>> Batches() => Batches(keepsKeysTogether: false);

    /// <summary>What <see cref="Runs.Reduce"/> leaves of all items, in order.</summary>
    public IEnumerable<T> Reduce(Func<Span<T>, int> reduce) =>
        Batches(keepsKeysTogether: true).SelectMany(batch => Runs.Reduce(batch, reduce, run));

    /// <summary>All items in order.</summary>
    public IEnumerable<T> Items()
    {
        foreach (var batch in Batches())
        {
            for (long i = 0; i < batch.Length; i++)
            {
                yield return batch[i];
            }
        }
    }

    public void Dispose()
    {
        held.Dispose();
        scope.Dispose();
    }

    private static IEnumerator<T> ReadRun(TempFile source, long offset, long count, Region<T> buffer)
    {
        for (long done = 0; done < count; done += buffer.Length)
        {
            buffer = buffer.Slice(0, Math.Min(buffer.Length, count - done));
            source.Read(offset + (done * Unsafe.SizeOf<T>()), buffer);
            for (long i = 0; i < buffer.Length; i++)
            {
                yield return buffer[i];
            }
        }
    }

    private IEnumerable<Region<T>> Batches(bool keepsKeysTogether)
    {
        if (file is null)
        {
            RadixSort.Sort(held.Items, run);
        }
        else
        {
            Spill();
            foreach (var item in Merge(file))
            {
                if (held.Count >= maxHeld && !(keepsKeysTogether && held[held.Count - 1].Key == item.Key))
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    yield return held.Items;
                    held.Count = 0;
                }

                held.Add(item);
            }
        }

        if (held.Count > 0)
        {
            yield return held.Items;
        }
    }

    private void ReserveFor(int coming)
    {
        Count += coming;
        if (held.Count + coming > maxHeld && held.Count > 0)
        {
            Spill();
        }
    }

    private void Spill()
    {
        // The other threads are busy producing, or waiting for this.
        RadixSort.Sort(held.Items);
        file ??= scope.Add(new TempFile(run.Memory.TempFolder));
        runs.Add((file.Append(held.Items), held.Count));
        held.Count = 0;
    }

    private IEnumerable<T> Merge(TempFile source)
    {
        var heads = new PriorityQueue<IEnumerator<T>, ulong>();
        foreach (var (offset, count) in runs)
        {
            var buffer = scope.Allocate<T>(Math.Max(MinItemsPerRead, maxHeld / BatchPerBuffers / runs.Count));
            Advance(ReadRun(source, offset, count, buffer));
        }

        while (heads.TryDequeue(out var smallest, out _))
        {
            yield return smallest.Current;
            Advance(smallest);
        }

        void Advance(IEnumerator<T> reader)
        {
            if (reader.MoveNext())
            {
                heads.Enqueue(reader, reader.Current.Key);
            }
        }
    }
}

/// <summary>Starts an <see cref="ExternalSort{T}"/>.</summary>
internal static class ExternalSort
{
    /// <summary>Sorts some items in one buffer budget.</summary>
    public static ExternalSort<T> Of<T>(IEnumerable<T> items, RunContext run)
        where T : unmanaged, IKeyed
    {
        using var scope = new DisposalScope();
        var sort = scope.Add(new ExternalSort<T>(run.Memory.BufferBudget, run));
        foreach (var item in items)
        {
            sort.Add(item);
        }

        scope.Transfer();
        return sort;
    }
}
