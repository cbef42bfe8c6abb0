using Bwtbin.Binning;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Binning;

/// <summary>Strains, relatives and rare species, in libraries with every trait of real ones.</summary>
public sealed class CommunityTests
{
    private const int FirstRare = 3;

    private static readonly SimulatedSpecies[] Wild =
    [
        new("two strains", 1_050_000, 0.45, 7) { Strain = (0.02, 4) },
        new("plain", 1_050_000, 0.55, 8),
        new("shallow", 1_050_000, 0.38, 4.5),
        new("rare relative", 0, 0, 0.6) { Ancestor = (1, 0.2) },
        new("rare", 3_000_000, 0.45, 0.6),
        new("rarer", 4_000_000, 0.58, 0.25),
    ];

    private static readonly Lazy<Binned> Bins = new(() =>
        Binned.Of(SimulatedCommunity.Pairs(Wild, seed: 21, traits: LibraryTraits.Real))
    );

    [Fact]
    public void EachCommonSpeciesIsRecovered() =>
        Assert.All(Enumerable.Range(0, FirstRare), species => Assert.True(Bins.Value.Of(species).IsRecovered));

    [Fact]
    public void RareSpeciesStayUnbinned()
    {
        Assert.Equal(FirstRare, Bins.Value.Result.Bins.Count);
        Assert.All([4, 5], species => Assert.InRange(Bins.Value.Of(species).Completeness, 0, 0.05));
    }

    [Fact]
    public void TwoStrainsCountAsOneGenome()
    {
        var bin = Bins.Value.BinOf(0);
        Assert.Equal(BinVerdict.One, bin.Verdict);
        Assert.InRange(bin.GenomeSize, 950_000, 1_250_000);
        Assert.InRange(bin.Depth, 9, 12);
    }

    [Fact]
    public void ConfidenceTellsRightReadsFromWrongOnes()
    {
        var sure = Bins.Value.Within(0.9, 1);
        var unsure = Bins.Value.Within(0, 0.6);
        Assert.InRange(sure.Right, 0.985, 1);
        Assert.InRange(sure.Reads, 0.75 * Bins.Value.Species.Length, double.MaxValue);
        Assert.InRange(unsure.Right, 0.3, 0.9);
    }

    [Fact]
    public void TheMapKeepsEachBinsMarksTogether()
    {
        var map = Bins.Value.Result.Map;
        var agreeing = map.Count(point =>
            map.Where(other => other != point).MinBy(other => double.Hypot(other.X - point.X, other.Y - point.Y)).Bin
            == point.Bin
        );
        Assert.InRange(agreeing, 0.93 * map.Count, map.Count);
    }

    [Fact]
    public void SamplesPartTwoRelativesOfOneCompositionAndDepth()
    {
        var binned = Binned.OfSamples(SampleAt(6, 2, sample: 0), SampleAt(2, 6, sample: 1));
        Assert.Equal(2, binned.Result.Bins.Count);
        Assert.InRange(binned.Score.F1, 0.95, 1);

        static List<SimulatedPair> SampleAt(double first, double second, int sample) =>
            SimulatedCommunity.Pairs(
                [new("a", 1_050_000, 0.5, first), new("b", 0, 0, second) { Ancestor = (0, 0.2) }],
                seed: 22,
                sample,
                LibraryTraits.Real
            );
    }

    [Fact]
    public void ABinOfSeveralGenomesSaysSo()
    {
        var result = Binned.Of(SimulatedCommunity.Pairs(Wild[1..3], seed: 23), new BinningOptions { Bins = 1 }).Result;
        Assert.Equal(BinVerdict.Several, Assert.Single(result.Summaries).Verdict);
        Assert.Contains("several genomes", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.InRange(result.Confidences.ToArray().Max(), 0.1, 0.5);
    }

    [Fact]
    public void ABinThatHoldsMostGenesTwiceSaysSo()
    {
        SimulatedSpecies[] relatives = [new("a", 600_000, 0.5, 9), new("b", 0, 0, 9) { Ancestor = (0, 0.1) }];
        var result = Binned.Of(SimulatedCommunity.Pairs(relatives, seed: 25), new BinningOptions { Bins = 1 }).Result;
        Assert.Equal(BinVerdict.Several, Assert.Single(result.Summaries).Verdict);
    }

    [Fact]
    public void APartOfAGenomeSaysSo()
    {
        var result = Binned.Of(SimulatedCommunity.Pairs(Wild[1..2], seed: 24), new BinningOptions { Bins = 2 }).Result;
        Assert.Equal(BinVerdict.Part, result.Summaries[1].Verdict);
    }
}
