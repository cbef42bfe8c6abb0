using Bwtbin.Binning.Kmers;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Components;

/// <summary>Joins the reads of each marked interval during an inversion: the first to arrive leaves a handle, and the others join it.</summary>
internal sealed class IntervalJoiner
{
    // Each pass over this many walks prefetches what the next one reads.
    private const int WalksPerPass = 512;

    private readonly RowIntervals marks;
    private readonly RankDirectory starts;
    private readonly int k;
    private readonly Region<int> pieceReads;
    private readonly ConcurrentDisjointSets sets;

    // One more than a read of each interval, or 0.
    private readonly Region<int> handles;

    public IntervalJoiner(RowIntervals marks, int k, Region<int> pieceReads, ConcurrentDisjointSets sets, Ownership owner)
    {
        (this.marks, this.k, this.pieceReads, this.sets) = (marks, k, pieceReads, sets);
        starts = RankDirectory.Build(marks.Words + 1, word => word < marks.Words ? marks.StartsIn(word) : 0, owner);
        handles = owner.Allocate<int>(starts.Before(marks.Words));
    }

    public long Intervals => handles.Length;

    public void Join(WalkStep step)
    {
        Span<long> hits = stackalloc long[(int)Math.Min(step.Count, WalksPerPass)];
        for (long start = 0; start < step.Count && step.Length >= k; start += WalksPerPass)
        {
            var (intervals, count) = (marks, 0);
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
        for (var hit = 0; hit < hits.Length; hit++)
        {
            var row = step.Row(hits[hit]);
            var interval = starts.Before(row >> Word.Shift) + Word.Ones(marks.StartsIn(row >> Word.Shift) & Word.Lowest(row + 1)) - 1;
            found[hit] = (interval, pieceReads[step.Piece(hits[hit])], 0);
            handles.Prefetch(interval);
            sets.Prefetch(found[hit].Read);
        }

        foreach (ref var hit in found)
        {
            var handle = handles[hit.Interval] != 0 ? handles[hit.Interval] : Interlocked.CompareExchange(ref handles[hit.Interval], hit.Read + 1, 0);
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
