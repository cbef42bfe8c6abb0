using Bwtbin.Binning;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scoring;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Binning;

public sealed class BinnerTests
{
    private static readonly SimulatedSpecies[] Three =
    [
        new("a", 150_000, 0.35, 12),
        new("b", 130_000, 0.5, 8),
        new("c", 140_000, 0.62, 12),
    ];
    private static readonly RunContext Run = new();

    [Fact]
    public void SpeciesAreFoundAndMeasured()
    {
        var (result, score) = Bin(SimulatedCommunity.Pairs(Three, seed: 1));
        Assert.Equal(3, result.Bins.Count);
        Assert.InRange(score.F1, 0.995, 1);
        Assert.InRange(result.ErrorRate, 0.001, 0.003);
        Assert.StartsWith("bins 1, 2, 3 are too small", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.All(score.Species, found =>
        {
            var species = Three.Single(species => species.Name == found.Species);
            var bin = result.Summaries[found.Bin - 1];
            Assert.InRange(bin.Depth / species.Depth, 0.92, 1.08);
            Assert.InRange((double)bin.GenomeSize / species.Length, 0.92, 1.08);
            Assert.InRange(bin.GcContent - species.GcContent, -0.07, 0.07);
        });
    }

    [Fact]
    public void OneSpeciesGivesOneBin() =>
        Assert.Equal(1, Bin(SimulatedCommunity.Pairs([new("a", 700_000, 0.5, 7)], seed: 2)).Result.Bins.Count);

    [Fact]
    public void SmallGenomesStayApartAtAnyDepth()
    {
        var (result, score) = Bin(
            SimulatedCommunity.Pairs(
                [
                    new("a", 4000, 0.5, 1000),
                    new("b", 60_000, 0.4, 5),
                    new("c", 6000, 0.5, 100),
                    new("d", 9000, 0.5, 100),
                ],
                seed: 3
            )
        );
        Assert.Equal((4, 4), (result.Bins.Count, score.Species.Count(species => species.IsRecovered)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void TheNumberOfBinsCanBeFixed(int bins) =>
        Assert.Equal(
            bins,
            Bin(SimulatedCommunity.Pairs(Three, seed: 4), new BinningOptions { Bins = bins }).Result.Bins.Count
        );

    [Fact]
    public void AdaptersTailsChimerasAndDuplicatesChainNothing()
    {
        var pairs = SimulatedCommunity.Pairs(Three, seed: 5);
        var (result, score) = Bin([
            .. pairs.Select(
                (pair, i) =>
                    (i % 200) switch
                    {
                        0 or 50 or 100 or 150 => pair with
                        {
                            First = RunThrough(pair.First, i),
                            Second = RunThrough(Naive.ReverseComplement(pair.First[..Insert(i)]), i),
                        },
                        1 or 51 => pair with { Second = pair.Second[..60].PadRight(150, 'G') },
                        2 => pair with { Second = pairs[i - 1].Second },
                        > 180 => pairs[i - 30],
                        _ => pair,
                    }
            ),
        ]);
        Assert.Equal(3, result.Bins.Count);
        Assert.InRange(score.F1, 0.99, 1);
        Assert.Contains(SimulatedCommunity.Adapter, Assert.Single(result.Adapters).Sequence, StringComparison.Ordinal);

        static int Insert(int i) => 35 + (i / 50 % 40);

        static string RunThrough(string read, int i) =>
            (read[..Insert(i)] + SimulatedCommunity.Adapter).PadRight(150, i % 100 == 0 ? 'A' : 'G');
    }

    [Fact]
    public void AdapterDimersJoinNoBin()
    {
        var pairs = SimulatedCommunity.Pairs(Three, seed: 9);
        var dimer = SimulatedCommunity.Adapter;
        var (result, _) = Bin([.. pairs, .. Enumerable.Repeat(new SimulatedPair(3, dimer, dimer), 2000)]);
        Assert.Equal([0], result.Bins.Labels[(2 * pairs.Count)..].ToArray().Distinct());
    }

    [Fact]
    public void ReadsThatBarelyOverlapAreLeftUnbinned()
    {
        var (result, _) = Bin(SimulatedCommunity.Pairs([new("a", 3_000_000, 0.5, 0.1)], seed: 6));
        Assert.Equal(0, result.Bins.Count);
        Assert.Contains("barely overlap", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(75, 300, 0.002, 0.97)]
    [InlineData(3000, 6000, 0.04, 0.97)]
    [InlineData(3000, 6000, 0.0005, 0.97)]
    public void UnpairedReadsOfAnyLengthAreBinned(int shortest, int longest, double errors, double minF1)
    {
        var reads = Binned.Singles(
            [.. Three.Select(species => species with { Depth = 15 })],
            7,
            (shortest, longest),
            errors
        );
        var binned = Binned.Of([], reads);
        Assert.InRange(binned.Score.F1, minF1, 1);
        Assert.InRange(binned.Result.ErrorRate / errors, 0.5, 1.5);
    }

    [Fact]
    public void ThePublishedPipelineSeparatesByComposition()
    {
        var pairs = SimulatedCommunity.Pairs(Three, seed: 8);
        using var index = Binned.IndexOf(pairs);
        Assert.All([3, (int?)null], bins =>
            Assert.InRange(
                TruthOf(pairs).Score(KMeansPipeline.Bin(index, new KMeansOptions { Bins = bins }, Run).Bins).F1,
                0.97,
                1
            )
        );
        Assert.Equal(0, KMeansPipeline.Bin(index, new KMeansOptions { MinCount = 1000 }, Run).Bins.Count);
    }

    [Fact]
    public void AHandfulOfAwkwardReadsAllStayUnbinned() => Property.Holds(ReadCase.Any, LeavesAllUnbinned, runs: 40);

    [Fact]
    public void ThePublishedPipelineLabelsEveryAwkwardRead() => Property.Holds(ReadCase.Any, LabelsEveryRead, runs: 40);

    private static void LeavesAllUnbinned(ReadCase sample)
    {
        using var index = sample.Build();
        var bins = GraphBinner.Bin(index, new BinningOptions(), sample.Run).Bins;
        Assert.Equal([sample.Reads.Length], bins.Sizes.ToArray());
    }

    private static void LabelsEveryRead(ReadCase sample)
    {
        using var index = sample.Build();
        var options = new KMeansOptions
        {
            K = sample.K,
            MinSize = 1,
            MinCount = 1,
            FilterK = 3,
        };
        Assert.Equal(sample.Reads.Length, KMeansPipeline.Bin(index, options, sample.Run).Bins.Labels.Length);
    }

    private static Truth TruthOf(List<SimulatedPair> pairs) => new(["a", "b", "c", "d"], Binned.SpeciesOf(pairs));

    private static (BinningResult Result, BinScore Score) Bin(List<SimulatedPair> pairs, BinningOptions? options = null)
    {
        using var index = Binned.IndexOf(pairs);
        var result = GraphBinner.Bin(index, options ?? new BinningOptions(), Run);
        return (result, TruthOf(pairs).Score(result.Bins));
    }
}
