using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Assemblies;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The options with which <c>bin</c> takes an assembly, and the run that they make.</summary>
internal sealed class AssemblyOptions
{
    private readonly Option<string?> contigs = new("--contigs")
    {
        Description = "Bin the contigs of this assembly as they are. Give its reads too, or --depth.",
        HelpName = "FILE",
    };

    private readonly Option<string?> depth = new("--depth")
    {
        Description = "With --contigs: their depths, as from MetaBAT's jgi_summarize_bam_contig_depths.",
        HelpName = "TABLE",
    };

    public IEnumerable<Option> All => [contigs, depth];

    public bool AreGiven(Invocation call, Option[] ofReadsAlone) =>
        !call.Has(contigs)
            ? call.Has(depth)
                ? throw new UsageException($"{depth.Name} needs {contigs.Name}.")
                : false
            : ofReadsAlone.FirstOrDefault(call.Has) is { } other
                ? throw new UsageException($"{contigs.Name} bins contigs, and not reads. Leave out {other.Name}.")
                : true;

    /// <summary>Bins the assembly, and returns the counts for the closing line.</summary>
    public string Bin(
        IReadOnlyList<ReadSource> sources,
        BinningOptions options,
        ReferenceOptions references,
        string output,
        Invocation call
    )
    {
        if (call.Has(depth) == sources.Count > 0)
        {
            throw new UsageException($"{contigs.Name} needs either the reads or {depth.Name}.");
        }

        var (path, table) = (call.Input(call.Get(contigs)!), call.Get(depth) is { } named ? call.Input(named) : null);
        var (samples, given) = (table is null ? ReadOptions.SamplesOf(sources, call) : [], references.Read(call));
        if (File.Exists(Path.Combine(FilePaths.Unambiguous(output), BinFiles.BinsName)))
        {
            throw new IOException(
                $"{output} has the bins of some reads, which would not match these. Name another folder with -o."
            );
        }

        using var folder = new OutputFolder(output, "bin", call);
        MemoryOptions.PreferTempFolder(FilePaths.Unambiguous(output), call);
        var (files, json, record) = (
            new ResultFiles(folder),
            folder.Table(BinFiles.RecordName),
            new RunRecord(null, call)
        );
        record.AddOptions(options);
        var (names, result) = record.Time(
            "bins",
            () =>
                table is null
                    ? AssemblyBinner.Bin(path, samples, options, call.Run)
                    : AssemblyBinner.Bin(path, table, options, call.Run)
        );
        result.Warnings.ToList().ForEach(call.Warn);
        files.Write(
            $"Bins of {Path.GetFileName(path)}",
            reads: null,
            names,
            result,
            references.Name(null, result, given, call),
            call
        );
        record.Write(json, index: null, result, folder.Checksums);
        folder.Commit();
        var binned = result.Contigs.Count - result.Bins.Sizes[0];
        return $"{binned:N0} of {result.Contigs.Count:N0} contigs in {result.Bins.Count:N0} bins";
    }
}
