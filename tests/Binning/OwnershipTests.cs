using Bwtbin.Binning.Bins;

namespace Bwtbin.Tests.Binning;

public sealed class OwnershipTests
{
    private const double RuledOut = -100;

    /// <summary>All sequences have one composition, so only depth can tell the host of a piece without links.</summary>
    [Fact]
    public void WhereLinkedIslandsLieAtTheirHostsDepthSoDoTheOthers()
    {
        var random = new Families(seed: 5, isNucleotide: true);
        using var sample = new Seeded(
            Seeded.PairsOf(
                (random.Random(150_000), 12, false),
                (random.Random(150_000), 30, false),
                (random.Random(5000), 12, false),
                (random.Random(5000), 30, false)
            )
        );
        List<int> islands = [.. sample.SeedsOf(0, 1).Where(seed => seed % 3 == 0), .. sample.SeedsOf(2, 3)];
        var genomes = new Genomes(
            [[.. sample.SeedsOf(0).Except(islands)], [.. sample.SeedsOf(1).Except(islands)]],
            [islands]
        );
        var weigher = new Weigher(sample.Model, [.. genomes.Bins, islands]);
        var ownership = new Ownership(genomes, sample.Model, weigher, Seeded.Run);
        Assert.All([0, 1], host =>
        {
            var byBin = ownership.ByBin([RuledOut, RuledOut, 0, RuledOut], weigher.OfSeed(sample.SeedsOf(2 + host)[0]));
            Assert.InRange(byBin[host] - byBin[1 - host], 1, double.MaxValue);
        });
    }
}
