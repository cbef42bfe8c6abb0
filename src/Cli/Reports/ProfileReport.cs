using Bwtbin.Binning.Profiling;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Reports;

/// <summary>The report.html of <c>profile</c>. Its tables are capped, as those of <c>bin</c> are.</summary>
internal sealed class ProfileReport(
    List<GenomeFile> genomes,
    List<SampleProfile> all,
    List<IReadOnlyList<string>?> lineages
)
{
    private const int MaxSamples = 100;
    private const int MaxRows = 150;
    private const int MaxListed = 12;

    private readonly List<SampleProfile> samples = [.. all.Take(MaxSamples)];
    private readonly List<string> names = [.. all.Take(MaxSamples).Select(sample => Text.NameOfSample(sample.Name))];
    private readonly List<IEnumerable<PageCell>> strainRows = [];

    /// <summary>Takes note of a genome's strains as its pileup passes.</summary>
    public BinPileup Seen(BinPileup pileup)
    {
        if (
            strainRows.Count < MaxRows
            && pileup.Strains(samples.Count) is var strains
            && strains.Any(own => own.IsMixed || own.Strains.Contains(2))
        )
        {
            strainRows.Add([NameOf(pileup.Bin - 1), .. strains.Select(SampleFigures.CellOf)]);
        }

        return pileup;
    }

    public string Html()
    {
        var found = Enumerable
            .Range(0, genomes.Count)
            .Where(i => all.Exists(sample => sample.Genomes[i].Depth > 0))
            .OrderByDescending(i => SharesOf(i).Sum())
            .ToList();
        var rest = all.Count > MaxSamples ? $" These are the first {MaxSamples} samples." : "";
        var strains = Page.Table(
            "Strains",
            names.Prepend("genome"),
            strainRows,
            "In one row, samples with the same letter have the same strain, base for base. "
                + $"+ marks a mixture, and – too few reads to tell.{rest}"
        );
        return Page.Of(
            $"{Text.Counted(genomes.Count, "genome")} in {Text.Counted(all.Count, "sample")}",
            $"""
            <p><b>{found.Count:N0} of the genomes</b> are in some sample. No genome explains
            {100 * all.Min(sample => sample.Unexplained):F1} to {100
                * all.Max(sample => sample.Unexplained):F1}% of a sample's bases.</p>
            <div class="lead many">{Bars(found, rest)}</div>
            {Page.Table(
                "Depths",
                ["genome", "taxon", .. names],
                found.Take(MaxRows).Select(RowOf),
                $"The {Math.Min(MaxRows, found.Count)} commonest genomes; abundance.tsv has all.{rest}"
            )}
            <div class="lead">{string.Concat(
                found.Where(i => genomes[i].Strains.Count > 0).Take(MaxListed).Select(StrainBars)
            )}</div>
            {(strainRows.Count > 0 ? strains : "")}
            """
        );
    }

    private double[] SharesOf(int genome) => [.. samples.Select(sample => sample.Genomes[genome].Share)];

    private string LabelOf(int genome) => $"{genomes[genome].Name} {BinLabels.TaxonOf(lineages[genome])}".TrimEnd();

    private PageCell NameOf(int genome) =>
        new($"<span class=\"name\">{Page.Escape(genomes[genome].Name)}</span>", genome);

    private string Bars(List<int> found, string rest) =>
        StackedBars.Figure(
            "Profiles",
            $"Each sample's bases, by genome.{rest}",
            names,
            StackedBars.Layers(
                [.. found.Take(StackedBars.MaxLayers).Select(i => (LabelOf(i), SharesOf(i)))],
                found.Count,
                "genomes",
                ("unexplained", [.. samples.Select(sample => sample.Unexplained)])
            )
        );

    private string StrainBars(int genome) =>
        StackedBars.Figure(
            $"Strains of {Page.Escape(LabelOf(genome))}",
            "The share of each known strain. One that has no genome counts as its closest.",
            names,
            [
                .. from strain in Enumerable.Range(0, genomes[genome].Strains.Count + 1)
                let shares = samples.Select(sample =>
                    sample.Genomes[genome] is { Depth: > 0 } own ? own.Strains[strain] / own.Depth : 0
                )
                select new BarLayer($"strain {strain + 1}", Palette.ColourOf(strain), 1, [.. shares]),
            ]
        );

    private IEnumerable<PageCell> RowOf(int genome) =>
        [
            NameOf(genome),
            Page.TaxonOf(lineages[genome]),
            .. samples
                .Select(sample => sample.Genomes[genome])
                .Select(own => new PageCell($"{own.Depth:0.##}", own.Depth, Math.Sqrt(own.Share))),
        ];
}
