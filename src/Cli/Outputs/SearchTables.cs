using System.Text;
using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>The tables of <c>search</c>.</summary>
/// <param name="result">What it found.</param>
/// <param name="couldLook">Whether any read is as long as a k-mer.</param>
/// <param name="kOfGenomes">If each query is a whole genome, the length of the k-mers.</param>
internal sealed class SearchTables(SearchResult result, bool couldLook, int? kOfGenomes)
{
    // Where strains are alike, only the reads of a sample that has just one of them tell. So most reads must.
    private const double MinShareThatTells = 0.6;
    private const double MinShareOfBest = 0.25;

    private static readonly string[] Columns = ["query", "kmers", "found", "depth", "reads", "identity"];
    private static readonly string[] SampleColumns = ["depth", "found", "identity", "reads"];

    /// <summary>A row for each query, with columns for each of the samples that were the search's groups.</summary>
    public void WriteQueries(TableWriter table, IReadOnlyList<Sample> samples)
    {
        table.Row([.. Columns, .. TitlesOf(samples)]);
        foreach (var query in result.Queries)
        {
            table.Row([.. CellsOf(query, query.Containment), .. CellsOf(query, query.Groups, samples.Count)]);
        }
    }

    /// <summary>
    /// The bin that holds most of a query comes first. A query that is in no read has one row, for bin 0.
    /// </summary>
    public void WriteBins(TableWriter table, ReadLabels labels, IReadOnlyList<Sample> samples, KnownElements elements)
    {
        var (bins, hasConfidences, sizes) = (labels.Groups, !labels.Confidences.IsEmpty, SizesOfStrains(labels));
        table.Row(
            [
                .. Columns,
                "bin",
                "query_share",
                "bin_share",
                .. TitlesOf(samples),
                "confidence",
                "strains",
                .. KnownElements.Columns,
            ]
        );
        foreach (var query in result.Queries)
        {
            foreach (var group in query.Groups.OrderByDescending(bin => bin.Containment.Found).DefaultIfEmpty())
            {
                var (bin, held, _) = group;
                table.Row([
                    .. CellsOf(query, held),
                    bin,
                    Fraction(held.Found, query.Kmers),
                    Fraction(held.Reads, bins.Sizes[bin]),
                    .. CellsOf(query, group.Samples, samples.Count),
                    hasConfidences && bin > 0 ? $"{group.Confidence:F3}" : "NA",
                    string.Join(',', StrainsWith(group, sizes).DefaultIfEmpty(0)),
                    .. elements.CellsOf(bin),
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
        table.RowsOfReads(index, call, (read, row) => row.Write(cells[labels.Labels[read]]));
    }

    private static Dictionary<(int Bin, int Strain), int> SizesOfStrains(ReadLabels labels) =>
        Enumerable
            .Range(0, labels.Strains.Length)
            .Where(read => labels.Strains.Span[read] > 0)
            .CountBy(read => (labels.Groups.Labels[read], (int)labels.Strains.Span[read]))
            .ToDictionary();

    /// <summary>The strains whose reads hold a query about as well as any strain's do, for their numbers.</summary>
    private static IEnumerable<int> StrainsWith(GroupContainment bin, Dictionary<(int, int), int> sizes)
    {
        var shares = bin
            .ReadsOfStrains.Select((reads, i) => reads > 0 ? (double)reads / sizes[(bin.Group, i + 1)] : 0)
            .ToList();
        return bin.ReadsOfStrains.Sum() < MinShareThatTells * bin.Containment.Reads
            ? []
            : Enumerable.Range(1, shares.Count).Where(strain => shares[strain - 1] >= MinShareOfBest * shares.Max());
    }

    private object[] CellsOf(QueryResult query, Containment held) =>
        [
            Text.Cell(query.Name),
            query.Kmers,
            held.Found,
            kOfGenomes is { } k ? $"{held.DepthOfGenome(query.Kmers, k):0.##}" : $"{held.Depth:0.#}",
            held.Reads,
            IdentityOf(query, held),
        ];

    private static IEnumerable<string> TitlesOf(IReadOnlyList<Sample> samples) =>
        SampleColumns.SelectMany(_ => samples, (column, sample) => $"{column}:{Text.Flat(Text.NameOf(sample))}");

    private IEnumerable<object> CellsOf(QueryResult query, IReadOnlyList<GroupContainment> holders, int samples)
    {
        var byNumber = holders.ToDictionary(sample => sample.Group);
        var all = Enumerable.Range(1, samples).Select(byNumber.GetValueOrDefault).ToList();
        return
        [
            .. all.Select(sample =>
                kOfGenomes is { } k
                    ? $"{sample.Containment.DepthOfGenome(query.Kmers, k):0.##}"
                    : $"{sample.DepthOfAllFound:0.#}"
            ),
            .. all.Select(sample => sample.Containment.Found),
            .. all.Select(sample => IdentityOf(query, sample.Containment)),
            .. all.Select(sample => sample.Containment.Reads),
        ];
    }

    private string IdentityOf(QueryResult query, Containment held) =>
        couldLook && query.Kmers > 0 ? $"{held.Identity:F4}" : "NA";

    private static string Fraction(long part, long whole) => $"{(double)part / Math.Max(1, whole):F6}";
}
