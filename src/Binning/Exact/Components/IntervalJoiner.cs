using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Components;

/// <summary>
/// Joins the reads of each marked interval during an inversion:
/// the first to arrive leaves a handle, and the others join it.
/// </summary>
internal sealed class IntervalJoiner
{
    // Each pass over this many walks prefetches what the next one reads.
    private const int WalksPerPass = 512;

    private readonly RowIntervals marks;
    private readonly RankDirectory starts;
    private readonly int k;
    private readonly Region<int> pieceReads;
    private readonly ConcurrentDisjointSets sets;

    // One more than a read of each interval of this pass, or 0.
    private Region<int> handles;
    private long firstInterval;

    public IntervalJoiner(
        RowIntervals marks,
        int k,
        Region<int> pieceReads,
        ConcurrentDisjointSets sets,
        DisposalScope scope
    )
    {
        this.marks = marks;
        this.k = k;
        this.pieceReads = pieceReads;
        this.sets = sets;
        starts = RankDirectory.Build(marks.Words + 1, word => word < marks.Words ? marks.StartsIn(word) : 0, scope);
    }

    public long Intervals => starts.Before(marks.Words);

    /// <summary>
    /// Joins the reads of every interval, by one inversion for each batch of handles that fits in two buffer budgets.
    /// </summary>
    public void JoinAll(ReadIndex index, Strands strands, RunContext run)
    {
        var perPass = Math.Max(1, 2 * run.Memory.BufferBudget / sizeof(int));
        for (firstInterval = 0; firstInterval < Intervals; firstInterval += perPass)
        {
            using var scratch = new DisposalScope();
            handles = scratch.Allocate<int>(Math.Min(perPass, Intervals - firstInterval));
            index.VisitRows(strands, Join, run);
        }
    }

    private void Join(WalkStep step)
    {
        Span<long> hits = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        for (long start = 0; start < step.Count && step.Length >= k; start += WalksPerPass)
        {
            var intervals = marks;
            var count = 0;
            for (long i = start, end = Math.Min(step.Count, start + WalksPerPass); i < end; i++)
            {
                intervals.Links.Prefetch(step.RowAhead(i));
                hits[count] = i;
                count += intervals.Contains(step.Row(i)) ? 1 : 0;
            }

            if (count > 0)
            {
                Join(step, hits[..count]);
            }
        }
    }

    private void Join(WalkStep step, ReadOnlySpan<long> hits)
    {
        foreach (var walk in hits)
        {
            starts.Prefetch(step.Row(walk) >> Word.Shift);
            pieceReads.Prefetch(step.Piece(walk));
        }

        Span<(long Interval, int Read, int Handle)> found = stackalloc (long, int, int)[hits.Length];
        var count = 0;
        foreach (var walk in hits)
        {
            var row = step.Row(walk);
            var read = pieceReads[step.Piece(walk)];
            var started =
                starts.Before(row >> Word.Shift) + Word.Ones(marks.StartsIn(row >> Word.Shift) & Word.Lowest(row + 1));
            var interval = started - 1 - firstInterval;
            found[count] = (interval, read, 0);
            count += (ulong)interval < (ulong)handles.Length ? 1 : 0;
            handles.Prefetch(interval);
            sets.Prefetch(read);
        }

        found = found[..count];
        foreach (ref var hit in found)
        {
            var handle =
                handles[hit.Interval] != 0
                    ? handles[hit.Interval]
                    : Interlocked.CompareExchange(ref handles[hit.Interval], hit.Read + 1, 0);
            hit.Handle = handle != 0 ? handle - 1 : hit.Read;
            sets.Prefetch(hit.Handle);
        }

        foreach (var (_, read, handle) in found)
        {
            sets.PrefetchParent(read);
            sets.PrefetchParent(handle);
        }

        foreach (ref var hit in found)
        {
            (hit.Read, hit.Handle) = (sets.StepUp(hit.Read), sets.StepUp(hit.Handle));
        }

        foreach (var (_, read, handle) in found)
        {
            if (read != handle)
            {
                sets.Union(read, handle);
            }
        }
    }
}
