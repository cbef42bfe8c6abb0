using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Outputs;

/// <summary>What a folder from <c>bin</c> says of elements, as the last cells of a search's row.</summary>
internal sealed class KnownElements
{
    private readonly bool isKnown;
    private readonly Dictionary<string, string[]> ofBins;
    private readonly ILookup<string, string[]> prophages;

    /// <summary>A folder of 0.6.0 or before says nothing.</summary>
    public KnownElements(string folder, Invocation call)
    {
        new RunCheck(folder, call).Elements();
        isKnown = File.Exists(Path.Combine(folder, ElementFiles.TableName));
        ofBins = RowsOf(ElementFiles.TableName)
            .DistinctBy(row => row[0])
            .ToDictionary(row => row[0], row => new[] { row[1], row[4], row[5] });
        prophages = RowsOf(ElementFiles.ProphagesName).ToLookup(row => row[2]);

        IEnumerable<string[]> RowsOf(string name) =>
            Path.Combine(folder, name) is var path && File.Exists(path)
                ? File.ReadLines(call.Input(path)).Skip(1).Select(line => line.Split('\t')).Where(row => row.Length > 5)
                : [];
    }

    public static string[] Columns { get; } = ["element", "host", "host_strain"];

    public string[] CellsOf(int bin) =>
        !isKnown ? ["NA", "NA", "NA"] : ofBins.GetValueOrDefault($"{bin}", ["-", "0", "0"]);

    /// <summary>The same for some bases of a contig, which count from 1.</summary>
    public string[] CellsOf(int bin, int strain, string contig, long start, long end) =>
        prophages[contig]
            .Any(row =>
                long.TryParse(row[3], out var first)
                && long.TryParse(row[4], out var last)
                && first <= end
                && start <= last
            )
            ? ["prophage", $"{bin}", $"{strain}"]
            : CellsOf(bin);
}
