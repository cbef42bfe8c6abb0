using Bwtbin.Binning.Results;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Reports;

/// <summary>The parts of report.html that compare the samples: their profiles, and their strains.</summary>
internal sealed class SampleFigures(IReadOnlyList<Sample> all, BinningResult result, BinLabels labels)
{
    private const int MaxSamples = 100;
    private const int MaxRows = 100;
    private const int MaxListed = 12;
    private const int Letters = 26;
    private const double MinPlottedDepth = 0.5;

    private readonly List<string> samples = [.. all.Take(MaxSamples).Select(Text.NameOf)];

    private string Rest => all.Count > MaxSamples ? $" These are the first {MaxSamples} samples." : "";

    /// <summary>The bins that make up most of the samples, on average.</summary>
    public string Bars()
    {
        var commonest = Enumerable
            .Range(1, result.Bins.Count)
            .OrderByDescending(bin => SharesOf(bin).Sum())
            .Take(StackedBars.MaxLayers)
            .Order();
        var layers = StackedBars.Layers(
            [.. commonest.Select(bin => (LabelOf(bin), SharesOf(bin)))],
            result.Bins.Count,
            "bins",
            ("unbinned", SharesOf(0))
        );
        return StackedBars.Figure(
            "Samples",
            $"Each bin's share of a sample's bases, as in profile.tsv.{Rest}",
            samples,
            layers
        );
    }

    public string Shares() =>
        Page.Table(
            "Abundance by sample",
            samples.Prepend("bin"),
            Enumerable
                .Range(1, Math.Min(MaxRows, result.Bins.Count))
                .Select(bin =>
                    SharesOf(bin)
                        .Select(part => new PageCell($"{100 * part:F1}", part, Math.Sqrt(part)))
                        .Prepend(Palette.NumberOf(bin))
                ),
            $"Percent of each sample's bases.{Rest} profile.tsv has all bins."
        );

    /// <summary>For each species whose strains are resolved, the share of each in each sample.</summary>
    public string StrainBars()
    {
        var species = result.Strains.GroupBy(strain => strain.Bin).Where(bin => bin.Count() > 1).Take(MaxListed);
        return $"<div class=\"lead\">{string.Concat(species.Select(bin => FigureOf(bin.Key, [.. bin])))}</div>";

        string FigureOf(int bin, List<Strain> strains)
        {
            var depths = samples.Select((_, sample) => strains.Sum(strain => strain.Depths[sample])).ToList();
            var layers = strains.ConvertAll(strain => new BarLayer(
                $"strain {strain.Number}, at {strain.Depths.Sum():F1}× in all",
                Palette.ColourOf(strain.Number - 1),
                1,
                [.. depths.Select((depth, i) => depth >= MinPlottedDepth ? strain.Depths[i] / depth : 0)]
            ));
            return StackedBars.Figure(
                $"Strains of {Page.Escape(NameOf(bin))}",
                $"Each strain's share of its species, where that has {MinPlottedDepth}× or more.{Rest} "
                    + "strains.tsv has the depths, and strains/ the genomes.",
                samples,
                layers
            );
        }
    }

    /// <summary>Which bins hold several strains, and which samples share one.</summary>
    public string Strains()
    {
        var bins = result.Pileups.Select(bin => (bin.Bin, Strains: bin.Strains(samples.Count))).ToList();
        var mixed = bins.FindAll(bin => bin.Strains.Any(sample => sample.IsMixed));
        var differing = bins.FindAll(bin => bin.Strains.Any(sample => sample.Strains.Contains(2)));
        var deep = bins.Count(bin => bin.Strains.Any(sample => sample.Strains.Count > 0));
        var resolved = result.Strains.Where(strain => strain.Number == 2).Select(strain => NameOf(strain.Bin));
        var blurred = result.Strains.Where(strain => strain.Mixed > 1).Select(strain => NameOf(strain.Bin));
        string[] findings =
        [
            $"{deep:N0} of {bins.Count:N0} bins lie deep enough in some sample to show their strains.",
            Finding("<b>Each strain has its own genome</b> in", resolved),
            Finding("<b>Strains cannot be told apart</b>, and the genome is their consensus, in", blurred),
            Finding("<b>One sample has several strains</b> of", mixed.Select(bin => NameOf(bin.Bin))),
            Finding("<b>Samples differ in their strain</b> of", differing.Select(bin => NameOf(bin.Bin))),
        ];
        var rows = differing
            .Union(mixed)
            .Take(MaxRows)
            .Select(bin => bin.Strains.Select(CellOf).Prepend(Palette.NumberOf(bin.Bin)));
        var lead = $"<p>{string.Join(' ', findings)}</p>";
        return all.Count > 1 && rows.Any()
            ? Page.Table(
                "Strains",
                samples.Prepend("bin"),
                rows,
                "In one row, samples with the same letter have the same strain, base for base. "
                    + "+ marks a mixture, and – too few "
                    + $"reads to tell.{Rest} 'bwtbin strains' compares each two samples.",
                lead
            )
            : $"<section><h2>Strains</h2>{lead}</section>";
    }

    public static PageCell CellOf(SampleStrains sample) =>
        sample.Strains switch
        {
            [] => new("–", 0),
            [var only] => new($"{LetterOf(only)}{(sample.IsMixed ? "+" : "")}", only, 1 - (1.0 / only)),
            var several => new(
                string.Join('+', several.Select(LetterOf)),
                several.Average(),
                1 - (1 / several.Average())
            ),
        };

    private static string Listed(IEnumerable<string> items) =>
        string.Join("; ", items.Take(MaxListed).Select(Page.Escape))
            + (items.Count() - MaxListed is > 0 and var more ? $"; and {more:N0} more" : "");

    private static string Finding(string words, IEnumerable<string> bins) =>
        bins.Any() ? $"{words} {Listed(bins)}." : "";

    /// <summary>A to Z, then AA. Numbers are for the strains that have genomes.</summary>
    private static string LetterOf(int strain) =>
        strain == 0 ? "" : $"{LetterOf((strain - 1) / Letters)}{(char)('A' + ((strain - 1) % Letters))}";

    private string NameOf(int bin) => labels.NameOf(bin) is { } name ? $"bin {bin} ({name})" : $"bin {bin}";

    private string LabelOf(int bin) => labels.NameOf(bin) is { } name ? $"{bin} {name}" : $"bin {bin}";

    private double[] SharesOf(int bin) => [.. samples.Select((_, sample) => result.ShareOf(bin, sample))];
}
