using System.Text.RegularExpressions;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The contigs of a run of <c>bin</c>: as FASTA, as a table, as a graph, and with their depths.</summary>
internal sealed partial class GenomeFiles(OutputFolder folder)
{
    public const string FolderName = "genomes";
    public const string UnbinnedName = "unbinned.fa";
    public const string TableName = "contigs.tsv";

    public const string DepthsName = "depth.tsv";

    private const int LettersPerLine = 80;

    private readonly PendingFolder genomes = folder.Folder(FolderName, OwnName().IsMatch);
    private readonly TableWriter unbinned = folder.Table(UnbinnedName);
    private readonly TableWriter graph = folder.Table("graph.gfa");
    private readonly TableWriter table = folder.Table(TableName);
    private readonly TableWriter bins = folder.Table("contig2bin.tsv");
    private readonly TableWriter depths = folder.Table(DepthsName);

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

    /// <summary>
    /// By contig, its cells <c>confidence</c> and <c>other_bin</c>. A folder of 0.6.0 or before has none.
    /// </summary>
    public static Dictionary<string, (string Confidence, string OtherBin)> ConfidencesIn(string folder, Invocation call)
    {
        var (path, cells) = (Path.Combine(folder, TableName), new Dictionary<string, (string, string)>());
        foreach (var line in File.Exists(path) ? File.ReadLines(call.Input(path)).Skip(1) : [])
        {
            var row = line.Split('\t');
            cells[row[0]] = row is [_, _, _, _, _, _, var confidence, var otherBin, ..]
                ? (confidence, otherBin)
                : throw new InvalidInputException(
                    $"{path} is cut short, or not as 'bin' wrote it. Bin the reads again."
                );
        }

        return cells;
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
                folder.Checksums[$"{FolderName}/{NameOf(bin.Key)}"] = file.Checksum();
            });
        }

        WriteFasta(unbinned, result.Contigs.Where(contig => contig.Bin == 0));
        // DAS Tool's table has no header.
        result
            .Contigs.Where(contig => contig.Bin > 0)
            .ToList()
            .ForEach(contig => bins.Row(contig.Name, $"bin_{contig.Bin}"));
        WriteTable(result.Contigs);
        WriteGraph(result);
        WriteDepths(result.Contigs, samples);
        (folder.Checksums[UnbinnedName], folder.Checksums[TableName]) = (unbinned.Checksum(), table.Checksum());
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

    private void WriteTable(IEnumerable<Contig> contigs)
    {
        table.Row("contig", "bin", "length", "depth", "gc", "circular", "confidence", "other_bin", "in_bubbles");
        foreach (var contig in contigs)
        {
            table.Row(
                contig.Name,
                contig.Bin,
                contig.Length,
                $"{contig.Depth:F2}",
                $"{contig.GcContent:F4}",
                contig.IsCircular ? "true" : "false",
                $"{contig.Confidence:F3}",
                contig.OtherBin,
                $"{(double)contig.BasesInBubbles / Math.Max(1, contig.Length):F3}"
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

        foreach (var link in result.Links)
        {
            var (from, isFromReversed, to, isToReversed, overlap) = link;
            graph.Row(
                "L",
                from.Name,
                isFromReversed ? '-' : '+',
                to.Name,
                isToReversed ? '-' : '+',
                $"{overlap}M",
                $"ev:Z:{link.Evidence.ToString().ToLowerInvariant()}",
                $"di:i:{link.Distance}",
                $"FC:i:{link.Pairs}"
            );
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
