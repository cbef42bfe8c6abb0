using System.Text;
using System.Text.RegularExpressions;
using Bwtbin.Binning;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Reports;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Cli;

public sealed partial class ReportTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AHugeStudyStaysUnderTwoMegabytes() =>
        Assert.InRange(Encoding.UTF8.GetByteCount(ReportOf(bins: 5000, samples: 300)), 500_000, 2_000_000);

    [Fact]
    public void AHundredBinsEachHaveTheirOwnMark() =>
        Assert.Equal(
            100,
            MarkDefinition().Matches(ReportOf(bins: 100, samples: 1)).DistinctBy(mark => mark.Groups[1].Value).Count()
        );

    [NeedsFact("chromium")]
    public void TheReportShowsNamesAsTextAndSorts()
    {
        Community.Write(sandbox);
        sandbox.Write("sheet.tsv", "<script>document.title='hacked'</script>\tR1.fq\tR2.fq\n");
        sandbox.Shell("bwtbin bin --samples sheet.tsv -o out").Succeeded();
        var page = Render(
            sandbox.Read("out/report.html"),
            """
            [...document.querySelectorAll("th")].find(heading => heading.textContent === "reads").click();
            const isDrawn = document.querySelector("figure use").getBBox().width > 0;
            return [document.querySelector("td").textContent, isDrawn, fits()];
            """
        );
        Assert.Contains("data-seen=\"2,true,true\"", page, StringComparison.Ordinal);
        Assert.Contains("<title>Bins of &lt;script&gt;document", page, StringComparison.Ordinal);
    }

    [NeedsFact("chromium")]
    public void InPrintNoColumnIsCutOff()
    {
        var printed = ReportOf(bins: 100, samples: 60).Replace("@media print", "@media all", StringComparison.Ordinal);
        Assert.Contains("data-seen=\"true\"", Render(printed, "return fits();"), StringComparison.Ordinal);
    }

    [NeedsFact("chromium")]
    public void EachFigureOfALargeStudyIsSavedAsAFileThatStandsAlone()
    {
        var page = Render(
            ReportOf(bins: 200, samples: 100),
            """
            const saved = [...document.querySelectorAll("figure")]
                .map(figure => new DOMParser().parseFromString(svgOf(figure), "image/svg+xml"))
                .filter(svg => svg.querySelector("style") && svg.getElementById("m0"))
                .filter(svg => !svg.querySelector("parsererror"));
            const first = name => document.querySelector(name);
            return [saved.length, first("a").download, first("h2").textContent, fits()];
            """
        );
        Assert.Contains("data-seen=\"5,quality.svg,Genomes,true\"", page, StringComparison.Ordinal);
    }

    [NeedsFact("chromium")]
    public void ASweepIsPlotted()
    {
        Community.Write(sandbox);
        sandbox
            .Shell("bwtbin index -1 R1.fq -2 R2.fq; bwtbin sweep -k 15:60:5 --truth truth.tsv --report sweep.html")
            .Succeeded();
        var page = Render(
            sandbox.Read("sweep.html"),
            """return [document.querySelectorAll("polyline").length, fits()];"""
        );
        Assert.Contains("data-seen=\"7,true\"", page, StringComparison.Ordinal);
    }

    private static string ReportOf(int bins, int samples)
    {
        var random = new Random(1);
        var reads = new IndexSummary
        {
            Reads = bins,
            Samples = [.. Enumerable.Range(0, samples).Select(sample => new Sample($"patient {sample}, day 12", 1000))],
        };
        var result = new BinningResult(Partition.ByFirstRead(bins, bins, read => read), new float[bins])
        {
            Summaries = [.. Enumerable.Range(1, bins).Select(SummaryOf)],
            SampleBases = [.. reads.Samples.Select(_ => 600L * bins)],
            Pileups = [.. Enumerable.Range(1, bins).Select(PileupOf)],
            Spectrum =
            [
                .. Enumerable.Range(1, 200_000).Select(count => new SpectrumBar(count, random.Next(1, 100_000))),
            ],
            Map =
            [
                .. Enumerable
                    .Range(0, 3000)
                    .Select(i => new MapPoint(1 + (i % bins), random.NextDouble(), random.NextDouble(), 0.5, i)),
            ],
        };
        return BinReport.Of(
            "Bins",
            reads,
            reads.Samples,
            result,
            new BinLabels(null, null),
            Enumerable.Repeat(new string('w', 5000), 500)
        );

        BinSummary SummaryOf(int bin) =>
            new(
                bin,
                123_456_789,
                12_345_678_901,
                0.4321,
                1234.5,
                5_432_100,
                [.. reads.Samples.Select(_ => new SampleAbundance(1, 1) { Bases = random.Next(999) })]
            )
            {
                Grade = new Grade(GenomeKind.Bacterium, 100 - (60 * random.NextDouble()), 12 * random.NextDouble()),
            };

        BinPileup PileupOf(int bin) =>
            new(bin, [("contig", 100)], [.. Enumerable.Range(0, bin <= 200 ? samples : 0).Select(SampleOf)]);

        SamplePileup SampleOf(int sample) =>
            new(
                sample,
                [new(0, 100)],
                [Alleles.Of(0, own: 0, random.Next(2) == 0 ? [9, 0, 0, 0] : [0, 9, 0, 0], 0.001)]
            );
    }

    [GeneratedRegex("<path id=\"m\\d+\"([^>]+)>")]
    private static partial Regex MarkDefinition();

    /// <summary>
    /// The page as a narrow window has it after a script, whose result is left in the body's data-seen.
    /// </summary>
    private string Render(string page, string script)
    {
        sandbox.Write(
            "page.html",
            $$"""
            {{page}}<script>
            const fits = () => document.documentElement.scrollWidth <= innerWidth;
            document.body.dataset.seen = (() => { {{script}} })();
            </script>
            """
        );
        return sandbox
            .Shell(
                """
                chromium --headless --disable-gpu --disable-background-networking --disable-component-update \
                    --no-first-run $([ $UID = 0 ] && echo --no-sandbox) \
                    --user-data-dir=profile --window-size=500,800 --dump-dom page.html
                """
            )
            .Succeeded()
            .Output;
    }
}
