using Bwtbin.Binning;
using Bwtbin.Binning.Contigs;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Extraction;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Commands;

/// <summary>
/// The stages of <c>bin</c> on an index. Each takes its own share of the cap, and is timed in the record.
/// </summary>
internal sealed class BinStages(ReadIndex index, RunRecord record, Invocation call)
{
    /// <summary>The most that a stage needs. The published pipeline is counted if its options are given.</summary>
    public static MemoryAmount NeedFor(IndexSummary size, KMeansOptions? published = null) =>
        MemoryAmount.Largest(
            (published is null ? MemoryNeeds.Graph(size) : MemoryNeeds.KMeans(size, published)).Amount,
            MemoryNeeds.Bins(size).Amount,
            ReadExtractor.NeedFor(size).Amount
        );

    /// <summary>The default method. Its graph is kept in a file, for the next run.</summary>
    public BinningResult BinByGraph(BinningOptions options, string graphPath)
    {
        record.AddOptions(options);
        using var scratch = new Ownership();
        call.Fit(MemoryNeeds.Graph(index.Summary), index);
        var graph = record.Time("graph", () => LoadOrBuildGraph(graphPath, scratch));
        call.Fit(MemoryNeeds.Bins(index.Summary), index);
        return record.Time("bins", () => GraphBinner.Bin(index, graph, options, call.Run));
    }

    public BinningResult BinByKMeans(KMeansOptions allButK, Func<int> chooseK)
    {
        call.Fit(MemoryNeeds.KMeans(index.Summary, allButK), index);
        var options = allButK with { K = chooseK() };
        record.AddOptions(options);
        return record.Time("bins", () => KMeansPipeline.Bin(index, options, call.Run));
    }

    public void WriteReads(BinningResult result, IReadOnlyList<ReadSource> sources, ReadFolder folder)
    {
        call.Fit(ReadExtractor.NeedFor(index.Summary), index);
        var labels = new ReadLabels(ReadLabels.Bins, result.Bins.Labels.ToArray());
        new ReadExtractor(index, labels, folder, call).Extract(sources, asFasta: false);
    }

    public void WriteFiles(BinningResult result, string title, IndexSummary reads, BinFiles files)
    {
        call.Fit(MemoryNeeds.Bins(index.Summary), index);
        files.Write(title, reads, index, result, record, call);
    }

    private SegmentGraph LoadOrBuildGraph(string path, Ownership owner)
    {
        var saved = SegmentGraphFile.Load(index, path, owner, call.Run);
        record.Chosen["graph_reused"] = saved is not null;
        if (saved is not null)
        {
            return saved;
        }

        var graph = SegmentGraph.Build(index, owner, call.Run);
        call.TrySaveCache(path, (file, cancellation) => SegmentGraphFile.Save(graph, index, file, cancellation));
        return graph;
    }
}
