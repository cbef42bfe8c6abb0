using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Resolve;

/// <summary>Resolves a graph within its bins: a batch on each thread, the largest first.</summary>
internal static class Resolver
{
    /// <summary>The graph with its finished contigs. If the bins are to be kept, no contig has reads of two.</summary>
    public static AssemblyGraph Of(
        SegmentProfiles segments,
        Assignment assignment,
        bool keepsBins,
        IndexSummary index,
        RunContext run
    )
    {
        var graph = segments.Graph;
        var batches = new DraftBatches(segments, assignment.Bins, keepsBins, run);
        int[] order = [.. Enumerable.Range(0, batches.Count).OrderByDescending(batches.BytesOf)];
        var threadsPerByte = run.Threads / Math.Max(1, order.Sum(batch => (double)batches.BytesOf(batch)));
        run = run with { Threads = ThreadsThatFit(order.Select(batches.BytesOf), index, run) };

        var parts = new (FinishedContig[] Contigs, Scrap[] Scraps)[batches.Count];
        run.For(order.Length, task =>
        {
            run.Report("assembling the bins", task, order.Length);
            var batch = order[task];
            var share = run with { Threads = Math.Max(1, (int)Math.Round(threadsPerByte * batches.BytesOf(batch))) };
            var resolver = new BatchResolver(graph.Letters, graph.Inserts, graph.Noise);
            var isWritten = new ContigFinisher(graph, read => graph.SampleOf(read, index), share)
                .Finish(resolver.Resolve(batches.DraftsOf(batch)))
                .ToLookup(one => one.Contig.IsSolid && one.Contig.Length >= FinishedContig.MinLength);
            parts[batch] = (
                [.. isWritten[true].Select(one => one with { Bubbles = resolver.Bubbles.Of(one.Contig) })],
                [.. isWritten[false].Select(one => one.Contig).Where(one => one.Bases > 0).Select(ScrapOf)]
            );
        });
        return graph with
        {
            Contigs = [.. parts.SelectMany(part => part.Contigs)],
            Scraps = [.. parts.SelectMany(part => part.Scraps)],
        };

        Scrap ScrapOf(DraftContig contig) =>
            new(
                graph.Letters.InIndex(contig.Reads.Find(read => !read.IsBorrowed).Read),
                contig.Length,
                contig.Bases,
                contig.IsSolid
            );
    }

    /// <summary>As many as can work on the largest batches at once, and at least one.</summary>
    public static int ThreadsThatFit(IEnumerable<long> fallingBytes, IndexSummary index, RunContext run)
    {
        var free = run.Memory.Heap - GC.GetTotalMemory(forceFullCollection: false);
        var room = Math.Min(free, BinnerNeeds.AmpleForAssembly(index));
        return Math.Max(1, fallingBytes.Take(run.Threads).Count(bytes => (room -= bytes) >= 0));
    }
}
