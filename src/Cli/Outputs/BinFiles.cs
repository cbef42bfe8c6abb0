using Bwtbin.Binning.Results;
using Bwtbin.Binning.Strains;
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
    private readonly ResultFiles results = new(folder);
    private readonly PendingFile pileups = folder.File(PileupName);

    private readonly TableWriter? cami = withCami ? folder.Table(CamiName) : null;
    private readonly PendingFile? bam = withBam ? folder.File(BamName) : null;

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

    public void Write(
        string title,
        IReadOnlyList<Sample> samples,
        ReadIndex index,
        BinningResult result,
        BinLabels labels,
        Invocation call
    )
    {
        WriteBins(bins, index, result, call);
        PileupFile.Write(pileups.Stream, samples, result.Pileups);
        folder.AddChecksum(PileupName, pileups);

        results.Write(title, index.Summary, samples, result, labels, call);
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
}
