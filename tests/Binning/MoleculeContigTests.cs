using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Results;

namespace Bwtbin.Tests.Binning;

/// <summary>From reads to bins, on molecules that are more than a plain line or circle.</summary>
public sealed class MoleculeContigTests
{
    private readonly Families letters = new(seed: 32, isNucleotide: true);
    private readonly LongLibrary library = new(Seed: 32, ErrorRate: 0.01);

    [Fact]
    public void HairpinEndsAreNotMirrored()
    {
        var replicon = letters.Random(30_000);
        var contig = Assert.Single(Bin(library.Of((replicon + Naive.ReverseComplement(replicon), 15, true))).Contigs);
        Assert.InRange(contig.Length, 29_900, 30_300);
    }

    [Fact]
    public void ReadsThatFoldBackLeaveOneCircle()
    {
        var reads = library
            .Of((letters.Random(60_000), 25, true))
            .Select(
                (read, i) =>
                    read with
                    {
                        Letters = read.Letters + (i % 2 == 0 ? Naive.ReverseComplement(read.Letters)[100..1800] : ""),
                    }
            );
        AssertIsCircle(60_000, Assert.Single(Bin([.. reads]).Contigs));
    }

    [Fact]
    public void AChromosomeWhoseEndsMirrorEachOtherHasBoth()
    {
        var repeat = letters.Random(20_000);
        var genome = repeat + letters.Random(60_000) + Naive.ReverseComplement(repeat);
        Assert.InRange(Assert.Single(Bin(library.Of((genome, 30, false))).Contigs).Length, 99_700, 100_100);
    }

    [Fact]
    public void BothFormsOfAPlastidAreNoLongerThanOne()
    {
        var (large, repeat, small) = (letters.Random(40_000), letters.Random(15_000), letters.Random(10_000));
        var forms = new[] { small, Naive.ReverseComplement(small) }.Select(middle =>
            large + repeat + middle + Naive.ReverseComplement(repeat)
        );
        Assert.InRange(
            Assert.Single(Bin(library.Of([.. forms.Select(form => (form, 20.0, true))])).Summaries).Length,
            65_000,
            80_500
        );
    }

    [Fact]
    public void ManyInsertionSequencesThatReadsSpanLeaveOneCircle()
    {
        var element = letters.Random(1300);
        var genome = string.Concat(Enumerable.Range(0, 42).Select(_ => letters.Random(4000) + element));
        AssertIsCircle(genome.Length, Assert.Single(Bin(library.Of((genome, 20, true))).Contigs));
    }

    [Fact]
    public void ACircleThatOnlyTheFinishedContigsShowGetsItsBin()
    {
        var result = Bin((library with { Lengths = (20_000, 60_000) }).Of((letters.Random(3000), 400, true)));
        AssertIsCircle(3000, Assert.Single(result.Contigs));
        Assert.Equal((1, 0), (result.Contigs[0].Bin, result.Bins.Sizes[0]));
    }

    [Fact]
    public void AProphageThatIsAlsoFreeIsInItsHostAndACircle()
    {
        var (host, phage) = (letters.Random(60_000), letters.Random(15_000));
        var result = Binned.Of(Seeded.PairsOf((host + phage, 20, true), (phage, 200, true))).Result;
        Assert.Equal([1, 2], result.Contigs.Select(contig => contig.Bin));
        AssertIsCircle(15_000, result.Contigs[0]);
        AssertIsCircle(75_000, result.Contigs[1]);
        Assert.InRange(result.Summaries[1].Depth, 18, 22);
    }

    [Fact]
    public void GreatDepthAddsNoUnitToATandemRepeat()
    {
        var rows = Enumerable
            .Range(0, 6)
            .Select(_ => letters.Random(21))
            .Select(unit => letters.Random(800) + unit + letters.Mutate(unit, 0.05));
        var genome = string.Concat(rows);
        var pairs = Seeded
            .PairsOf((genome, 600, true))
            .Select(
                (pair, i) =>
                    pair with
                    {
                        First = letters.Mutate(pair.First, i % 30 == 0 ? 0.07 : 0.007),
                        Second = letters.Mutate(pair.Second, 0.007),
                    }
            );
        var contig = Assert.Single(Binned.Of([.. pairs]).Result.Contigs);
        Assert.Equal((true, genome.Length), (contig.IsCircular, contig.Length));
    }

    [Fact]
    public void ALibraryWithManySplitReadsStillGivesOneContig()
    {
        var (random, genome) = (new Random(32), letters.Random(40_000));
        var pairs = Seeded.PairsOf((genome, 25, false)).ConvertAll(pair => random.Next(4) > 0 ? pair : pair with
        {
            First = pair.First[..75] + Naive.ReverseComplement(genome.Substring(random.Next(genome.Length - 75), 75)),
        });
        Assert.InRange(Assert.Single(Binned.Of(pairs).Result.Summaries).N50, 39_500, 40_000);
    }

    [Fact]
    public void AGapThatPairsSpanAndARepeatAreLinksOfTheGraph()
    {
        var (repeat, missing) = (letters.Random(1500), letters.Random(40));
        string[] parts = [.. Enumerable.Range(0, 4).Select(_ => letters.Random(6000))];
        var genome = parts[0] + repeat + parts[1] + missing + parts[2] + repeat + parts[3];
        var pairs = Seeded
            .PairsOf((genome, 40, false))
            .FindAll(pair => !Touches(pair.First) && !Touches(Naive.ReverseComplement(pair.Second)));
        var result = Binned.Of(pairs).Result;
        var linked = result.Links.ToLookup(link =>
            new[] { PartOf(link.From), PartOf(link.To) }.Order().ToArray() is [var one, var other]
                ? (one, other)
                : default
        );
        Assert.InRange(linked[(1, 2)].Single(link => link.Evidence == LinkEvidence.Pairs).Distance, 20, 90);

        // The repeat is a contig of its own, or the end of a flank.
        Assert.All(
            [(0, 1), (0, 3), (2, 3)],
            ends =>
                Assert.True(
                    linked.Contains(ends) || (linked.Contains((-1, ends.Item1)) && linked.Contains((-1, ends.Item2)))
                )
        );
        Assert.Empty(linked[(0, 2)]);

        bool Touches(string read) =>
            read.Contains(missing[..12], StringComparison.Ordinal)
            || read.Contains(missing[^12..], StringComparison.Ordinal);
        int PartOf(Contig contig) =>
            Array.FindIndex(
                parts,
                part =>
                    (contig.Sequence + Naive.ReverseComplement(contig.Sequence)).Contains(
                        part[3000..3030],
                        StringComparison.Ordinal
                    )
            );
    }

    private static BinningResult Bin(List<(int, string)> reads) => Binned.Of([], reads).Result;

    private static void AssertIsCircle(int length, Contig contig)
    {
        Assert.True(contig.IsCircular);
        Assert.InRange(contig.Length, 0.999 * length, 1.001 * length);
    }
}
