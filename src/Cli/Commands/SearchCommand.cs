using System.CommandLine;
using Bwtbin.Binning;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Commands;

internal sealed class SearchCommand : Verb
{
    private readonly IndexArgument input = new();
    private readonly Option<string[]> queries = new("--query")
    {
        Description = "Genes, contigs or genomes, as FASTA or FASTQ, plain or compressed. Each record is a query.",
        HelpName = "FILE",
        Required = true,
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
        Description = "Add a column for each sample, with the query's k-mer depth there.",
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
    private readonly Option<string?> output = SharedOptions.TableOutput();

    public SearchCommand()
        : base(
            "search",
            "Find which reads, samples and bins hold some sequences, by their exact k-mers.",
            "bwtbin search --query genes.fa",
            "bwtbin search --query genes.fa --bins bins",
            "bwtbin search gut.bwtbin --query human.fa.gz --by-file --reads host.tsv"
        )
    {
        Add(input);
        TakesWithMemoryCap(queries, k, byFile, bySample, bins, reads, output);
    }

    protected override string Execute(Invocation call)
    {
        if (call.Get(bySample) && call.Has(bins))
        {
            throw new UsageException($"{bySample.Name} and {bins.Name} each make a table of their own. Give one.");
        }

        var binsPath = call.Get(bins) is { } folder ? call.Input(BinFiles.TableIn(folder)) : null;
        var files = Array.ConvertAll(call.Get(queries), call.Input);
        using var index = ReadIndex.Open(call.Input(call.Get(input) ?? IndexArgument.BesideOrHere(binsPath)));
        using var table = call.Table(call.Get(output));
        using var labels = call.Get(reads) is { } path ? call.Table(path) : null;
        var options = new SearchOptions(call.Get(k))
        {
            Groups =
                binsPath is not null ? ReadLabels.Read(binsPath, index).Groups
                : call.Get(bySample) ? Partition.BySample(index.Summary)
                : null,
            LabelsReads = labels is not null,
        };
        var result = SequenceSearch.Run(
            index,
            files.Select(call.Get(byFile) ? Query.AllOf : (Func<string, Query>)Query.EachRecordOf),
            options,
            call.Run
        );
        if (binsPath is null)
        {
            SearchTables.WriteQueries(table, result, call.Get(bySample) ? index.Summary.Samples : []);
        }
        else
        {
            SearchTables.WriteBins(table, result, options.Groups!);
        }

        if (labels is not null)
        {
            SearchTables.WriteLabels(labels, result, index);
            labels.Commit();
        }

        table.Commit();
        var found = result.Queries.Count(query => query.Containment.Found > 0);
        return $"{found:N0} of {result.Queries.Count:N0} queries found";
    }
}
