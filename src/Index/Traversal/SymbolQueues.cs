using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Items queued by the first base of their rows. LF keeps the order of rows that share a symbol, so items taken
/// in row order and queued again are in row order once more, and their accesses to the BWT approach a scan.
/// </summary>
/// <param name="maxIdleBytes">The memory that they may keep for reuse once cleared.</param>
internal sealed class SymbolQueues<T>(long maxIdleBytes) : IDisposable
    where T : unmanaged
{
    private readonly NativeList<T>[] queues = [new(), new(), new(), new()];
    private readonly long[] peaks = new long[Dna.Size];

    public long Count => queues[0].Count + queues[1].Count + queues[2].Count + queues[3].Count;

    public NativeList<T> this[int code] => queues[code];

    public void Clear()
    {
        long used = 0;
        for (var code = 0; code < Dna.Size; code++)
        {
            used += peaks[code] = Math.Max(peaks[code], queues[code].Count);
            queues[code].Count = 0;
        }

        // Where all items have the same base, as in amplicons, each queue in turn comes to hold them all.
        if (used * Unsafe.SizeOf<T>() > maxIdleBytes)
        {
            Dispose();
            Array.Clear(peaks);
        }
    }

    /// <summary>Makes room for so many items in each queue, to be written through <paramref name="tails"/>.</summary>
    public void Open(long space, ref QueueTails<T> tails)
    {
        for (var code = 0; code < Dna.Size; code++)
        {
            tails.Point(code, queues[code].Reserve(space));
        }
    }

    /// <summary>Takes in what was written since <see cref="Open"/>.</summary>
    public void Close(ref QueueTails<T> tails)
    {
        for (var code = 0; code < Dna.Size; code++)
        {
            queues[code].Count += tails.WrittenTo(code, queues[code].Reserve(0));
        }
    }

    public void Dispose() => Array.ForEach(queues, queue => queue.Dispose());
}
