using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Cli.Extraction;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class BinCommand : Verb
{
    private const string ReadsFolder = "reads";

    private readonly ReadOptions reads;
    private readonly Option<string?> output = SharedOptions.Output(
        "The folder for the results.",
        "DIR",
        isRequired: true
    );
    private readonly Option<int?> bins = Numbers.Optional(
        "--bins",
        "The number of bins. [default: chosen from the data]"
    );
    private readonly Option<Method> method = new Choice<Method>(
        "--method",
        "kmeans is the published pipeline, and less accurate.",
        ("graph", Method.Graph),
        ("kmeans", Method.KMeans)
    );
    private readonly Option<int> seed = Numbers.Count(
        "--seed",
        "Seeds the clustering.",
        new BinningOptions().Seed,
        least: 0
    );
    private readonly Option<bool> writeReads = new("--write-reads")
    {
        Description = $"Also write each bin's reads, to DIR/{ReadsFolder}.",
    };
    private readonly Option<bool> gzip = SharedOptions.Gzip();
    private readonly Option<bool> cami = new("--cami")
    {
        Description = "Also write the bins in the CAMI format, to DIR/bins.cami.",
    };
    private readonly Option<string?> sample = SharedOptions.Sample();
    private readonly KMeansOptionSet kmeans = new();

    public BinCommand()
        : base(
            "bin",
            "Sort reads into bins, one for each species.",
            "bwtbin bin -1 R1.fq.gz -2 R2.fq.gz -o bins",
            "bwtbin bin --samples samples.tsv -o bins",
            "bwtbin bin gut.bwtbin --method kmeans --bins 12 -o bins"
        )
    {
        reads = new ReadOptions(
            this,
            "An index, unpaired reads, or BAM. [default: the only index in the current folder]"
        );
        TakesWithMemoryCap([output, bins, method, seed, writeReads, gzip, cami, sample, .. kmeans.All]);
    }

    private enum Method
    {
        Graph,
        KMeans,
    }

    protected override string Execute(Invocation call)
    {
        var published = kmeans.ReadAllButK(call, isInUse: call.Get(method) == Method.KMeans);
        var sources = reads.Sources(call, sample);
        var given = GivenIndex(sources, call);
        var path = FilePaths.Unambiguous(call.Get(output)!);
        using var folder = new OutputFolder(path, Name, call);
        var files = new BinFiles(folder, call.Get(cami));
        using var readFolder = call.Get(writeReads)
            ? new ReadFolder(Path.Combine(path, ReadsFolder), call.Get(gzip), call)
            : null;

        var record = new RunRecord(call);
        record.Options["method"] = call.Get(method).ToString().ToLowerInvariant();
        using var index = record.Time("index", () =>
            given is null ? FolderIndex.OpenOrBuild(path, sources, NeedFor, call) : ReadIndex.Open(given)
        );

        var summary = Renamed(index.Summary, call);

        // A stage that cannot fit must be refused before the first.
        NeedFor(index.Summary).Require(call.Run.Memory);
        var stages = new BinStages(index, record, call);
        var options = new BinningOptions { Bins = call.Get(bins), Seed = call.Get(seed) };
        var result = published is null
            ? stages.BinByGraph(options, $"{given ?? FolderIndex.PathIn(path)}.graph")
            : stages.BinByKMeans(published with { Bins = options.Bins, Seed = options.Seed }, () =>
                kmeans.K(call, index)
            );
        result.Warnings.ToList().ForEach(call.Warn);
        if (readFolder is not null)
        {
            var rereadable = sources.All(source => source.CanReread) ? sources : [];
            stages.WriteReads(
                result,
                given is null ? rereadable : FolderIndex.SourcesOf(given, index, call),
                readFolder
            );
        }

        WarnOfLeftovers(path, call);
        var title = TitleOf(summary, given is null ? sources.Select(source => source.Path) : [given]);
        stages.WriteFiles(result, title, summary, files);
        folder.Commit();
        readFolder?.Commit();
        return $"{index.Summary.Reads - result.Bins.Sizes[0]:N0} of {index.Summary.Reads:N0} reads in "
            + $"{result.Bins.Count:N0} bins";

        MemoryAmount NeedFor(IndexSummary size) => BinStages.NeedFor(size, published);
    }

    private static string? GivenIndex(IReadOnlyList<ReadSource> sources, Invocation call) =>
        sources switch
        {
            [] => call.Input(IndexArgument.OnlyOneHere()),
            [{ IsPaired: false, Path: var path }]
                when path.EndsWith(IndexArgument.Extension, StringComparison.Ordinal)
                    || SectionFile.Is(path, FileKind.Index) => path,
            _ => null,
        };

    /// <summary>Named samples give the same title from their reads as from their index.</summary>
    private static string TitleOf(IndexSummary reads, IEnumerable<string> paths)
    {
        var names = (
            reads.Samples is [{ Name.Length: > 0 }, ..]
                ? reads.Samples.Select(sample => sample.Name)
                : paths.Select(Path.GetFileName)
        ).ToList();
        return $"Bins of {names[0]}{(names.Count > 1 ? " and others" : "")}";
    }

    /// <summary>
    /// An index that was given keeps its own name for its sample, and only the results take the new one.
    /// </summary>
    private IndexSummary Renamed(IndexSummary summary, Invocation call) =>
        (call.Get(sample), summary.Samples) switch
        {
            (null, _) => summary,
            (var name, [var only]) => summary with { Samples = [only with { Name = name }] },
            _ => throw new UsageException($"the index has several samples, with their names. Leave out {sample.Name}."),
        };

    private void WarnOfLeftovers(string folder, Invocation call)
    {
        foreach (var (option, name) in new[] { (writeReads, ReadsFolder), (cami, BinFiles.CamiName) })
        {
            if (!call.Get(option) && Path.Exists(Path.Combine(folder, name)))
            {
                call.Warn(
                    $"{Path.Combine(folder, name)} is from an earlier run, and may not match these bins. "
                        + $"Add {option.Name} to renew it."
                );
            }
        }
    }
}
