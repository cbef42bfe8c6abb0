using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Walks every string from its end to its start, and so tells a visitor the string and offset of every row.
/// Each thread takes a large batch of strings and moves them all one base at a time, in row order.
/// </summary>
internal sealed class Inversion(Strands strands, WalkVisitor visit, RunContext run) : ITreeJob
{
    // Few and large: the denser a batch's rows, the fewer pages each step touches.
    private const int BatchesPerThread = 2;

    // Small enough that a visitor finds the walks still in the cache.
    private const int WalksPerStep = 8192;

    // Fewer walks than this cannot hide the wait for memory, so batches stay this large while every thread has one.
    private const int FewestLanes = 256;

    // Two sets of queues, each of which keeps a quarter more than the walks idle, and may fill others.
    private const double IdleShare = 1.25 / 4.5;
    private const int BytesPerLane = 36;

    private const int RowsPerReport = 1 << 16;

    private long rowsDone;

    private int Stride => strands == Strands.Both ? 1 : 2;

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree
    {
        var stride = Stride;
        var walks = tree.Totals.Strings / stride;
        var room = run.Memory.Room / run.Threads;
        var perThread = Math.Max(1, (walks + run.Threads - 1) / run.Threads);
        var lanes = Math.Clamp(
            (perThread + BatchesPerThread - 1) / BatchesPerThread,
            Math.Min(perThread, FewestLanes),
            Walk.MaxLanes / stride
        );
        lanes = Math.Min(lanes, Math.Max(FewestLanes, room / BytesPerLane));
        var batches = (int)((walks + lanes - 1) / lanes);
        using var owner = new Ownership();
        var queues = Enumerable
            .Range(0, 2 * run.Threads)
            .Select(_ => owner.Add(new SymbolQueues<Walk>((long)(IdleShare * room))))
            .ToArray();
        run.For(batches, (worker, batch) =>
        {
            var current = queues[2 * worker];
            var next = queues[(2 * worker) + 1];
            var firstString = (int)(batch * lanes * stride);
            for (long lane = 0; lane < Math.Min(lanes, walks - (batch * lanes)) * stride; lane += stride)
            {
                current[0].Add(new Walk(firstString + lane, lane));
            }

            WalkBatch(tree, firstString, current, next);
        });
    }

    private static void Advance<TTree>(TTree tree, Region<Walk> walks, long start, long end, SymbolQueues<Walk> next)
        where TTree : struct, IWaveletTree
    {
        var tails = default(QueueTails<Walk>);
        next.Open(end - start, ref tails);
        for (var i = start; i < end; i++)
        {
            if (i + WalkStep.Lookahead < walks.Length)
            {
                tree.Prefetch(walks[i + WalkStep.Lookahead].Row);
            }

            var walk = walks[i];
            var word = tree.WordAt(walk.Row >> Word.Shift);
            if (!word.IsSeparator(walk.Row))
            {
                var code = word.BaseAt(walk.Row);
                tails.Add(code, new Walk(tree.Lf(code, walk.Row), walk.Lane));
            }
        }

        next.Close(ref tails);
    }

    private void WalkBatch<TTree>(TTree tree, int firstString, SymbolQueues<Walk> current, SymbolQueues<Walk> next)
        where TTree : struct, IWaveletTree
    {
        long walked = 0;
        for (var length = 0; current.Count > 0; length++)
        {
            walked += current.Count;
            if (walked >= RowsPerReport || length == 0)
            {
                run.Report("walking the reads", Interlocked.Add(ref rowsDone, walked), tree.Totals.Rows / Stride);
                walked = 0;
            }

            for (var code = 0; code < Dna.Size; code++)
            {
                var walks = current[code].Items;
                for (long start = 0; start < walks.Length; start += WalksPerStep)
                {
                    var count = Math.Min(WalksPerStep, walks.Length - start);
                    Advance(tree, walks, start, start + count, next);
                    visit(
                        new WalkStep(walks.Slice(start, count), firstString, length, length == 0 ? Dna.Separator : code)
                    );
                }
            }

            current.Clear();
            (current, next) = (next, current);
        }
    }
}
