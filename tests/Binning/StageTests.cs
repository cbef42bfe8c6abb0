using System.Text;
using System.Text.RegularExpressions;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Groups;
using Bwtbin.Binning.Simulation;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// The binner's stages one by one. On an easy community, the later ones would make up for a fault in another.
/// </summary>
public sealed partial class StageTests
{
    private static readonly RunContext Run = new();

    [Fact]
    public void SimpleRepeatsAreMaskedAndNothingElse() => Property.Holds(ReadCase.Any, sample =>
        {
            using var owner = new Ownership();
            var pieces = owner.Add(new PackedPieces());
            var texts = sample.Reads.SelectMany(Naive.Pieces).ToList();
            texts.ForEach(text => pieces.Add(Encoding.ASCII.GetBytes(text)));
            var reads = new CleanReads(pieces, new AdapterSet([], []), k: 23, owner, Run);
            foreach (var (piece, text) in texts.Index())
            {
                var starts = EighteenOfOneUnit().Matches(text).Select(match => match.Index).ToList();
                Assert.Equal(
                    text.Select((_, offset) => !starts.Exists(start => offset >= start && offset < start + 18)),
                    text.Select((_, offset) => reads.IsClean(pieces.Starts[piece] + offset, 1))
                );
            }
        });

    [Theory]
    [InlineData(40, 1)]
    [InlineData(400, 2)]
    public void OverlappingReadsJoinUnlessTheirDepthsClearlyDiffer(float otherDepth, int groups)
    {
        using var owner = new Ownership();
        var catalog = new ReadCatalog([150, 150], new bool[2], [], pieceCount: 2);
        var evidence = new ReadEvidence(
            catalog,
            [30, otherDepth],
            new bool[2],
            OverlapsOf([(0, 1, 100)], owner),
            new ReadScale(150, 23)
        );
        Assert.Equal(groups, GroupGrower.Grow(evidence, new PairTrust[2], Run).Count);
    }

    [Fact]
    public void AllMatchesOfTwoLongReadsAddUp() => Property.Holds(Gen.Choose(1, 6).Three().ListOf(), drawn =>
        {
            var matches = drawn
                .Select(match => (First: match.Item1, Second: match.Item1 + match.Item2, Length: 10 * match.Item3))
                .ToList();
            using var owner = new Ownership();
            var summed = new List<(int, int, int)>();
            var cramped = Run with { Memory = new MemoryBudget { Work = 200 } };
            OverlapsOf(matches, owner)
                .Summed(owner, cramped)
                .ForEach((first, second, length) => summed.Add((first, second, length)), Run);
            var expected =
                from match in matches
                group match.Length by (match.First, match.Second) into pair
                orderby pair.Sum() descending, pair.Key
                select (pair.Key.First, pair.Key.Second, pair.Sum());
            Assert.Equal(expected, summed);
        });

    [Theory]
    [InlineData(2, 0)]
    [InlineData(40, 1)]
    public void TrustedNeighboursOutweighWeakEvidenceButNotStrong(double ownLogOdds, int bin)
    {
        var pairs = SimulatedCommunity.Pairs([new("a", 60_000, 0.5, 12)], seed: 1);
        using var index = new ReadCase(
            [.. pairs.SelectMany(pair => new[] { pair.First, pair.Second })],
            K: 1,
            pairs.Count
        ).Build();
        using var owner = new Ownership();
        var (graph, reads) = ReadGraph.Build(index, owner, Run);
        var chains = new ChainGraph(index, graph, reads);
        var island = chains.Links.First(link => link.IsTrusted).First;
        var evidence = Array.ConvertAll(chains.Chains, _ => (Evidence?)Evidence.Certain(0));
        evidence[island] = Evidence.Of([0, ownLogOdds, 0]);
        Assert.Equal(bin, new ChainPlacer(chains, bins: 2, Run).Place(evidence)[island].Bin);
    }

    private static Overlaps OverlapsOf(List<(int First, int Second, int Length)> matches, Ownership owner)
    {
        using var writer = new Overlaps.Writer(Run.Memory);
        matches
            .OrderByDescending(match => match.Length)
            .ToList()
            .ForEach(match => writer.Add(new Pair(match.First, match.Second), match.Length));
        return writer.Finish(owner);
    }

    [GeneratedRegex(@"(?=(.{3})\1{5}|((..)..)\2{3}\3)")]
    private static partial Regex EighteenOfOneUnit();
}
