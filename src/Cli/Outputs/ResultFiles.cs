using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Reports;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>The files that <c>bin</c> writes whether it was given reads or an assembly.</summary>
internal sealed class ResultFiles(OutputFolder folder)
{
    private readonly TableWriter summary = folder.Table(BinFiles.SummaryName);
    private readonly TableWriter abundance = folder.Table(BinFiles.AbundanceName);
    private readonly TableWriter profile = folder.Table("profile.tsv");
    private readonly TableWriter report = folder.Table("report.html");
    private readonly GenomeFiles genomes = new(folder);
    private readonly StrainFiles strains = new(folder);
    private readonly RunGenes genes = new(folder);
    private readonly ElementFiles elements = new(folder);

    /// <summary>There are no reads if an assembly was binned.</summary>
    public void Write(
        string title,
        IndexSummary? reads,
        IReadOnlyList<Sample> samples,
        BinningResult result,
        BinLabels labels,
        Invocation call
    )
    {
        WriteSummary(summary, result, labels);
        WriteAbundance(abundance, samples, result);
        WriteProfile(profile, samples, result, labels);
        genomes.Write(result, samples);
        strains.Write(result.Strains, samples);
        genes.Write(result, samples, hasReads: reads is not null, call);
        elements.Write(result);
        report.Line(BinReport.Of(title, reads, samples, result, labels, call.Warnings));
    }

    private static void WriteSummary(TableWriter table, BinningResult result, BinLabels labels)
    {
        var names = labels.References;
        string[] lineageColumn = labels.Lineages is null ? [] : ["lineage"];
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
                .. lineageColumn,
            ]
        );
        foreach (var bin in result.Summaries)
        {
            string[] naming =
                names is null ? []
                : names[bin.Bin - 1] is { } name ? [Text.Cell(name.Reference), $"{name.Identity:F4}"]
                : ["NA", "NA"];
            table.Row(
                [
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
                    .. lineageColumn.Select(_ =>
                        labels.Lineages![bin.Bin - 1] is { } own ? Text.Cell(Taxonomy.TextOf(own)) : "NA"
                    ),
                ]
            );
        }
    }

    private static void WriteProfile(
        TableWriter table,
        IReadOnlyList<Sample> samples,
        BinningResult result,
        BinLabels labels
    )
    {
        var ranks = labels.Lineages is null ? [] : Taxonomy.Ranks;
        table.Row(["bin", "reference", .. samples.Select(sample => Text.Unquoted(Text.NameOf(sample))), .. ranks]);
        for (var bin = 0; bin <= result.Bins.Count; bin++)
        {
            table.Row([
                bin,
                bin > 0 && labels.References?[bin - 1] is { } known ? Text.Unquoted(known.Reference) : "NA",
                .. samples.Select((_, sample) => $"{100 * result.ShareOf(bin, sample):0.######}"),
                .. BinLabels.CellsOf(bin > 0 ? labels.Lineages?[bin - 1] : null).Take(ranks.Count),
            ]);
        }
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
