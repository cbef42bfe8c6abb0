using Bwtbin.Binning.Results;
using Bwtbin.Binning.Searching;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Reports;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Outputs;

/// <summary>The files of a run of <c>bin</c>.</summary>
internal sealed class BinFiles(OutputFolder folder, bool withCami, bool withBam)
{
    public const string SummaryName = "summary.tsv";
    public const string AbundanceName = "abundance.tsv";
    public const string RecordName = "run.json";
    public const string CamiName = "bins.cami";
    public const string BamName = "reads.bam";
    public const string BinsName = "bins.tsv";
    public const string PileupName = "pileup.gz";

    private readonly TableWriter bins = folder.Table(BinsName);
    private readonly TableWriter summary = folder.Table(SummaryName);
    private readonly TableWriter abundance = folder.Table(AbundanceName);
    private readonly TableWriter profile = folder.Table("profile.tsv");
    private readonly PendingFile pileups = folder.File(PileupName);
    private readonly TableWriter report = folder.Table("report.html");
    private readonly TableWriter? cami = withCami ? folder.Table(CamiName) : null;
    private readonly PendingFile? bam = withBam ? folder.File(BamName) : null;
    private readonly GenomeFiles genomes = new(folder);
    private readonly StrainFiles strains = new(folder);
    private readonly RunGenes genes = new(folder);
    private readonly ElementFiles elements = new(folder);
    private readonly TableWriter json = folder.Table(RecordName);

    /// <summary>The table of bins in a folder, or the path itself if it is no folder.</summary>
    public static string TableIn(string path) =>
        Directory.Exists(FilePaths.Unambiguous(path)) ? Path.Combine(path, BinsName) : path;

    /// <summary>The error for a folder without a file that this release writes.</summary>
    public static InvalidInputException Lacks(string folder, string name) =>
        new(
            File.Exists(Path.Combine(folder, BinsName))
                ? $"{folder} has no {name}, which earlier releases did not write. Run 'bwtbin bin' on its index again."
                : $"{folder} is not a folder as 'bin' wrote it: it has no {name}."
        );

    public void WriteRecord(RunRecord record, ReadIndex index, BinningResult result) =>
        record.Write(json, index, result, folder.Checksums);

    /// <summary>The bins have names only if references were given.</summary>
    public void Write(
        string title,
        IReadOnlyList<Sample> samples,
        ReadIndex index,
        BinningResult result,
        IReadOnlyList<BinName?>? names,
        Invocation call
    )
    {
        WriteBins(bins, index, result, call);
        WriteSummary(summary, result, names);
        WriteAbundance(abundance, samples, result);
        WriteProfile(profile, samples, result, names);
        PileupFile.Write(pileups.Stream, samples, result.Pileups);
        if (pileups.Stream is { CanSeek: true, CanRead: true } written)
        {
            written.Position = 0;
            folder.Checksums[PileupName] = RunCheck.ChecksumOf(written);
        }

        genomes.Write(result, samples);
        strains.Write(result.Strains, samples);
        genes.Write(result, samples, call);
        elements.Write(result);
        report.Line(BinReport.Of(title, index.Summary, samples, result, names, call.Warnings));
        if (bam is not null)
        {
            BamFile.Write(bam.Stream, index, result, [.. samples.Select(one => Text.Flat(Text.NameOf(one)))], call.Run);
        }

        if (cami is not null)
        {
            new CamiFile(cami, index, result.Bins, call).Write(samples);
        }
    }

    private static void WriteBins(TableWriter table, ReadIndex index, BinningResult result, Invocation call)
    {
        table.Row("read", "bin", "confidence", "strain");
        table.RowsOfReads(index, call, (read, row) =>
        {
            row.Cell(result.Bins.Labels[read]);
            row.FractionCell(result.Confidences[read]);
            row.Cell(result.StrainOf(read));
        });
    }

    private static void WriteSummary(TableWriter table, BinningResult result, IReadOnlyList<BinName?>? names)
    {
        string[] nameColumns = names is null ? [] : ["reference", "identity"];
        string[] shareColumn = names is null ? [] : ["reference_share"];
        string[] firstColumns = ["bin", "reads", "bases", "gc", "depth", "genome_size", "looks_like"];
        table.Row(
            [
                .. firstColumns,
                .. nameColumns,
                "contigs",
                "length",
                "n50",
                .. Text.GradeColumns,
                .. shareColumn,
                .. Text.GeneColumns,
            ]
        );
        foreach (var bin in result.Summaries)
        {
            string[] naming =
                names is null ? []
                : names[bin.Bin - 1] is { } name ? [Text.Cell(name.Reference), $"{name.Identity:F4}"]
                : ["NA", "NA"];
            table.Row([
                bin.Bin,
                bin.Reads,
                bin.Bases,
                $"{bin.GcContent:F4}",
                $"{bin.Depth:F2}",
                bin.GenomeSize,
                Text.NameOf(bin.Verdict),
                .. naming,
                bin.Contigs,
                bin.Length,
                bin.N50,
                .. Text.CellsOf(bin.Grade),
                .. shareColumn.Select(_ => names![bin.Bin - 1]?.Share is { } share ? $"{share:F4}" : "NA"),
                .. Text.CellsOf(bin.Annotation),
            ]);
        }
    }

    /// <summary>R takes a double quote anywhere in a cell for the start of a quotation, so none is written.</summary>
    private static void WriteProfile(
        TableWriter table,
        IReadOnlyList<Sample> samples,
        BinningResult result,
        IReadOnlyList<BinName?>? names
    )
    {
        table.Row(["bin", "reference", .. samples.Select(sample => Unquoted(Text.NameOf(sample)))]);
        for (var bin = 0; bin <= result.Bins.Count; bin++)
        {
            var name = bin > 0 && names?[bin - 1] is { } known ? Unquoted(known.Reference) : "NA";
            table.Row([bin, name, .. samples.Select((_, sample) => $"{100 * result.ShareOf(bin, sample):0.######}")]);
        }

        static string Unquoted(string text) => Text.Cell(text.Replace('"', '\''));
    }

    private static void WriteAbundance(TableWriter table, IReadOnlyList<Sample> samples, BinningResult result)
    {
        table.Row("bin", "sample", "reads", "depth");
        foreach (var bin in result.Summaries)
        {
            foreach (var (sample, abundance) in samples.Zip(bin.Samples))
            {
                table.Row(bin.Bin, Text.Cell(Text.NameOf(sample)), abundance.Reads, $"{abundance.Depth:F2}");
            }
        }
    }
}
