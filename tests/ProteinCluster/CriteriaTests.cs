using Bwtbin.ProteinCluster;
using static Bwtbin.Tests.ProteinCluster.Clustered;

namespace Bwtbin.Tests.ProteinCluster;

/// <summary>Which pairs pass, and how those make clusters.</summary>
public sealed class CriteriaTests
{
    private static readonly string Protein = new Families(1).Random(300);
    private static readonly LinclustOptions Linclust = new();

    public static TheoryData<ClusterOptions> Algorithms => [Linclust, new ClusterizeOptions()];

    [Theory]
    [InlineData(false, 150)]
    [InlineData(true, 600)]
    [InlineData(true, 9000)]
    public void ACopyJoinsThoughItHoldsARepeat(bool isNucleotide, int unit)
    {
        var random = new Families(unit, isNucleotide);
        var founders = Enumerable
            .Range(0, 20)
            .Select(_ => random.Random(unit))
            .Select(domain => domain + random.Random(unit / 5) + domain);
        string[] sequences =
        [
            .. founders.SelectMany(founder => new[] { founder, random.Mutate(founder, 0.03, indels: 1) }),
        ];
        Assert.Equal(Enumerable.Range(0, 40).Chunk(2), Groups(Linclust, sequences));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AtFullIdentityTheEndsMustMatch(ClusterOptions options) =>
        Assert.Equal(
            3,
            Groups(
                options with
                {
                    MinIdentities = [1],
                },
                $"D{Protein}DD",
                $"W{Protein}DD",
                $"D{Protein}WW",
                $"D{Protein}D"
            ).Length
        );

    [Fact]
    public void ForClusterizeOnlyCompatibleCodesMatch()
    {
        var gene = new Families(2, isNucleotide: true).Random(1000);
        var options = new ClusterizeOptions { MinIdentities = [0.97] };
        Assert.Equal(
            1,
            Cluster(options, [gene, Masked(letter => letter is 'A' or 'G' ? 'R' : 'N')])[0]
                .Clusters.Single()[1]
                .Identity
        );
        Assert.Equal(2, Groups(options, gene, Masked(letter => letter is 'A' or 'G' ? 'Y' : 'R')).Length);

        string Masked(Func<char, char> code) =>
            string.Concat(gene.Select((letter, i) => i % 100 < 15 ? code(letter) : letter));
    }

    [Theory]
    [InlineData(IdentityMode.Alignment, 0, 280.0 / 300)]
    [InlineData(IdentityMode.Shorter, 300, 1)]
    [InlineData(IdentityMode.Longer, 0, 280.0 / 320)]
    [InlineData(IdentityMode.Alignment, 301, 0)]
    public void IdentityAndLengthAreMeasuredAsAsked(IdentityMode mode, int minLength, double identity)
    {
        var options = Linclust with { IdentityMode = mode, MinAlignmentLength = minLength, MinIdentities = [0.85] };
        var first = Cluster(options, [Protein + new string('W', 20), Protein.Remove(140, 20)])[0].Clusters[0];
        Assert.Equal(identity, first.ElementAtOrDefault(1).Identity, precision: 5);
    }

    [Theory]
    [InlineData(ClusterMode.GreedyByLength, "0 1|2 3|4")]
    [InlineData(ClusterMode.SetCover, "1 0 2|3 4")]
    [InlineData(ClusterMode.ConnectedComponents, "1 0 2 3 4")]
    public void AChainOfFiveIsClusteredAsItsModeSays(ClusterMode mode, string expected)
    {
        // Each differs from the one before in 7% of its residues, and is shorter.
        string[] chain =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(link =>
                    string.Concat(
                        Protein[..^link]
                            .Select(
                                (letter, i) =>
                                    i is > 60 and < 280 && i % 10 < link ? (letter == 'W' ? 'P' : 'W') : letter
                            )
                    )
                ),
        ];
        var clusters = Cluster(Linclust with { Mode = mode, KmersPerSequence = 60 }, chain)[0].Clusters;
        Assert.Equal(
            expected,
            string.Join('|', clusters.Select(cluster => string.Join(' ', cluster.Select(member => member.Record))))
        );
    }

    [Fact]
    public void CirclesJoinWhereverTheyWereCut()
    {
        var random = new Families(3, isNucleotide: true);
        var plasmid = random.Random(5000);
        string[] cuts =
        [
            plasmid,
            random.Mutate(plasmid[2000..] + plasmid[..2000], 0.02, indels: 3),
            Naive.ReverseComplement(plasmid[3700..] + plasmid[..3700]),
        ];
        Assert.Equal((3, 1), (Groups(Linclust, cuts).Length, Groups(Linclust with { IsCircular = true }, cuts).Length));
    }

    [Fact]
    public void MoreKmersForEachResidueFindMorePairs()
    {
        var sequences = new Families(4).Mixed(families: 100, size: 2, rate: 0.15);
        var sparse = Linclust with
        {
            MinIdentities = [0.7],
            KmersPerSequence = 1,
            AsPublished = true,
            KmersPerAminoAcid = 0,
        };
        Assert.InRange(Groups(sparse, sequences).Length, 130, 200);
        Assert.InRange(Groups(sparse with { KmersPerAminoAcid = 0.5 }, sequences).Length, 100, 105);
    }
}
