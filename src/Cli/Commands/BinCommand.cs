using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Folders;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Results;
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
        "Force this number of bins, by merging or splitting those found. [default: chosen from the data]"
    );
    private readonly Option<Method> method = new Choice<Method>(
        "--method",
        "How to bin: graph uses the reads' overlaps, depth and composition; kmeans is the less "
            + "accurate pipeline of Alanko et al. 2017.",
        ("graph", Method.Graph),
        ("kmeans", Method.KMeans)
    );
    private readonly Option<int> seed = Numbers.Count(
        "--seed",
        "kmeans: the seed of the random choices. The default method makes none.",
        new BinningOptions().Seed,
        min: 0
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
    private readonly Option<bool> bam = new("--bam")
    {
        Description = $"Also write the reads on the contigs, sorted, to DIR/{BinFiles.BamName}.",
    };

    private readonly Option<string?> sample = SharedOptions.Sample();
    private readonly AssemblyOptions assembly = new();
    private readonly ReferenceOptions references = new();
    private readonly KMeansOptionSet kmeans = new();

    public BinCommand()
        : base(
            "bin",
            "Sort reads into bins, one for each species, and write each bin's contigs.",
            "bwtbin bin -1 R1.fq.gz -2 R2.fq.gz -o bins",
            "bwtbin bin --samples samples.tsv -o bins",
            "bwtbin bin --contigs assembly.fa --depth depth.tsv -o bins",
            "bwtbin bin gut.bwtbin --method kmeans --bins 12 -o bins"
        )
    {
        reads = new ReadOptions(
            this,
            "An index, unpaired reads, or BAM. [default: the only index in the current folder]"
        );
        TakesWithMemoryCap([
            output,
            bins,
            method,
            seed,
            writeReads,
            gzip,
            cami,
            bam,
            sample,
            .. references.All,
            .. assembly.All,
            .. kmeans.All,
        ]);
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
        if (assembly.AreGiven(call, ofReadsAlone: [method, writeReads, gzip, cami, bam]))
        {
            return assembly.Bin(
                sources,
                new BinningOptions { Bins = call.Get(bins) },
                references,
                call.Get(output)!,
                call
            );
        }

        var given = ReadOptions.IndexAmong(sources, call);
        var genomes = references.Read(call);
        var path = FilePaths.Unambiguous(call.Get(output)!);
        using var folder = new OutputFolder(path, Name, call);
        MemoryOptions.PreferTempFolder(path, call);
        var files = new BinFiles(folder, call.Get(cami), call.Get(bam));
        using var readFolder = call.Get(writeReads) ? StartReadFolder(path, call) : null;

        var (record, outlook) = (new RunRecord(given, call), new Outlook(TimeProvider.System));
        if (published is null)
        {
            call.Show(outlook);
        }

        using var own = record.Time("index", () =>
            given is null ? new PendingIndex(path, sources, NeedsOf, call.Run) : null
        );
        using var other = given is null ? null : record.Time("index", () => ReadIndex.Open(given));
        var index = own?.Index ?? other!;
        var (summary, samples) = (index.Summary, SamplesOf(index.Summary, call));
        outlook.AreReadsLong = summary.Bases > Outlook.MeanOfLongReads * summary.Reads;
        NeedsOf(summary).ForEach(need => need.Require(call.Run));
        var extracted =
            readFolder is null ? []
            : given is not null ? FolderIndex.SourcesOf(given, index, call.Run)
            : sources.All(source => source.CanReread) ? sources
            : [];

        var result = Bin(index, $"{given ?? FolderIndex.PathIn(path)}.graph", published, record, call);
        result.Warnings.ToList().ForEach(call.Warn);
        if (call.Get(bins) is { } wanted && wanted != result.Bins.Count)
        {
            call.Warn($"{bins.Name} asks for {wanted:N0} bins, but the reads give only {result.Bins.Count:N0}.");
        }

        WarnOfLeftovers(path, call);
        var names = references.Name(index, result, genomes, call);
        var title = TitleOf(samples, given is null ? sources.Select(source => source.Path) : [given]);
        files.Write(title, samples, index, result, names, call);
        readFolder?.Extract(index, ReadLabels.OfBins(result.Bins), extracted);
        files.WriteRecord(record, index, result);

        // The record comes last. Should the renames be cut short, it shows that the index is not that of the bins.
        folder.Flush();
        own?.Commit();
        readFolder?.Commit();
        folder.Commit();
        return $"{summary.Reads - result.Bins.Sizes[0]:N0} of {summary.Reads:N0} reads in {result.Bins.Count:N0} bins";

        List<MemoryAmount> NeedsOf(IndexSummary size) =>
            [
                JobMemory.OfBinning(size, published),
                readFolder is null ? default : JobMemory.OfExtraction(size),
                call.Get(bam) ? JobMemory.OfAlignments(size) : default,
                genomes.Genomes.Count == 0 ? default : JobMemory.OfSearch(size),
            ];
    }

    private ReadFolder StartReadFolder(string parent, Invocation call)
    {
        call.CheckReplaceable(Path.Combine(parent, ReadsFolder));
        return new ReadFolder(Path.Combine(parent, ReadsFolder), call.Get(gzip), call.Run);
    }

    private BinningResult Bin(
        ReadIndex index,
        string graphFile,
        KMeansOptions? published,
        RunRecord record,
        Invocation call
    )
    {
        record.Options["method"] = call.Get(method).ToString().ToLowerInvariant();
        if (published is not null)
        {
            published = published with { Bins = call.Get(bins), Seed = call.Get(seed), K = kmeans.K(call, index) };
            record.AddOptions(published);
            return record.Time("bins", () => KMeansPipeline.Bin(index, published, call.Run));
        }

        var options = new BinningOptions { Bins = call.Get(bins), Seed = call.Get(seed) };
        record.AddOptions(options);
        var result = record.Time("bins", () => GraphBinner.BinWithCache(index, graphFile, options, call.Run));
        record.SplitOff("graph", result.GraphTime, "bins");
        record.Chosen["graph_reused"] = result.IsGraphReused;
        return result;
    }

    /// <summary>Named samples give the same title from their reads as from their index.</summary>
    private static string TitleOf(IReadOnlyList<Sample> samples, IEnumerable<string> paths)
    {
        var names = (
            samples is [{ Name.Length: > 0 }, ..]
                ? samples.Select(sample => sample.Name)
                : paths.Select(Path.GetFileName)
        ).ToList();
        return $"Bins of {names[0]}{(names.Count > 1 ? " and others" : "")}";
    }

    /// <summary>
    /// An index that was given keeps its own name for its sample, and only the results take the new one.
    /// </summary>
    private IReadOnlyList<Sample> SamplesOf(IndexSummary summary, Invocation call) =>
        (call.Get(sample), summary.Samples) switch
        {
            (null, var all) => all,
            (var name, [var only]) => [only with { Name = name }],
            _ => throw new UsageException($"the index has several samples, with their names. Leave out {sample.Name}."),
        };

    private void WarnOfLeftovers(string folder, Invocation call)
    {
        (Option<bool>, string)[] extras =
        [
            (writeReads, ReadsFolder),
            (cami, BinFiles.CamiName),
            (bam, BinFiles.BamName),
        ];
        foreach (var (option, name) in extras)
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
