using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Shares the threads among genomes that are assembled apart. As many run at once as fit in memory, the largest first,
/// and each gets threads by its size. So one deep genome keeps them all busy.
/// </summary>
internal static class BatchThreads
{
    /// <summary>What a function makes of each batch, given its number and its threads.</summary>
    /// <param name="bytes">The heap that each takes, which measures its work too.</param>
    /// <param name="stage">The name of the progress.</param>
    /// <param name="index">The reads.</param>
    /// <param name="run">How to run.</param>
    /// <param name="assemble">The function.</param>
    public static T[] Map<T>(
        long[] bytes,
        string stage,
        IndexSummary index,
        RunContext run,
        Func<int, RunContext, T> assemble
    )
    {
        int[] order = [.. Enumerable.Range(0, bytes.Length).OrderByDescending(batch => bytes[batch])];
        var free = run.Memory.Heap - GC.GetTotalMemory(forceFullCollection: false);
        var room = Math.Min(free, BinnerNeeds.AmpleForAssembly(index));
        var atOnce = Math.Max(1, order.Take(run.Threads).Count(batch => (room -= bytes[batch]) >= 0));
        var (results, total, done) = (new T[bytes.Length], Math.Max(1, bytes.Sum()), 0L);
        (run with { Threads = atOnce }).For(order.Length, task =>
        {
            var batch = order[task];
            run.Report(stage, Volatile.Read(ref done), total);
            var threads = Math.Max(run.Threads / atOnce, (int)Math.Ceiling((double)run.Threads * bytes[batch] / total));
            results[batch] = assemble(batch, run with { Threads = threads });
            Interlocked.Add(ref done, bytes[batch]);
        });
        return results;
    }
}
