using System.Text.RegularExpressions;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The contigs of a run of <c>bin</c>: as FASTA, as a graph, and with their depths.</summary>
internal sealed partial class GenomeFiles(OutputFolder folder)
{
    public const string FolderName = "genomes";
    public const string UnbinnedName = "unbinned.fa";

    private const int LettersPerLine = 80;

    private readonly PendingFolder genomes = folder.Folder(FolderName, OwnName().IsMatch);
    private readonly TableWriter unbinned = folder.Table(UnbinnedName);
    private readonly TableWriter graph = folder.Table("graph.gfa");
    private readonly TableWriter depths = folder.Table("depth.tsv");

    public static string PathOf(string folder, int bin) =>
        bin > 0 ? Path.Combine(folder, FolderName, NameOf(bin)) : Path.Combine(folder, UnbinnedName);

    /// <summary>
    /// The files of contigs that a folder from <c>bin</c> has, by bin. They are registered as inputs.
    /// </summary>
    public static SortedDictionary<int, string> In(string folder, Invocation call)
    {
        var inner = Path.Combine(folder, FolderName);
        var numbers = (Directory.Exists(inner) ? Directory.GetFiles(inner) : [])
            .Select(path =>
                int.TryParse(OwnName().Match(Path.GetFileName(path)).Groups["bin"].Value, out var bin) ? bin : 0
            );
        var bins = numbers.Append(0).Distinct().Where(bin => File.Exists(PathOf(folder, bin)));
        return new(bins.ToDictionary(bin => bin, bin => call.Input(PathOf(folder, bin))));
    }

    public static void WriteRecord(TableWriter file, string header, ReadOnlySpan<byte> letters)
    {
        file.Line($">{header}");
        for (var start = 0; start < letters.Length; start += LettersPerLine)
        {
            file.Line(letters[start..Math.Min(letters.Length, start + LettersPerLine)]);
        }
    }

    /// <summary>A bin with no contig has no file, since the tools that come next fail on an empty one.</summary>
    public void Write(BinningResult result, IReadOnlyList<Sample> samples)
    {
        foreach (var bin in result.Contigs.Where(contig => contig.Bin > 0).GroupBy(contig => contig.Bin))
        {
            genomes.Write(NameOf(bin.Key), stream =>
            {
                using var file = new TableWriter(stream);
                WriteFasta(file, bin);
                file.Flush();
            });
        }

        WriteFasta(unbinned, result.Contigs.Where(contig => contig.Bin == 0));
        WriteGraph(result);
        WriteDepths(result.Contigs, samples);
    }

    /// <summary>
    /// The genomes, and the indexes that samtools makes of them, which would be stale beside new ones.
    /// </summary>
    [GeneratedRegex(@"^bin_(?<bin>\d+)\.fa(\.fai)?$")]
    private static partial Regex OwnName();

    private static string NameOf(int bin) => $"bin_{bin}.fa";

    private static void WriteFasta(TableWriter file, IEnumerable<Contig> contigs)
    {
        foreach (var contig in contigs)
        {
            var shape = contig.IsCircular ? "true" : "false";
            WriteRecord(
                file,
                $"{contig.Name} length={contig.Length} depth={contig.Depth:F1} circular={shape}",
                contig.Letters
            );
        }
    }

    private void WriteGraph(BinningResult result)
    {
        graph.Row("H", "VN:Z:1.0");
        foreach (var contig in result.Contigs)
        {
            graph.Write($"S\t{contig.Name}\t");
            graph.Write(contig.Letters);
            graph.Line($"\tLN:i:{contig.Length}\tDP:f:{contig.Depth:F2}");
        }

        foreach (var (from, isFromReversed, to, isToReversed, overlap) in result.Links)
        {
            graph.Row("L", from.Name, isFromReversed ? '-' : '+', to.Name, isToReversed ? '-' : '+', $"{overlap}M");
        }
    }

    /// <summary>The table of MetaBAT's jgi_summarize_bam_contig_depths.</summary>
    private void WriteDepths(IEnumerable<Contig> contigs, IReadOnlyList<Sample> samples)
    {
        var names = samples.Select(sample => Text.Cell(Text.NameOf(sample)));
        depths.Row([
            "contigName",
            "contigLen",
            "totalAvgDepth",
            .. names.SelectMany(name => new[] { name, $"{name}-var" }),
        ]);
        var cells = new string[samples.Count];
        foreach (var contig in contigs)
        {
            Array.Fill(cells, "0\t0");
            foreach (var (sample, depth) in contig.SampleDepths)
            {
                cells[sample] = $"{depth.Mean:0.####}\t{depth.Variance:0.####}";
            }

            depths.Row([contig.Name, contig.Length, $"{contig.Depth:0.####}", .. cells]);
        }
    }
}
