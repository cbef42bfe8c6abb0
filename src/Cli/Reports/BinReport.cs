using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Searching;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Reports;

/// <summary>report.html. Its plots and tables are capped, so that it stays under 2 MB at any size of input.</summary>
internal static class BinReport
{
    private const int MaxBins = 1000;
    private const int MaxElements = 300;
    private const int MaxLabelledGrades = 12;
    private const int MaxSamplesBeside = 8;
    private const int MaxLabels = 40;
    private const double Thousand = 1e3;
    private const double Million = 1e6;

    // MIMAG's bounds for a genome of high and of medium quality (Bowers et al. 2017), in percent.
    private static readonly (double Completeness, double Contamination) High = (90, 5);
    private static readonly (double Completeness, double Contamination) Medium = (50, 10);
    private static readonly string[] NameTitles = ["closest reference", "identity (%)", "explains (%)"];

    public static string Of(
        string title,
        IndexSummary? reads,
        IReadOnlyList<Sample> samples,
        BinningResult result,
        BinLabels labels,
        IEnumerable<string> warnings
    )
    {
        var high = result.Summaries.Count(bin => bin.Annotation.Tier == MimagTier.High);
        var medium = result.Summaries.Where(bin => bin.Annotation.Tier == MimagTier.Medium).ToList();
        var bySample = new SampleFigures(samples, result, labels);
        var lead = samples.Count > MaxSamplesBeside ? "lead many" : "lead";
        // Most libraries have adapters, and they do no harm.
        var isOfAdapter = warnings.ToLookup(warning =>
            result.Adapters.Any(adapter => warning.Contains(adapter.Sequence, StringComparison.Ordinal))
        );
        var shown = isOfAdapter[false]
            .Take(MaxLabels)
            .Select(warning => $"<p class=\"warning\">{Page.Escape(warning)}</p>");
        var notes = isOfAdapter[true].Select(note => $"<p class=\"note\">{Page.Escape(note)}</p>");
        return Page.Of(
            title,
            $"""
            {Palette.Definitions(result.Bins.Count)}
            <p><b>{result.Bins.Count:N0} bins</b>: by MIMAG, {high:N0} genomes of high quality and {medium.Count:N0}
            of medium, of which {medium.Count(IsNearlyComplete):N0} lack only rRNAs or tRNAs.
            They have {result.Summaries.Sum(bin => bin.Contigs):N0} contigs, in genomes/. {Reads(reads, result)}</p>
            {Bins(result, labels)}{Elements(result)}
            <div class="{lead}">{Quality(result)}{bySample.Bars()}</div>
            {string.Concat(shown)}{(reads is null ? "" : bySample.Strains())}{bySample.StrainBars()}
            {(samples.Count > 1 ? bySample.Shares() : "")}
            <div class="plots">{Composition(result)}{GcAgainstDepth(result)}{(
                reads is null ? "" : Spectrum(result)
            )}</div>
            {string.Concat(notes)}
            """
        );
    }

    private static string Reads(IndexSummary? reads, BinningResult result)
    {
        var binned = reads?.Reads - result.Bins.Sizes[0];
        return reads is null
            ? $"{result.Bins.Sizes[0]:N0} contigs of the assembly have no bin."
            : $"They hold {binned:N0} of {reads.Reads:N0} reads ({100.0 * binned / Math.Max(1, reads.Reads):F1}%). "
                + $"The reads have {reads.Bases / Million:N1} Mbp, "
                + $"of which about {100 * result.ErrorRate:F2}% are errors.";
    }

    private static bool IsNearlyComplete(BinSummary bin) =>
        bin.Grade.Completeness > High.Completeness && bin.Grade.Contamination < High.Contamination;

    private static string Quality(BinningResult result)
    {
        var graded = result.Summaries.Where(bin => bin.Grade.Completeness is not null).ToList();
        var worst = graded
            .Select(bin => bin.Grade.Contamination.GetValueOrDefault())
            .Append(Medium.Contamination)
            .Max();
        var plot = new Plot(new Axis("completeness (%)", [0, 100]), new Axis("contamination (%)", [0, worst]));
        plot.Shade((Medium.Completeness, 0), (100, Medium.Contamination));
        plot.Shade((High.Completeness, 0), (100, High.Contamination));
        foreach (var bin in graded.Take(MaxBins))
        {
            var (x, y) = (bin.Grade.Completeness.GetValueOrDefault(), bin.Grade.Contamination.GetValueOrDefault());
            plot.Mark(bin.Bin, x, y);
            if (graded.Count <= MaxLabelledGrades && !IsNearlyComplete(bin))
            {
                plot.Label($"{bin.Bin}", x, y);
            }
        }

        var ungraded = result.Bins.Count - graded.Count;
        return plot.Figure(
            "Quality",
            "The shaded areas are MIMAG's medium and high quality. High also needs rRNAs and tRNAs."
                + (ungraded > 0 ? $" {ungraded:N0} bins have no grade." : "")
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

    private static string Elements(BinningResult result) =>
        result.Elements.Count == 0
            ? ""
            : Page.Table(
                "Plasmids and viruses",
                ["bin", "class", "length (kb)", "closed", "host", "strain", "copies", "evidence"],
                result.Elements.Take(MaxElements).Select(RowOf),
                (result.Elements.Count > MaxElements ? $"The first {MaxElements:N0}; elements.tsv has all. " : "")
                    + "A host is inferred, and has not been seen. An element may have further hosts."
            );

    private static PageCell[] RowOf(Element element) =>
        [
            Palette.NumberOf(element.Bin),
            new(ElementFiles.NameOf(element.Class), (int)element.Class),
            new($"{element.Length / Thousand:N1}", element.Length),
            new(element.IsCircular ? "yes" : "no", element.IsCircular ? 1 : 0),
            element.Host > 0 ? Palette.NumberOf(element.Host) : new("not known", 0),
            new(element.Strain > 0 ? $"{element.Strain}" : "", element.Strain),
            new($"{element.Copies:N1}", element.Copies ?? 0),
            new(
                ElementFiles.NameOf(element.Evidence).Replace(",", ", ", StringComparison.Ordinal),
                (int)element.Evidence
            ),
        ];

    private static PageCell TierOf(Annotation genome)
    {
        var rnas = string.Join(
            ", ",
            Annotation.RibosomalRnas.Where(name => genome.CopiesOf(name) > 0).DefaultIfEmpty("none")
        );
        var facts = Page.Escape($"rRNAs: {rnas}. tRNAs for {genome.AminoAcidsWithTrna} amino acids. {genome.Note}");
        return new(
            $"<span title=\"{facts}\">{Text.NameOf(genome.Tier)}{(genome.Note is null ? "" : " (note)")}</span>",
            (int)genome.Tier
        );
    }

    private static PageCell VerdictOn(BinSummary bin) =>
        new(
            bin.Verdict == BinVerdict.One ? Text.NameOf(bin.Verdict) : $"<mark>⚠ {Text.NameOf(bin.Verdict)}</mark>",
            (int)bin.Verdict
        );

    private static PageCell[] CellsOf(BinName? name) =>
        name is null
            ? [new("<span class=\"name\">none is close</span>", 0), new("", 0), new("", 0)]
            :
            [
                new($"<span class=\"name\">{Page.Escape(name.Reference)}</span>", name.Identity),
                new($"{100 * name.Identity:F1}", name.Identity),
                new($"{100 * name.Share:F0}", name.Share ?? 0),
            ];

    private static string Bins(BinningResult result, BinLabels labels) =>
        Page.Table(
            "Genomes",
            [
                "bin",
                .. Enumerable.Repeat("taxon", labels.Lineages is null ? 0 : 1),
                .. NameTitles.Where(_ => labels.References is not null),
                "kind",
                "complete (%)",
                "contamination (%)",
                "MIMAG",
                "looks like",
                "genome (Mbp)",
                "contigs",
                "in contigs (Mbp)",
                "N50 (kb)",
                "GC of contigs (%)",
                "depth",
                "reads",
            ],
            result
                .Summaries.Take(MaxBins)
                .Select(bin =>
                    RowOf(
                        bin,
                        [
                            .. labels.Lineages is { } all ? [Page.TaxonOf(all[bin.Bin - 1])] : (PageCell[])[],
                            .. labels.References is { } names ? CellsOf(names[bin.Bin - 1]) : [],
                        ]
                    )
                ),
            result.Bins.Count > MaxBins
                ? $"The largest {MaxBins:N0} bins; summary.tsv has all."
                : $"All {result.Bins.Count:N0} bins. Click a heading to sort by it."
        );

    private static PageCell[] RowOf(BinSummary bin, PageCell[] name) =>
        [
            Palette.NumberOf(bin.Bin),
            .. name,
            new(Text.CellsOf(bin.Grade)[0], (int)bin.Grade.Kind),
            new(Text.CellsOf(bin.Grade)[1], bin.Grade.Completeness ?? -1),
            new(Text.CellsOf(bin.Grade)[2], bin.Grade.Contamination ?? -1),
            TierOf(bin.Annotation),
            VerdictOn(bin),
            new($"{bin.GenomeSize / Million:N3}", bin.GenomeSize),
            new($"{bin.Contigs:N0}", bin.Contigs),
            new($"{bin.Length / Million:N3}", bin.Length),
            new($"{bin.N50 / Thousand:N1}", bin.N50),
            new($"{100 * bin.Annotation.GcContent:F1}", bin.Annotation.GcContent ?? 0),
            new($"{bin.Depth:N1}", bin.Depth),
            new($"{bin.Reads:N0}", bin.Reads),
        ];
}
