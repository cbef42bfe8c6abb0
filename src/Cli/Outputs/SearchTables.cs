using System.Text;
using Bwtbin.Binning;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>The tables of <c>search</c>.</summary>
/// <param name="result">What it found.</param>
/// <param name="couldLook">Whether any read is as long as a k-mer.</param>
internal sealed class SearchTables(SearchResult result, bool couldLook)
{
    private static readonly string[] Columns = ["query", "kmers", "found", "depth", "reads", "identity"];

    /// <summary>A row for each query, with a column for each of the samples that were the search's groups.</summary>
    public void WriteQueries(TableWriter table, IReadOnlyList<Sample> samples)
    {
        table.Row([.. Columns, .. samples.Select(sample => $"depth:{Text.Flat(Text.NameOf(sample))}")]);
        foreach (var query in result.Queries)
        {
            var depths = query.Groups.ToDictionary(sample => sample.Group, sample => sample.DepthOfAllFound);
            table.Row([
                .. CellsOf(query, query.Containment),
                .. Enumerable.Range(1, samples.Count).Select(sample => $"{depths.GetValueOrDefault(sample):0.#}"),
            ]);
        }
    }

    /// <summary>
    /// The bin that holds most of a query comes first. A query that is in no read has one row, for bin 0.
    /// </summary>
    public void WriteBins(TableWriter table, Partition bins)
    {
        table.Row([.. Columns, "bin", "query_share", "bin_share"]);
        foreach (var query in result.Queries)
        {
            foreach (
                var (bin, held, _) in query.Groups.OrderByDescending(bin => bin.Containment.Found).DefaultIfEmpty()
            )
            {
                table.Row([
                    .. CellsOf(query, held),
                    bin,
                    Fraction(held.Found, query.Kmers),
                    Fraction(held.Reads, bins.Sizes[bin]),
                ]);
            }
        }
    }

    public void WriteLabels(TableWriter table, ReadIndex index, Invocation call)
    {
        var labels = result.Labels!;
        var cells = result
            .Queries.Select(query => Text.Cell(query.Name))
            .Prepend("-")
            .Select((name, label) => Encoding.UTF8.GetBytes($"\t{label}\t{name}"))
            .ToArray();
        table.Row("read", ReadLabels.Queries, "name");
        table.RowsOfReads(index, call, read => table.Write(cells[labels.Labels[read]]));
    }

    private object[] CellsOf(QueryResult query, Containment held) =>
        [
            Text.Cell(query.Name),
            query.Kmers,
            held.Found,
            $"{held.Depth:0.#}",
            held.Reads,
            couldLook && query.Kmers > 0 ? $"{held.Identity:F4}" : "NA",
        ];

    private static string Fraction(long part, long whole) => $"{(double)part / Math.Max(1, whole):F6}";
}
