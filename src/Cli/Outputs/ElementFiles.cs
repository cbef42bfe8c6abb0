using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Outputs;

/// <summary>The plasmids, viruses, prophages and CRISPR spacers of a run of <c>bin</c>.</summary>
internal sealed class ElementFiles(OutputFolder folder)
{
    public const string TableName = "elements.tsv";
    public const string ProphagesName = "prophages.tsv";

    private readonly TableWriter elements = folder.Table(TableName);
    private readonly TableWriter prophages = folder.Table(ProphagesName);
    private readonly TableWriter spacers = folder.Table("spacers.fa");

    public static string NameOf(ElementClass kind) => kind.ToString().ToLowerInvariant();

    public static string NameOf(HostEvidence evidence) =>
        evidence == HostEvidence.None
            ? "-"
            : evidence.ToString().Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();

    public void Write(BinningResult result)
    {
        elements.Row("bin", "class", "length", "circular", "host", "strain", "copies", "evidence", "spacers");
        foreach (var element in result.Elements)
        {
            elements.Row(
                element.Bin,
                NameOf(element.Class),
                element.Length,
                element.IsCircular ? "true" : "false",
                element.Host,
                element.Strain,
                element.Copies is { } copies ? $"{copies:F2}" : "NA",
                NameOf(element.Evidence),
                element.Spacers
            );
        }

        prophages.Row("bin", "strain", "contig", "start", "end", "hallmarks");
        foreach (var strain in result.Strains)
        {
            foreach (var (contig, start, end, hallmarks) in strain.Annotation.Prophages)
            {
                prophages.Row(strain.Bin, strain.Number, strain.Contigs[contig].Name, start + 1, end, hallmarks);
            }
        }

        foreach (var (number, spacer) in result.Spacers.GroupBy(own => own.Bin).SelectMany(bin => bin.Index()))
        {
            var name = $"{RunGenes.NameOf(spacer.Bin, strain: 1)}_spacer_{number + 1}";
            spacers.Line($">{name} from={spacer.Contig ?? "reads"} repeat={spacer.Repeat}");
            spacers.Line(spacer.Sequence);
        }

        (folder.Checksums[TableName], folder.Checksums[ProphagesName]) = (elements.Checksum(), prophages.Checksum());
    }
}
