using Bwtbin.Binning.Results;
using Bwtbin.Cli.Reports;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

/// <summary>The files of a run of <c>bin</c>.</summary>
internal sealed class BinFiles(OutputFolder folder, bool withCami)
{
    public const string BinsName = "bins.tsv";
    public const string CamiName = "bins.cami";

    private readonly TableWriter bins = folder.Table(BinsName);
    private readonly TableWriter summary = folder.Table("summary.tsv");
    private readonly TableWriter abundance = folder.Table("abundance.tsv");
    private readonly TableWriter report = folder.Table("report.html");
    private readonly TableWriter? cami = withCami ? folder.Table(CamiName) : null;
    private readonly TableWriter json = folder.Table("run.json");

    public void Write(
        string title,
        IndexSummary reads,
        ReadIndex index,
        BinningResult result,
        RunRecord record,
        Invocation call
    )
    {
        WriteBins(bins, index, result);
        WriteSummary(summary, result);
        WriteAbundance(abundance, reads, result);
        report.Line(BinReport.Of(title, reads, result, call.Warnings));
        if (cami is not null)
        {
            new CamiFile(cami, index, result.Bins, call).Write(reads.Samples);
        }

        record.Write(json, index, result);
    }

    private static void WriteBins(TableWriter table, ReadIndex index, BinningResult result)
    {
        table.Row("read", "bin", "confidence");
        table.RowsOfReads(index, read =>
        {
            table.Cell(result.Bins.Labels[read]);
            table.Cell(result.Confidences[read], "F3");
        });
    }

    private static void WriteSummary(TableWriter table, BinningResult result)
    {
        table.Row("bin", "reads", "bases", "gc", "depth", "genome_size", "looks_like");
        foreach (var bin in result.Summaries)
        {
            table.Row(
                bin.Bin,
                bin.Reads,
                bin.Bases,
                $"{bin.GcContent:F4}",
                $"{bin.Depth:F2}",
                bin.GenomeSize,
                Text.NameOf(bin.Verdict)
            );
        }
    }

    private static void WriteAbundance(TableWriter table, IndexSummary reads, BinningResult result)
    {
        table.Row("bin", "sample", "reads", "depth");
        foreach (var bin in result.Summaries)
        {
            foreach (var (sample, share) in reads.Samples.Zip(bin.Samples))
            {
                table.Row(bin.Bin, Text.Cell(Text.NameOf(sample)), share.Reads, $"{share.Depth:F2}");
            }
        }
    }
}
