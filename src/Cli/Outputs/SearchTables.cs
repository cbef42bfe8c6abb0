using System.Text;
using Bwtbin.Binning;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>The tables of <c>search</c>.</summary>
internal static class SearchTables
{
    private static readonly string[] Columns = ["query", "kmers", "found", "depth", "reads", "identity"];

    /// <summary>A row for each query, with a column for each of the samples that were the search's groups.</summary>
    public static void WriteQueries(TableWriter table, SearchResult result, IReadOnlyList<Sample> samples)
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
    public static void WriteBins(TableWriter table, SearchResult result, Partition bins)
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

    public static void WriteLabels(TableWriter table, SearchResult result, ReadIndex index)
    {
        var labels = result.Labels!;
        var cells = result
            .Queries.Select(query => query.Name)
            .Prepend("-")
            .Select((name, label) => Encoding.UTF8.GetBytes($"\t{label}\t{Text.Flat(name)}"))
            .ToArray();
        table.Row("read", ReadLabels.Queries, "name");
        table.RowsOfReads(index, read => table.Write(cells[labels.Labels[read]]));
    }

    private static object[] CellsOf(QueryResult query, Containment held) =>
        [Text.Flat(query.Name), query.Kmers, held.Found, $"{held.Depth:0.#}", held.Reads, $"{held.Identity:F4}"];

    private static string Fraction(long part, long whole) => $"{(double)part / Math.Max(1, whole):F6}";
}
