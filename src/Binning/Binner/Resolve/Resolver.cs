using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Resolve;

/// <summary>Resolves a graph within its bins, a batch at a time.</summary>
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
        long[] bytes = [.. Enumerable.Range(0, batches.Count).Select(batches.BytesOf)];
        var parts = BatchThreads.Map(bytes, "assembling the bins", index, run, (batch, share) =>
        {
            var resolver = new BatchResolver(graph.Letters, graph.Inserts, graph.Noise, share);
            var isWritten = new ContigFinisher(graph, read => graph.SampleOf(read, index), share)
                .Finish(resolver.Resolve(batches.DraftsOf(batch, share)))
                .ToLookup(one => one.Contig.IsSolid && one.Contig.Length >= FinishedContig.MinLength);
            return (
                Contigs: share.Map([.. isWritten[true]], one => one with { Bubbles = resolver.Bubbles.Of(one.Contig) }),
                Scraps: isWritten[false].Select(one => one.Contig).Where(one => one.Bases > 0).Select(ScrapOf).ToList()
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
}
