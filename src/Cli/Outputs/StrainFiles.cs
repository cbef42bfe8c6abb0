using System.Globalization;
using System.Text.RegularExpressions;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The strains of a run of <c>bin</c>: their table, and a genome for each where a bin has several.</summary>
internal sealed partial class StrainFiles(OutputFolder folder)
{
    public const string FolderName = "strains";
    public const string TableName = "strains.tsv";

    public const string DepthPrefix = "depth:";
    private const double MinWithoutNote = 0.9;

    private readonly PendingFolder genomes = folder.Folder(FolderName, OwnName().IsMatch);
    private readonly TableWriter table = folder.Table(TableName);

    public static string PathOf(string folder, int bin, int strain) =>
        Path.Combine(folder, FolderName, $"{NameOf(bin, strain)}.fa");

    /// <summary>By bin, the rows of its strains. A folder of 0.6.0 or before has none.</summary>
    public static ILookup<int, StrainRow> In(string folder, Invocation call)
    {
        var path = Path.Combine(folder, TableName);
        var rows = (File.Exists(path) ? File.ReadLines(call.Input(path)) : [])
            .Select(line => line.Split('\t'))
            .ToList();
        try
        {
            return rows.Skip(1).ToLookup(row => int.Parse(row[0], CultureInfo.InvariantCulture), RowOf);
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            throw new InvalidInputException(
                $"{path} is cut short, or not as 'bin' wrote it. Bin the reads again.",
                error
            );
        }

        StrainRow RowOf(string[] row) =>
            row.Length == rows[0].Length && row.Length > 2
                ? new StrainRow(
                    int.Parse(row[1], CultureInfo.InvariantCulture),
                    [
                        .. row.Where((_, i) => rows[0][i].StartsWith(DepthPrefix, StringComparison.Ordinal))
                            .Select(depth => double.Parse(depth, CultureInfo.InvariantCulture)),
                    ]
                )
                : throw new FormatException();
    }

    /// <summary>Adds the cells <c>confidence</c> and <c>other_bin</c> of each contig in a strain's file.</summary>
    public static void AddConfidences(string path, Dictionary<string, (string Confidence, string OtherBin)> cells)
    {
        foreach (
            var header in File.ReadLines(path).Select(line => HeaderLine().Match(line)).Where(line => line.Success)
        )
        {
            cells[header.Groups[1].Value] = (header.Groups[2].Value, header.Groups[3].Value);
        }
    }

    /// <summary>What a user should know of a strain's genome, or nothing.</summary>
    private static string NoteOn(Strain strain) =>
        strain.Mixed > 1 ? "the consensus of several strains that cannot be told apart"
        : strain.Resolved < MinWithoutNote ? "parts of it may be another strain's"
        : strain.Rare > 0 ? $"the bin also has {Text.Counted(strain.Rare, "strain")} too rare for a genome"
        : "";

    public void Write(IReadOnlyList<Strain> strains, IReadOnlyList<Sample> samples)
    {
        string[] columns = ["bin", "strain", "resolved", "contigs", "length", "completeness", "contamination"];
        table.Row([.. columns, .. samples.Select(sample => $"{DepthPrefix}{Text.Flat(Text.NameOf(sample))}"), "note"]);
        foreach (var strain in strains)
        {
            table.Row([
                strain.Bin,
                strain.Number,
                $"{strain.Resolved:F3}",
                strain.Contigs.Count,
                strain.Contigs.Sum(contig => (long)contig.Length),
                .. Text.CellsOf(strain.Grade).Skip(1),
                .. strain.Depths.Select(depth => $"{depth:F2}"),
                NoteOn(strain) is { Length: > 0 } note ? note : "-",
            ]);
        }

        foreach (var strain in strains.GroupBy(one => one.Bin).Where(bin => bin.Count() > 1).SelectMany(bin => bin))
        {
            var name = $"{NameOf(strain.Bin, strain.Number)}.fa";
            genomes.Write(name, stream => folder.Checksums[$"{FolderName}/{name}"] = WriteFasta(stream, strain));
        }

        folder.Checksums[TableName] = table.Checksum();
    }

    [GeneratedRegex(@"^bin_\d+_strain_\d+\.fa(\.fai)?$")]
    private static partial Regex OwnName();

    [GeneratedRegex(@"^>(\S+) .* confidence=([\d.]+) other_bin=(\d+)")]
    private static partial Regex HeaderLine();

    private static string NameOf(int bin, int strain) => $"bin_{bin}_strain_{strain}";

    private static ulong WriteFasta(Stream stream, Strain strain)
    {
        using var file = new TableWriter(stream);
        foreach (var contig in strain.Contigs)
        {
            var header =
                $"{NameOf(strain.Bin, strain.Number)}_{contig.Number} length={contig.Length} "
                + $"circular={(contig.IsCircular ? "true" : "false")} "
                + $"confidence={contig.Confidence:F3} other_bin={contig.OtherBin}";
            GenomeFiles.WriteRecord(file, header, contig.Letters);
        }

        return file.Checksum();
    }
}

/// <summary>A strain's number within its bin, and its depth in each sample.</summary>
internal sealed record StrainRow(int Number, double[] Depths)
{
    // A strain is in a sample from this depth, and from this share of its species.
    private const double MinDepth = 0.5;
    private const double MinShare = 0.03;

    /// <summary>The numbers of those strains of one bin that are in a sample.</summary>
    public static IEnumerable<int> In(int sample, List<StrainRow> strains)
    {
        var least = Math.Max(MinDepth, MinShare * strains.Sum(strain => strain.Depths[sample]));
        return strains.Where(strain => strain.Depths[sample] >= least).Select(strain => strain.Number);
    }
}
