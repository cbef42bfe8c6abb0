using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>The stages that phase long reads, each alone.</summary>
public sealed class PhasingTests
{
    private static readonly RunContext Run = new();

    private readonly Families letters = new(seed: 43, isNucleotide: true);

    [Fact]
    public void BothStrandsGiveTheSplitKmersOfAPlainLoop() =>
        Property.Holds(
            Gen.Choose(0, int.MaxValue),
            seed =>
            {
                var text = new Families(seed, isNucleotide: true).Random(seed % 80);
                var expected =
                    from kmer in Naive.Kmers(text, SplitKmer.K)
                    let strands = new[] { kmer, Naive.ReverseComplement(kmer) }
                    select strands
                        .Select(own =>
                            (
                                Dna.Pack(HandGraph.Bytes(own.Remove(10, 1))),
                                "ACGT".IndexOf(own[10], StringComparison.Ordinal)
                            )
                        )
                        .Min();
                Assert.Equal(expected, Scan(text));
                Assert.Equal(expected.Reverse(), Scan(Naive.ReverseComplement(text)));

                static IEnumerable<(ulong, int)> Scan(string text)
                {
                    var kmers = new List<SplitKmer>();
                    SplitKmer.Scan(HandGraph.Bytes(text), new HashRange(0, ulong.MaxValue), kmers);
                    return kmers.Select(kmer => (kmer.Flanks, (int)kmer.Middle));
                }
            }
        );

    [Fact]
    public void GenotypesCompareAsDictionariesDo() =>
        Property.Holds(
            Gen.Choose(0, 160).ArrayOf().Two(),
            alleles =>
            {
                var (one, other) = (BySite(alleles.Item1), BySite(alleles.Item2));
                var shared = one.Keys.Intersect(other.Keys).ToList();
                Assert.Equal(
                    (shared.Count, shared.Count(site => one[site] != other[site])),
                    Genotype.Of(alleles.Item1).Compare(Genotype.Of(alleles.Item2))
                );

                static Dictionary<int, int> BySite(int[] alleles) =>
                    alleles
                        .Distinct()
                        .GroupBy(allele => allele / 4)
                        .Where(site => site.Count() == 1)
                        .ToDictionary(site => site.Key, site => site.Single());
            }
        );

    [Theory]
    [InlineData(1L << 30)]
    [InlineData(1L << 18)]
    public void ReadsOfTwoStrainsConflictAndThoseOfOneDoNot(long work)
    {
        var first = letters.Random(20_000);
        var reads = new LongLibrary(1, 0.02).Of((first, 15, true), (letters.Mutate(first, 0.01), 15, true));
        var sites = SitesOf(
            first,
            reads.Select(read => read.Letters),
            Run with
            {
                Memory = Run.Memory with { Work = work },
            }
        );
        var pairs = (
            from one in reads.Zip(sites!.OfReads)
            from other in reads.Zip(sites.OfReads)
            where one.First != other.First && one.Second.Compare(other.Second).Shared >= 5
            select (
                AreTwo: one.First.Species != other.First.Species,
                SeemTwo: one.Second.IsOtherStrain(other.Second, 0.02)
            )
        ).ToList();
        Assert.InRange(pairs.Count(pair => pair.AreTwo && pair.SeemTwo), 1000, pairs.Count);
        Assert.DoesNotContain((true, false), pairs);
        Assert.InRange(pairs.Count(pair => !pair.AreTwo && pair.SeemTwo), 0, pairs.Count / 25);
    }

    /// <summary>
    /// The motif is its own reverse complement, so in the second case both strands have the same miscall.
    /// </summary>
    [Theory]
    [InlineData("GAAC", "")]
    [InlineData("GAAC", "GTTC")]
    public void MiscallsAtAMotifAreNoStrain(string miscall, string onOtherStrand)
    {
        var (genome, random) = (letters.Random(20_000), new Random(3));
        var reads = new LongLibrary(2, 0.02).Of((genome, 40, true)).Select(read => Miscalled(read.Letters));
        Assert.Null(SitesOf(genome, reads, Run));

        string Miscalled(string read) =>
            read.Split("GATC").Aggregate((done, next) => done + random.NextDouble() switch
            {
                < 0.25 => miscall,
                < 0.5 when onOtherStrand != "" => onOtherStrand,
                _ => "GATC",
            } + next);
    }

    [Fact]
    public void AStrainIsFollowedAcrossItsBreakWhileAnotherGoesOn()
    {
        var colours = new UnitigColours([Unitig(0, 60, 0), Unitig(60, 100, 0), Unitig(0, 40, 1), Unitig(40, 100, 1)]);
        Assert.Equal(2, colours.Count);
        Assert.Equal([colours.Sets[0], colours.Sets[0], 3 - colours.Sets[0], 3 - colours.Sets[0]], colours.Sets);
        Assert.Equal([1, 1], colours.Resolved());
    }

    [Theory]
    [InlineData(20, 0.6)]
    [InlineData(80, 1)]
    public void WhereAllStrainsBreakOnlyDepthCarriesThePhase(double depth, double resolved)
    {
        var colours = new UnitigColours(
            [Unitig(0, 60, 0, depth), Unitig(60, 100, 0, depth), Unitig(0, 60, 1), Unitig(60, 100, 1)]
        );
        Assert.Equal([resolved, resolved], colours.Resolved());
        Assert.Equal((3, 3), (colours.Sets[0] + colours.Sets[2], colours.Sets[1] + colours.Sets[3]));
        Assert.True(resolved < 1 || colours.Sets[0] == colours.Sets[1]);
    }

    [Fact]
    public void EndsThatAgreeCarryThePhaseThroughABreakOfAll()
    {
        var colours = new UnitigColours([Ended(0, 60, 0), Ended(60, 100, 0), Ended(0, 60, 1), Ended(60, 100, 1)]);
        Assert.Equal([1, 1], colours.Resolved());
        Assert.Equal((colours.Sets[0], colours.Sets[2]), (colours.Sets[1], colours.Sets[3]));

        static PhasedUnitig Ended(int first, int end, int code) =>
            Unitig(first, end, code) with { Ends = [Unitig(56, 64, code).Genotype] };
    }

    [Fact]
    public void EndsThatAgreeOnlyAgainstAThirdStrainCarryNoPhase()
    {
        var third = Unitig(0, 100, 2);
        var colours = new UnitigColours(
            [third, Ended(0, 60, 0, 70), Ended(60, 100, 0, 70), Ended(0, 60, 1, 70), Ended(60, 100, 1, 62)]
        );
        Assert.Equal([0.6, 0.6, 1], colours.Resolved().Order());

        static PhasedUnitig Ended(int first, int end, int code, int reach) =>
            Unitig(first, end, code) with { Ends = [Unitig(1050, 1000 + reach, 0).Genotype] };
    }

    [Fact]
    public void AParalogDoesNotPartTheTwoLongestUnitigsOfOneStrain()
    {
        PhasedUnitig[] deep = [WithProphage(Unitig(0, 600, 0), 1, 0), WithProphage(Unitig(600, 1000, 0), 1, 1)];
        var colours = new UnitigColours([.. deep, Unitig(0, 350, 1), Unitig(350, 700, 1), Unitig(700, 1000, 1)]);
        var (first, other) = (colours.Sets[0], 3 - colours.Sets[0]);
        Assert.Equal([first, first, other, other, other], colours.Sets);
    }

    [Fact]
    public void TwoProphagesThatDifferMoreThanAShortOverlapDoNotSwitchThePhase()
    {
        var colours = new UnitigColours(
            [
                WithProphage(Unitig(0, 600, 0), sites: 200, code: 0),
                WithProphage(Unitig(600, 1000, 0), sites: 200, code: 1),
                Unitig(0, 620, 1),
                Unitig(620, 1000, 1),
            ]
        );
        var (first, other) = (colours.Sets[0], 3 - colours.Sets[0]);
        Assert.Equal([first, first, other, other], colours.Sets);
        Assert.Equal([1, 1], colours.Resolved());
    }

    [Fact]
    public void AUnitigAtTheDepthOfBothIsInBoth()
    {
        var shared = Unitig(0, 30, 0, depth: 40) with { Genotype = new Genotype([]) };
        Assert.Equal(3, new UnitigColours([Unitig(0, 60, 0), Unitig(0, 60, 1), shared]).Sets[2]);
    }

    /// <summary>It has a site in every 10 kb.</summary>
    private static PhasedUnitig Unitig(int firstSite, int endSite, int code, double depth = 20) =>
        new(
            10_000 * (endSite - firstSite),
            Genotype.Of(Enumerable.Range(firstSite, endSite - firstSite).Select(site => (4 * site) + code)),
            Enumerable.Range(firstSite, endSite - firstSite).ToDictionary(site => site, site => 5 * (site - firstSite)),
            [depth * (endSite - firstSite)]
        );

    /// <summary>The same with further sites, which lie in its middle.</summary>
    private static PhasedUnitig WithProphage(PhasedUnitig unitig, int sites, int code)
    {
        var (own, middle) = (Enumerable.Range(5000, sites).ToList(), unitig.Windows.Values.Max() / 2);
        return unitig with
        {
            Genotype = Genotype.Of([.. unitig.Genotype.Alleles, .. own.Select(site => (4 * site) + code)]),
            Windows = new([.. unitig.Windows, .. own.Select(site => KeyValuePair.Create(site, middle))]),
        };
    }

    private static LongReadSites? SitesOf(string genome, IEnumerable<string> reads, RunContext run)
    {
        var all = reads.Select(HandGraph.Bytes).ToList();
        var texts = new Texts([.. all.Select(read => read.Length)], (read, bases) => all[read][bases.Start..bases.End]);
        return LongReadSites.Of([new DraftContig(HandGraph.Bytes(genome), [])], texts, _ => false, run);
    }
}
