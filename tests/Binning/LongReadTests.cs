using System.Text;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index;

namespace Bwtbin.Tests.Binning;

public sealed class LongReadTests
{
    private static readonly SimulatedSpecies[] Two = [new("a", 450_000, 0.4, 5), new("b", 450_000, 0.52, 6)];

    [Fact]
    public void LongAndShortReadsAreBinnedTogether()
    {
        var pairs = SimulatedCommunity.Pairs(Two, seed: 31, traits: LibraryTraits.Real);
        var binned = Binned.Of(pairs, Binned.Singles(Two, seed: 31, (1000, 9000), errors: 0.05));
        var ofLong = binned with
        {
            Species = [.. binned.Species.Select((species, read) => read < 2 * pairs.Count ? -1 : species)],
        };
        Assert.Equal(2, binned.Result.Bins.Count);
        Assert.InRange(binned.Score.F1, 0.98, 1);
        Assert.InRange(ofLong.Score.F1, 0.98, 1);
    }

    [Fact]
    public void NoisyReadsGiveTheDepthOfBasesAndTheTrueSize()
    {
        var reads = Binned.Singles([new("phage", 50_000, 0.5, 30)], seed: 32, (2000, 9000), errors: 0.14);
        var bin = Assert.Single(Binned.Of([], reads).Result.Summaries);
        Assert.InRange(bin.Reads, 0.95 * reads.Count, reads.Count);
        Assert.InRange(bin.GenomeSize, 42_000, 60_000);
        Assert.InRange(bin.Depth, 24, 36);
    }

    [Fact]
    public void AnAssemblyIsRefused()
    {
        var contigs =
            from strain in SimulatedCommunity.Strains(Two, seed: 33)
            from contig in strain.Genome.Chunk(6000)
            select (strain.Species, Encoding.ASCII.GetString(contig));
        var refusal = Assert.Throws<InvalidInputException>(() => Binned.Of([], [.. contigs]));
        Assert.Contains("look like an assembly", refusal.Message, StringComparison.Ordinal);
    }
}
