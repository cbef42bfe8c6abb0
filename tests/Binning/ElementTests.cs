using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class ElementTests
{
    private const string Repeat = "GTTTTAGAGCTGTGTTGTTTCGAATGGTTCCAAAAC";

    private readonly Families letters = new(seed: 8, isNucleotide: true);
    private readonly MarkedGenomes genomes = new(seed: 8);

    [Fact]
    public void AnArrayIsFoundAndATandemRepeatIsNot()
    {
        List<string> spacers = [.. Enumerable.Range(0, 7).Select(i => letters.Random(30 + (i % 3)))];
        var unit = letters.Random(66);
        var text =
            letters.Random(500)
            + ArrayOf(spacers)
            + letters.Random(500)
            + string.Concat(Enumerable.Range(0, 8).Select(_ => letters.Mutate(unit, 0.1)));
        var array = Assert.Single(CrisprArrays.In(HandGraph.Bytes(text)));
        Assert.Equal(Repeat, array.Repeat);
        Assert.Equal(spacers, array.Spacers.Select(bases => text[bases]));
    }

    [Fact]
    public void ASpacerMatchesWhereverItHasTwoMismatchesOrFewer() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var own = new Families(seed, isNucleotide: true);
                var text = own.Random(200);
                var spacers = Enumerable
                    .Range(0, 10)
                    .Select(i => own.Mutate(text.Substring(17 * i, 24 + i), 0.1))
                    .Select((spacer, i) => i % 2 == 0 ? spacer : Naive.ReverseComplement(spacer))
                    .ToList();
                var naive =
                    from spacer in spacers.Index()
                    from start in Enumerable.Range(0, text.Length + 1 - spacer.Item.Length)
                    where
                        new[] { spacer.Item, Naive.ReverseComplement(spacer.Item) }.Any(one =>
                            one.Where((letter, i) => letter != text[start + i]).Count() <= 2
                        )
                    select (spacer.Index, start);
                Assert.Equal(naive, new SpacerMatcher(spacers).In(HandGraph.Bytes(text)).Distinct().Order());
            }
        );

    [Fact]
    public void SpacersThatOnlyTheReadsHaveNameAHost()
    {
        var virus = letters.Random(9000);
        var (seen, hidden) = (
            ArrayOf([letters.Random(30), letters.Random(30), letters.Random(30)]),
            ArrayOf([virus[100..130], virus[5000..5030]])
        );
        Member[] members =
        [
            Cell(1, letters.Random(9000), 5),
            Cell(2, letters.Random(9000) + seen, 5),
            Element(3, virus, ElementClass.Virus, 80),
        ];
        using var index = IndexBuilder.Build([ReadSource.InMemory(Enumerable.Repeat(("r", hidden), 2))]);
        var spacers = SpacerFinder.Of([.. members], index.Bwt, new RunContext());
        Assert.Equal(
            [virus[100..130], virus[5000..5030]],
            spacers
                .Where(own => own is { Contig: null, Bin: 2 })
                .Select(own => own.Sequence)
                .OrderBy(own => virus.IndexOf(own, StringComparison.Ordinal))
        );
        var element = Assert.Single(HostFinder.Of([.. members], spacers, new RunContext()));
        Assert.Equal((2, HostEvidence.Spacers, 2), (element.Host, element.Evidence, element.Spacers));
    }

    [Fact]
    public void OneWeakSignNamesNoHost()
    {
        var sequence = letters.Random(1200);
        Assert.Equal(
            0,
            HostOf(
                Element(3, letters.Random(9000) + sequence, ElementClass.Plasmid, 20),
                Cell(1, letters.Random(50_000) + sequence, 10)
            ).Host
        );
    }

    [Fact]
    public void SamplesNameAStrainUnlessTwoSpeciesFit()
    {
        var plasmid = Element(3, letters.Random(20_000), ElementClass.Plasmid, 30, 0, 15, 3, 24);
        var host = Cell(1, letters.Random(50_000), 11, 9, 7, 9, 9) with
        {
            Strains =
            [
                [1, 9, 2, 8, 1],
                [10, 0, 5, 1, 8],
            ],
        };
        var element = HostOf(plasmid, host, Cell(2, letters.Random(50_000), 1, 5, 9, 2, 0));
        Assert.Equal(
            (1, 2, 3.0, HostEvidence.Samples),
            (element.Host, element.Strain, element.Copies!.Value, element.Evidence)
        );
        Assert.Equal(0, HostOf(plasmid, host, Cell(2, letters.Random(50_000), 20, 0, 10, 2, 16)).Host);
    }

    [Theory]
    [InlineData(ElementClass.Plasmid)]
    [InlineData(ElementClass.Virus)]
    public void AnOpenElementLeavesItsHostAndAProphageStays(ElementClass kind)
    {
        var cell = genomes.With(MarkedGenomes.FamiliesOf(GenomeKind.Bacterium), spacer: 3500);
        var host = cell.Insert(200_000, WithHallmarks(ElementClass.Virus, first: 10));
        var open = WithHallmarks(kind, first: 0);
        var (result, _) = Binned.OfSamples([Seeded.PairsOf(1, (host, 12, true), (open, 30, false))]);
        var element = Assert.Single(result.Elements);
        Assert.Equal((kind, false), (element.Class, element.IsCircular));
        Assert.InRange(element.Length, 0.95 * open.Length, open.Length);
        Assert.Single(result.Summaries[0].Annotation.Prophages);
    }

    [Theory]
    [InlineData(30, 10, 1)]
    [InlineData(6, 30, 2)]
    public void AnOpenElementHasStrainsOnlyIfTheirSharesChange(double depth, double otherDepth, int strains)
    {
        var one = WithHallmarks(ElementClass.Virus, first: 0);
        var other = letters.Mutate(one, 0.005);
        var (result, _) = Binned.OfSamples(
            Seeded.PairsOf(1, (one, 30, false), (other, 10, false)),
            Seeded.PairsOf(2, (one, 2 * depth, false), (other, 2 * otherDepth, false))
        );
        Assert.Equal(strains, result.Strains.Count(strain => strain.Bin == 1));
        Assert.InRange(Assert.Single(result.Elements).Length, 0.95 * one.Length, one.Length);
    }

    private static string ArrayOf(IEnumerable<string> spacers) =>
        Repeat + string.Concat(spacers.Select(spacer => spacer + Repeat));

    private static Member Cell(int bin, string genome, params double[] depths) =>
        new(
            bin,
            [new($"c{bin}", HandGraph.Bytes(genome), false)],
            depths,
            [],
            new([]) { Grade = new(GenomeKind.Bacterium, 100, 0) }
        );

    private static Member Element(int bin, string genome, ElementClass kind, params double[] depths) =>
        Cell(bin, genome, depths) with
        {
            Annotation = new([])
            {
                Grade = new(GenomeKind.Element, null, null),
                Class = kind,
                GcContent = 0.5,
            },
        };

    private static Element HostOf(params Member[] members) =>
        HostFinder.Of([.. members], [], new RunContext()).Single();

    private string WithHallmarks(ElementClass kind, int first) =>
        genomes.With(
            ProfileFile
                .Carried("hallmarks.br")
                .FindAll(own => own.Name == $"{kind}")
                .Skip(first)
                .Take(5)
                .Select(own => new MarkerFamily("", default, 0, 0, own.Profile)),
            gene => $"TAAGGAGGTAAAACATG{gene}TAA",
            spacer: 1500
        );
}
