using Bwtbin.Index.Execution;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Traversal;

/// <summary>
/// Inverts the BWT: it walks every string from its end to its start by LF steps, and so tells a visitor the string and
/// offset of every row. The strings go in as few batches as fit: the denser a batch's rows, the nearer it is to a scan.
/// </summary>
internal sealed class Inversion(Strands strands, WalkVisitor visit, RunContext run) : ITreeJob
{
    // Threads that share a batch wait for each other at every step. That pays only while each has many walks in it,
    // and so not for long reads, of which fewer and fewer are left.
    private const int MinWalksPerThread = 1 << 14;
    private const int MaxSharedLength = 1000;

    // Fewer walks than this cannot hide the wait for memory.
    private const int MinLanes = 256;

    // Nothing else takes much memory during an inversion.
    private const int Buffers = 2;

    private long rowsDone;

    public void Run<TTree>(TTree tree)
        where TTree : struct, IWaveletTree
    {
        var stride = strands == Strands.Both ? 1 : 2;
        var walks = tree.Totals.Strings / stride;
        var maxLanes = Buffers * run.Memory.BufferBudget / WalkBatch.BytesPerLane;
        var isShared =
            Math.Min(walks, maxLanes) >= (long)MinWalksPerThread * run.Threads
            && tree.Totals.Rows <= MaxSharedLength * tree.Totals.Strings;
        var teams = isShared ? 1 : run.Threads;
        var lanesPerTeam = Math.Clamp(maxLanes / teams, MinLanes, Walk.MaxLanes / stride);
        var batches = (int)Math.Max(Math.Min(teams, walks), (walks + lanesPerTeam - 1) / lanesPerTeam);
        var team = run with { Threads = run.Threads / teams };
        (run with { Threads = teams }).For(batches, number =>
        {
            var (first, end) = (walks * number / batches, walks * (number + 1) / batches);
            using var batch = new WalkBatch((int)first * stride, (int)(end - first), stride, visit, team);
            batch.WalkAll(tree, rows =>
                run.Report("walking the reads", Interlocked.Add(ref rowsDone, rows), tree.Totals.Rows / stride)
            );
        });
    }
}
