using System.CommandLine;
using System.Text.Json;
using Bwtbin.Binning;
using Bwtbin.Binning.Groups;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Extraction;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class BinCommand : Verb
{
    private const string ReadsFolder = "reads";

    private static readonly JsonSerializerOptions SnakeCase = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    private readonly ReadOptions reads;
    private readonly Option<string?> output = SharedOptions.Output("The folder for the results.", "DIR", isRequired: true);
    private readonly Option<int?> bins = Numbers.Optional("--bins", "The number of bins. [default: chosen from the data]");
    private readonly Option<Method> method = new Choice<Method>("--method", "kmeans is the published pipeline, and less accurate.", ("graph", Method.Graph), ("kmeans", Method.KMeans));
    private readonly Option<int> seed = Numbers.Count("--seed", "Seeds the clustering.", new BinningOptions().Seed, least: 0);
    private readonly Option<bool> writeReads = new("--write-reads") { Description = $"Also write each bin's reads, to DIR/{ReadsFolder}." };
    private readonly Option<bool> gzip = SharedOptions.Gzip();
    private readonly Option<bool> cami = new("--cami") { Description = "Also write the bins in the CAMI format, to DIR/bins.cami." };
    private readonly KMeansOptionSet kmeans = new();

    public BinCommand()
        : base(
            "bin",
            "Sort reads into bins, one for each species.",
            "bwtbin bin -1 R1.fq.gz -2 R2.fq.gz -o bins",
            "bwtbin bin --samples samples.tsv -o bins",
            "bwtbin bin gut.bwtbin --method kmeans --bins 12 -o bins")
    {
        reads = new ReadOptions(this, "An index, or unpaired reads. [default: the only index in the current folder]");
        TakesWithMemoryCap([output, bins, method, seed, writeReads, gzip, cami, .. kmeans.All]);
    }

    private enum Method
    {
        Graph,
        KMeans,
    }

    /// <summary>With the default options.</summary>
    public static MemoryNeed NeedFor(IndexSummary index) => MemoryNeed.Largest(MemoryNeeds.Graph(index), MemoryNeeds.Bins(index), ReadExtractor.NeedFor(index));

    protected override string Execute(Invocation call)
    {
        kmeans.Check(call, isInUse: call.Get(method) == Method.KMeans);
        var sources = reads.Sources(call);
        var given = GivenIndex(sources, call);
        var path = call.Get(output)!;
        var indexPath = given ?? FolderIndex.PathIn(call.Get(output)!);
        using var folder = new OutputFolder(path, Name, call);
        var files = new BinFiles(folder, call.Get(cami));
        using var readFolder = call.Get(writeReads) ? new ReadFolder(Path.Combine(path, ReadsFolder), call.Get(gzip), call) : null;

        var record = new RunRecord(call);
        record.Options["method"] = call.Get(method).ToString().ToLowerInvariant();
        using var index = record.Time("index", () => given is null ? FolderIndex.OpenOrBuild(path, sources, size => NeedFor(size, call), call) : ReadIndex.Open(given));

        // Each stage takes its own share of the cap, but one that cannot fit must be refused before the first.
        call.Fit(NeedFor(index.Summary, call));
        var result = call.Get(method) == Method.KMeans ? BinByKMeans(index, record, call) : BinByGraph(index, indexPath + ".graph", record, call);
        result.Warnings.ToList().ForEach(call.Warn);
        if (readFolder is not null)
        {
            WriteReads(index, result, readFolder, given is null ? ThoseThatRemain(sources) : FolderIndex.SourcesOf(given, index, call), call);
        }

        call.Fit(MemoryNeeds.Bins(index.Summary), index);
        WarnOfLeftovers(path, call);
        files.Write(TitleOf(index.Summary, given is null ? sources.Select(source => source.Path) : [given]), index, result, record, call);
        folder.Commit();
        readFolder?.Commit();
        return $"{index.Summary.Reads - result.Bins.Sizes[0]:N0} of {index.Summary.Reads:N0} reads in {result.Bins.Count:N0} bins";
    }

    private static string? GivenIndex(IReadOnlyList<ReadSource> sources, Invocation call) => sources switch
    {
        [] => call.Input(IndexArgument.OnlyOneHere()),
        [{ IsPaired: false, Path: var path }] when path.EndsWith(IndexArgument.Extension, StringComparison.Ordinal) || SectionFile.Is(path, FileKind.Index) => path,
        _ => null,
    };

    /// <summary>All the sources, or none if one was a pipe.</summary>
    private static IReadOnlyList<ReadSource> ThoseThatRemain(IReadOnlyList<ReadSource> sources) => sources.All(source => source.CanReread) ? sources : [];

    private static void WriteReads(ReadIndex index, BinningResult result, ReadFolder folder, IReadOnlyList<ReadSource> sources, Invocation call)
    {
        call.Fit(ReadExtractor.NeedFor(index.Summary), index);
        var labels = new ReadLabels(ReadLabels.Bins, result.Bins.Labels.ToArray());
        new ReadExtractor(index, labels, folder, call).Extract(sources, asFasta: false);
    }

    /// <summary>Named samples give the same title from their reads as from their index.</summary>
    private static string TitleOf(IndexSummary reads, IEnumerable<string> paths)
    {
        var names = (reads.Samples is [{ Name.Length: > 0 }, ..] ? reads.Samples.Select(sample => sample.Name) : paths.Select(Path.GetFileName)).ToList();
        return $"Bins of {names[0]}{(names.Count > 1 ? " and others" : "")}";
    }

    private static void Remember<T>(T options, RunRecord record)
    {
        foreach (var (name, value) in JsonSerializer.SerializeToNode(options, SnakeCase)!.AsObject())
        {
            record.Options[name] = value?.DeepClone();
        }
    }

    private MemoryNeed NeedFor(IndexSummary index, Invocation call) =>
        MemoryNeed.Largest(NeedFor(index), call.Get(method) == Method.KMeans ? MemoryNeeds.KMeans(index, kmeans.ReadAllButK(call)) : default);

    private void WarnOfLeftovers(string folder, Invocation call)
    {
        foreach (var (option, name) in new[] { (writeReads, ReadsFolder), (cami, BinFiles.CamiName) })
        {
            if (!call.Get(option) && Path.Exists(Path.Combine(folder, name)))
            {
                call.Warn($"{Path.Combine(folder, name)} is from an earlier run, and may not match these bins. Add {option.Name} to renew it.");
            }
        }
    }

    private BinningResult BinByKMeans(ReadIndex index, RunRecord record, Invocation call)
    {
        call.Fit(MemoryNeeds.KMeans(index.Summary, kmeans.ReadAllButK(call)), index);
        var options = kmeans.Read(call, index) with { Bins = call.Get(bins), Seed = call.Get(seed) };
        Remember(options, record);
        return record.Time("bins", () => KMeansPipeline.Bin(index, options, call.Run));
    }

    private BinningResult BinByGraph(ReadIndex index, string graphPath, RunRecord record, Invocation call)
    {
        var options = new BinningOptions { Bins = call.Get(bins), Seed = call.Get(seed) };
        Remember(options, record);
        call.Fit(MemoryNeeds.Graph(index.Summary), index);
        using var scratch = new Ownership();
        var saved = ReadGraphFile.Load(index, graphPath);
        record.Chosen["graph_reused"] = saved is not null;
        var (graph, cleanReads) = record.Time("graph", () => saved is null ? ReadGraph.Build(index, scratch, call.Run) : (saved, saved.RecoverReads(index, scratch, call.Run)));
        if (saved is null)
        {
            call.TrySaveCache(graphPath, (path, cancellation) => ReadGraphFile.Save(graph, index, path, cancellation));
        }

        call.Fit(MemoryNeeds.Bins(index.Summary), index);
        return record.Time("bins", () => GraphBinner.Bin(index, graph, cleanReads, options, call.Run));
    }
}
