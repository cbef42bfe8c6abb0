using System.CommandLine;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Published;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Commands;

internal sealed class FilterCommand : Verb
{
    private static readonly KMeansOptions Published = new();

    private readonly IndexArgument input = new();
    private readonly KOption k = new("The k-mer length, or a list of them.", takesList: true, Published.FilterK);
    private readonly Option<string> minCount = new("--min-count")
    {
        Description = "Keep a read if one of its k-mers occurs this often; or a list of such counts.",
        HelpName = "N,N:N:STEP",
        DefaultValueFactory = _ => $"{Published.MinCount}",
    };

    private readonly Option<string?> output = SharedOptions.TableOutput();
    private readonly Option<string?> keptIndex = new("--kept-index")
    {
        Description = "Also write the index of the reads kept.",
        HelpName = "FILE",
    };
    private readonly Option<string?> restIndex = new("--rest-index")
    {
        Description = "Also write the index of the other reads.",
        HelpName = "FILE",
    };

    public FilterCommand()
        : base(
            "filter",
            "Say which reads have a frequent k-mer; with lists, how many do for each pair of values.",
            "bwtbin filter -k 16 --min-count 4 --kept-index kept.bwtbin",
            "bwtbin filter -k 16,21,31 --min-count 2:8"
        )
    {
        Add(input);
        TakesWithMemoryCap(k, minCount, output, keptIndex, restIndex);
    }

    protected override string Execute(Invocation call)
    {
        var counts = Numbers.ParseList(call.Get(minCount))
            ?? throw new UsageException(Numbers.ListError(minCount.Name, call.Get(minCount)));
        var isGrid = k.IsList(call) || call.Get(minCount).AsSpan().ContainsAny(',', ':');
        if (isGrid && (call.Has(keptIndex) || call.Has(restIndex)))
        {
            throw new UsageException("--kept-index and --rest-index need one value each of -k and --min-count.");
        }

        using var index = input.Open(call);
        using var table = call.Table(call.Get(output));
        return isGrid ? WriteGrid(index, counts, table, call) : WriteReads(index, counts[0], table, call);
    }

    private string WriteGrid(ReadIndex index, IReadOnlyList<int> counts, TableWriter table, Invocation call)
    {
        var ks = k.Values(call, index);
        table.Row("k", "min_count", "kept", "share");
        foreach (var length in ks)
        {
            var filter = LowFrequencyFilter.Measure(index, length, call.Run);
            foreach (var count in counts)
            {
                var kept = filter.CountKept(count);
                table.Row(length, count, kept, $"{(double)kept / Math.Max(1, index.Summary.Reads):F6}");
            }
        }

        table.Commit();
        return $"{index.Summary.Reads:N0} reads under {ks.Count * counts.Count:N0} filters";
    }

    private string WriteReads(ReadIndex index, int count, TableWriter table, Invocation call)
    {
        using var keptFile = call.Get(keptIndex) is { } keptPath ? call.Output(keptPath) : null;
        using var restFile = call.Get(restIndex) is { } restPath ? call.Output(restPath) : null;
        var filter = LowFrequencyFilter.Measure(index, k.Values(call, index)[0], call.Run);
        WritePart(keptFile, isKept: true);
        WritePart(restFile, isKept: false);
        table.Row("read", "kept");
        table.RowsOfReads(index, call, (read, row) => row.Cell(filter.Keeps(read, count) ? 1 : 0));
        table.Commit();
        keptFile?.Commit();
        restFile?.Commit();
        return $"{filter.CountKept(count):N0} of {index.Summary.Reads:N0} reads kept";

        void WritePart(PendingFile? file, bool isKept)
        {
            if (file is not null)
            {
                using var part = IndexBuilder.Select(index, read => filter.Keeps(read, count) == isKept, call.Run);
                part.WriteTo(file.Stream);
                file.Flush();
            }
        }
    }
}
