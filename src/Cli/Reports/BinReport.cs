using Bwtbin.Binning.Results;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Reports;

/// <summary>report.html. Its plots and tables are capped, so that it stays under 2 MB at any size of input.</summary>
internal static class BinReport
{
    private const int MaxBins = 1000;
    private const int MaxBinsBySample = 150;
    private const int MaxSamples = 60;
    private const int MaxLabels = 40;
    private const double Thousand = 1e3;
    private const double Million = 1e6;

    private static readonly string[] NameTitles = ["closest reference", "identity (%)"];

    public static string Of(
        string title,
        IndexSummary reads,
        IReadOnlyList<Sample> samples,
        BinningResult result,
        IReadOnlyList<BinName?>? names,
        IEnumerable<string> warnings
    )
    {
        var binned = reads.Reads - result.Bins.Sizes[0];
        return Page.Of(
            title,
            $"""
            {Palette.Definitions(result.Bins.Count)}
            <p><b>{result.Bins.Count:N0} bins</b> hold {binned:N0} of {reads.Reads:N0} reads ({100.0
                * binned
                / Math.Max(1, reads.Reads):F1}%).
            The reads have {reads.Bases / Million:N1} Mbp, of which about {100 * result.ErrorRate:F2}% are errors.
            The bins have {result.Summaries.Sum(bin => bin.Contigs):N0} contigs, in genomes/.</p>
            {string.Concat(
                warnings.Take(MaxLabels).Select(warning => $"<p class=\"warning\">{Page.Escape(warning)}</p>")
            )}
            <div class="plots">{Composition(result)}{GcAgainstDepth(result)}{Spectrum(result)}</div>
            {Bins(result, names)}{Abundance(samples, result)}
            """
        );
    }

    private static string Composition(BinningResult result) =>
        Scatter(
                result,
                point => (point.X, point.Y),
                new Axis("embedding, first axis", result.Map.Select(point => point.X)) { HasTicks = false },
                new Axis("embedding, second axis", result.Map.Select(point => point.Y)) { HasTicks = false }
            )
            .Figure(
                "Composition",
                "Each mark is up to 15 kb of genome, placed next to those most like it in 4-mers and abundance. "
                    + "A genome is one cloud. The distances between clouds mean little."
            );

    private static string GcAgainstDepth(BinningResult result) =>
        Scatter(
                result,
                point => (100 * point.GcContent, point.Depth),
                new Axis("GC (%)", result.Map.Select(point => 100 * point.GcContent)),
                new Axis("depth", result.Map.Select(point => point.Depth), isLog: true)
            )
            .Figure("GC against depth", "A genome is a flat band. Marks far above their band are repeats or plasmids.");

    private static Plot Scatter(BinningResult result, Func<MapPoint, (double X, double Y)> place, Axis across, Axis up)
    {
        var plot = new Plot(across, up);
        foreach (var point in result.Map)
        {
            plot.Mark(point.Bin, place(point).X, place(point).Y);
        }

        foreach (var bin in result.Map.Where(point => point.Bin <= MaxLabels).GroupBy(point => point.Bin, place))
        {
            plot.Label(
                $"{bin.Key}",
                bin.Select(point => point.X).Order().ElementAt(bin.Count() / 2),
                bin.Select(point => point.Y).Order().ElementAt(bin.Count() / 2)
            );
        }

        return plot;
    }

    private static string Spectrum(BinningResult result)
    {
        var plot = new Plot(
            new Axis("count", result.Spectrum.Select(bar => (double)bar.Count), isLog: true),
            new Axis("k-mers", result.Spectrum.Select(bar => (double)bar.Kmers), isLog: true)
        );
        plot.Line(result.Spectrum.Select(bar => ((double)bar.Count, (double)bar.Kmers)));
        return plot.Figure(
            $"Spectrum of {result.DepthK}-mers",
            "Counts near 1 are errors and rare species. Each hump is one genome or several at that depth."
        );
    }

    private static PageCell NumberOf(BinSummary bin) => new($"{bin.Bin}{Palette.Swatch(bin.Bin)}", bin.Bin);

    private static PageCell VerdictOn(BinSummary bin) =>
        new(
            bin.Verdict == BinVerdict.One ? Text.NameOf(bin.Verdict) : $"<mark>⚠ {Text.NameOf(bin.Verdict)}</mark>",
            (int)bin.Verdict
        );

    private static PageCell[] CellsOf(BinName? name) =>
        name is null
            ? [new("none is close", 0), new("", 0)]
            : [new(Page.Escape(name.Reference), name.Identity), new($"{100 * name.Identity:F1}", name.Identity)];

    private static string Bins(BinningResult result, IReadOnlyList<BinName?>? names) =>
        Page.Table(
            "Bins",
            [
                "bin",
                "reads",
                "Mbp read",
                "GC (%)",
                "depth",
                "genome (Mbp)",
                "contigs",
                "in contigs (Mbp)",
                "N50 (kb)",
                "kind",
                "complete (%)",
                "contamination (%)",
                "looks like",
                .. NameTitles.Where(_ => names is not null),
            ],
            result
                .Summaries.Take(MaxBins)
                .Select(bin =>
                    new PageCell[]
                    {
                        NumberOf(bin),
                        new($"{bin.Reads:N0}", bin.Reads),
                        new($"{bin.Bases / Million:N2}", bin.Bases),
                        new($"{100 * bin.GcContent:F1}", bin.GcContent),
                        new($"{bin.Depth:N1}", bin.Depth),
                        new($"{bin.GenomeSize / Million:N3}", bin.GenomeSize),
                        new($"{bin.Contigs:N0}", bin.Contigs),
                        new($"{bin.Length / Million:N3}", bin.Length),
                        new($"{bin.N50 / Thousand:N1}", bin.N50),
                        new(Text.CellsOf(bin.Grade)[0], (int)bin.Grade.Kind),
                        new(Text.CellsOf(bin.Grade)[1], bin.Grade.Completeness ?? -1),
                        new(Text.CellsOf(bin.Grade)[2], bin.Grade.Contamination ?? -1),
                        VerdictOn(bin),
                    }.Concat(names is null ? [] : CellsOf(names[bin.Bin - 1]))
                ),
            result.Bins.Count > MaxBins
                ? $"The largest {MaxBins:N0} bins; summary.tsv has all."
                : "Click a heading to sort by it."
        );

    private static string Abundance(IReadOnlyList<Sample> samples, BinningResult result) =>
        Page.Table(
            "Abundance by sample",
            samples.Take(MaxSamples).Select(Text.NameOf).Prepend("bin"),
            result
                .Summaries.Take(MaxBinsBySample)
                .Select(bin =>
                    bin.Samples.Take(MaxSamples)
                        .Zip(samples, (own, sample) => (double)own.Reads / Math.Max(1, sample.Reads))
                        .Select(part => new PageCell($"{100 * part:F1}", part, Math.Sqrt(part)))
                        .Prepend(NumberOf(bin))
                ),
            result.Bins.Count > MaxBinsBySample || samples.Count > MaxSamples
                ? "Percent of each sample's reads. The rest is in abundance.tsv."
                : "Percent of each sample's reads."
        );
}
