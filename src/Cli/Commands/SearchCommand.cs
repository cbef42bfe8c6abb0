using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class SearchCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly Option<string[]> queries = new("--query")
    {
        Description =
            "Genes, contigs or genomes, as FASTA or FASTQ, plain or compressed; or folders of them. "
                + "Each record is a query.",
        HelpName = "FILE",
        AllowMultipleArgumentsPerToken = true,
    };
    private readonly Option<int> k = Numbers.Count(
        "-k",
        "The length of the k-mers to look for.",
        SearchOptions.DefaultK
    );
    private readonly Option<bool> byFile = new("--by-file")
    {
        Description = "Make each file one query, as for genomes in many contigs.",
    };
    private readonly Option<bool> bySample = new("--by-sample")
    {
        Description = "Add columns for each sample: the query's depth there, its k-mers found, its identity and reads.",
    };
    private readonly Option<string?> bins = new("--bins")
    {
        Description = "A folder from 'bin'. Give a row for each query and each bin that holds some of it.",
        HelpName = "DIR",
    };
    private readonly Option<string?> reads = new("--reads")
    {
        Description = "Also write each read's best query to this table, which 'extract' takes.",
        HelpName = "FILE",
    };
    private readonly Option<string?> minShare = Decimals.Option(
        "--min-read-share",
        "With --reads: the fraction of a read's k-mers, from 0 to 1, that a query must have. [default: one k-mer]"
    );
    private readonly ProteinOptions proteins = new();
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public SearchCommand()
        : base(
            "search",
            "Find which reads, samples and bins hold some sequences, by their exact k-mers; "
                + "or which contigs hold some proteins.",
            "bwtbin search --query genes.fa",
            "bwtbin search --query genes.fa --bins bins",
            "bwtbin search --proteins resistance.faa --bins bins",
            "bwtbin search gut.bwtbin --query human.fa.gz --by-file --reads host.tsv --min-read-share 0.2"
        )
    {
        Add(input);
        TakesWithMemoryCap([queries, k, byFile, bySample, bins, reads, minShare, .. proteins.All, output]);
    }

    protected override string Execute(Invocation call)
    {
        Option[] ofReads = [queries, k, byFile, bySample, reads, minShare];
        if (!call.Has(proteins.Files))
        {
            if (proteins.All.FirstOrDefault(call.Has) is { } unused)
            {
                throw new UsageException($"{unused.Name} needs {proteins.Files.Name}.");
            }

            return call.Has(queries)
                ? SearchReads(call)
                : throw new UsageException($"say what to search for, with {queries.Name} or {proteins.Files.Name}.");
        }

        if ((ofReads.FirstOrDefault(call.Has)?.Name ?? call.Get(input)) is { } other)
        {
            throw new UsageException(
                $"{proteins.Files.Name} searches the contigs, and not the reads. Leave out {other}."
            );
        }

        var folder =
            call.Get(bins)
            ?? throw new UsageException(
                $"{proteins.Files.Name} searches the contigs of a folder from 'bin'. Name it with {bins.Name}."
            );
        return proteins.Search(FilePaths.Unambiguous(folder), call.Get(output), call);
    }

    private string SearchReads(Invocation call)
    {
        if (call.Has(minShare) && !call.Has(reads))
        {
            throw new UsageException($"{minShare.Name} chooses the reads for {reads.Name}. Give that too.");
        }

        var share = call.Get(minShare) is { } text ? Decimals.Parse(minShare, text, 1) : 0;
        var binsPath = call.Get(bins) is { } folder ? call.Input(BinFiles.TableIn(folder)) : null;
        var elements = binsPath is null ? null : new KnownElements(Path.GetDirectoryName(binsPath)!, call);
        string[] files = [.. call.Get(queries).SelectMany(call.Inputs)];
        using var index = ReadIndex.Open(BinnedIndex.PathFor(binsPath, call.Get(input), call));
        using var table = call.Table(call.Get(output));
        using var labels = call.Get(reads) is { } path ? call.Table(path) : null;
        var binned = binsPath is null ? null : ReadLabels.Read(binsPath, index);
        var options = new SearchOptions(call.Get(k))
        {
            Groups = binned?.Groups ?? (call.Get(bySample) ? Partition.BySample(index.Summary) : null),
            Confidences = binned?.Confidences ?? default,
            Strains = binned?.Strains ?? default,
            SplitsGroupsBySample = binsPath is not null && call.Get(bySample),
            LabelsReads = labels is not null,
            MinReadShare = share,
        };
        var result = SequenceSearch.Run(
            index,
            call.Get(byFile)
                ? files.Zip(FileNames.Distinct(files, SequenceFiles.StemOf), Query.AllOf)
                : files.Select(Query.EachRecordOf),
            options,
            call.Run
        );
        var tables = new SearchTables(
            result,
            couldLook: options.K <= index.Summary.LongestRead,
            call.Get(byFile) ? options.K : null
        );
        var samples = call.Get(bySample) ? index.Summary.Samples : [];
        if (binned is null)
        {
            tables.WriteQueries(table, samples);
        }
        else
        {
            tables.WriteBins(table, binned, samples, elements!);
        }

        if (labels is not null)
        {
            tables.WriteLabels(labels, index, call);
            labels.Commit();
        }

        table.Commit();
        var found = result.Queries.Count(query => query.Containment.Found > 0);
        return $"{found:N0} of {result.Queries.Count:N0} queries found";
    }
}
