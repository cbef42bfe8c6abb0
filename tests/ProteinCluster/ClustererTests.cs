using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Clusterize;
using static Bwtbin.Tests.ProteinCluster.Clustered;

namespace Bwtbin.Tests.ProteinCluster;

/// <summary>The faults that users of other clusterers report, for both algorithms.</summary>
public sealed class ClustererTests
{
    public static TheoryData<ClusterOptions> Algorithms => [new LinclustOptions(), new ClusterizeOptions()];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void IdenticalSequencesShareAClusterHoweverShort(ClusterOptions options) =>
        Assert.Equal(
            [
                [0, 2, 4],
                [1, 5],
                [3, 6],
            ],
            Groups(options, "MKW", "", "mkw*", "PE", "M-K.W", "*", "PE")
        );

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AGeneJoinsItsReverseComplement(ClusterOptions options)
    {
        var genes = new Families(1, isNucleotide: true);
        var gene = genes.Random(600);
        var variants = Enumerable
            .Range(0, 6)
            .Select(_ =>
                Naive.ReverseComplement(genes.Random(1) + genes.Mutate(gene[9..^9], 0.02, indels: 1) + genes.Random(1))
            );
        var clusters = Cluster(
            options,
            [gene, "AACGTAACGGTA", Naive.ReverseComplement(gene), "UACCGUUACGUU", .. variants]
        )[0].Clusters;
        Assert.Equal(
            [
                [0, 2, 4, 5, 6, 7, 8, 9],
                [1, 3],
            ],
            clusters.Select(cluster => cluster.Select(member => member.Record).Order().ToArray())
        );
        Assert.All(clusters[0], member => Assert.Equal(member.Record != 0, member.IsReversed));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void LongSequencesThatDifferByOneIndelJoin(ClusterOptions options)
    {
        foreach (
            var (isNucleotide, length, indel) in new[]
            {
                (false, 70_000, 1),
                (false, 70_000, 300),
                (false, 3000, 150),
                (true, 40_000, 900),
            }
        )
        {
            var whole = new Families(length, isNucleotide).Random(length);
            Assert.Equal(
                [
                    [0, 1],
                ],
                Groups(options, whole, whole.Remove(length / 3, indel))
            );
        }
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AnExactFragmentIsAbsorbed(ClusterOptions options)
    {
        var whole = new Families(2).Random(5000);
        string[] sequences = [whole, whole[..7], whole[2000..2030], whole[^100..], whole[1..], whole[900..1500]];
        Assert.Single(
            Groups(options with { CoverageMode = CoverageMode.Member, Coverage = 1, MinIdentities = [1] }, sequences)
        );
        Assert.Equal(
            5,
            Groups(options with { CoverageMode = CoverageMode.Representative, Coverage = 0.8 }, sequences).Length
        );
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void CoverageIsAskedOfTheSequencesThatTheModeNames(ClusterOptions options)
    {
        var whole = new Families(10).Random(200);
        int[] lengths = [160, 159];
        var clusters = Enum.GetValues<CoverageMode>()
            .Select(mode =>
                lengths.Select(length =>
                    Groups(options with { CoverageMode = mode, Coverage = 0.8 }, whole, whole[..length]).Length
                )
            );
        Assert.Equal(
            [
                [1, 2],
                [1, 1],
                [1, 2],
                [1, 2],
                [2, 2],
                [1, 2],
            ],
            clusters
        );
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AmbiguousLettersAndHomopolymersClusterWithTheirLike(ClusterOptions options)
    {
        var protein = new Families(3).Random(200);
        string[] sequences =
        [
            protein,
            protein[..100] + "XBZJUO*" + protein[107..],
            new('Q', 100),
            new('Q', 99),
            new('X', 50),
            new('X', 50),
            new('W', 100),
        ];
        Assert.Equal(
            [
                [0, 1],
                [2, 3],
                [4, 5],
                [6],
            ],
            Groups(options, sequences)
        );
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void OrderAndThreadsChangeNothing(ClusterOptions options)
    {
        var sequences = new Families(4).Mixed(families: 8, size: 90, rate: 0.3);
        options = options is ClusterizeOptions small
            ? small with
            {
                MaxCandidates = 20,
                MinIdentities = [0.8],
            }
            : options with
            {
                MinIdentities = [0.8],
            };
        var shuffled = sequences.Reverse().ToArray();
        Assert.Equal(Spelled(sequences, threads: 1), Spelled(shuffled, threads: 4));

        IEnumerable<IEnumerable<string>> Spelled(string[] input, int threads) =>
            Cluster(options, input, threads)[0]
                .Clusters.Select(cluster => cluster.Select(member => input[member.Record]));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void EveryLevelOfACascadeMeetsItsThresholdsAndNests(ClusterOptions options)
    {
        var sequences = new Families(5).Mixed(families: 10, size: 25, rate: 0.4);
        var levels = Cluster(options with { MinIdentities = [0.9, 0.75, 0.6] }, sequences);
        Assert.True(
            levels[0].Clusters.Count > levels[1].Clusters.Count && levels[1].Clusters.Count > levels[2].Clusters.Count
        );
        Assert.All(levels, level =>
            Assert.All(level.Clusters, cluster =>
                Assert.All(cluster, member =>
                    Assert.True(
                        Identity(options, sequences[member.Record], sequences[cluster[0].Record], level.MinIdentity)
                            >= level.MinIdentity
                    )
                )
            )
        );
        Assert.All(levels[0].Clusters, cluster =>
            Assert.Single(levels[2].Clusters, larger =>
                larger.Select(member => member.Record).Intersect(cluster.Select(member => member.Record)).Any()
            )
        );
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void RepresentativesAreNotRedundant(ClusterOptions options)
    {
        var sequences = new Families(6).Mixed(families: 12, size: 12, rate: 0.25);
        var representatives = Cluster(options with { MinIdentities = [0.8] }, sequences)[0]
            .Clusters.Select(cluster => sequences[cluster[0].Record])
            .ToArray();
        Assert.InRange(representatives.Length, 13, 2 * sequences.Length / 3);
        Assert.All(representatives.Index(), one =>
            Assert.All(representatives[..one.Index], other =>
                Assert.True(Identity(new LinclustOptions(), one.Item, other, 0.8) < 0.83)
            )
        );
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void ChunksOfTheTableAndListsOnDiskChangeNothing(ClusterOptions options)
    {
        using var set = Families.SetOf(new Families(9).Mixed(families: 60, size: 20, rate: 0.3));
        options = options with { MinIdentities = [0.8] };
        var cramped = new RunContext { Memory = new MemoryBudget { Work = 100_000 } };
        Assert.Equal(
            SequenceClusterer.Cluster(set, options, new RunContext())[0].Clusters,
            SequenceClusterer.Cluster(set, options, cramped)[0].Clusters
        );
    }

    [Fact]
    public void TheAmountThatARefusalNamesIsEnough()
    {
        var refusal = Assert.ThrowsAny<Bwtbin.Index.InvalidInputException>(() =>
            Groups(new LinclustOptions { MaxMemory = 1 }, "MKW", "MKW")
        );
        var mebibytes = long.Parse(refusal.Message.Split(' ').First(word => word.EndsWith('M'))[..^1], null);
        Assert.Single(Groups(new LinclustOptions { MaxMemory = mebibytes << 20 }, "MKW", "MKW"));
    }

    [Fact]
    public void AMemberBetweenTwoClustersRepresentsBoth()
    {
        var middle = new Families(7).Random(200);
        string[] sequences = [Changed(3) + "AAA", middle, Changed(9) + "AA"];
        Assert.Equal(
            [1, 0, 2],
            Cluster(new LinclustOptions(), sequences)[0].Clusters.Single().Select(member => member.Record)
        );
        Assert.Equal(2, Groups(new LinclustOptions { AsPublished = true }, sequences).Length);

        string Changed(int first) =>
            string.Concat(
                middle.Select((letter, i) => i % 12 == first && i > 20 ? (letter == 'W' ? 'P' : 'W') : letter)
            );
    }

    [Fact]
    public void AWeakOrBiasedAlignmentFailsTheEvalue()
    {
        string[] lowComplexity =
        [
            string.Concat(Enumerable.Repeat("QQQQQQQQQQQQQQQN", 4)),
            string.Concat(Enumerable.Repeat("QQQQQQQQQQQQQQQE", 4)),
        ];
        Assert.Equal(2, Groups(new LinclustOptions(), lowComplexity).Length);
        Assert.Single(Groups(new LinclustOptions { MaxEvalue = 1e9 }, lowComplexity));
    }

    [Theory]
    [InlineData(SimilarityDefinition.Overlap, GapTreatment.Event, 190.0 / 191)]
    [InlineData(SimilarityDefinition.Overlap, GapTreatment.Mismatch, 190.0 / 200)]
    [InlineData(SimilarityDefinition.Overlap, GapTreatment.Ignore, 1)]
    [InlineData(SimilarityDefinition.Shortest, GapTreatment.Ignore, 190.0 / 210)]
    [InlineData(SimilarityDefinition.Longest, GapTreatment.Ignore, 190.0 / 240)]
    public void ClusterizeHasItsOwnMeasures(SimilarityDefinition similarity, GapTreatment gaps, double identity)
    {
        var random = new Families(8);
        var shared = random.Random(200);
        var options = new ClusterizeOptions
        {
            Similarity = similarity,
            Gaps = gaps,
            MinIdentities = [0.7],
        };
        Assert.Equal(
            identity,
            Cluster(options, [random.Random(50) + shared, shared.Remove(100, 10) + random.Random(20)])[0]
                .Clusters.Single()[1]
                .Identity,
            precision: 5
        );
    }

    [Fact]
    public void ClusterizesPartsFollowThePaper()
    {
        Assert.Equal((4, 9), (ClusterizeRun.MatchLength(1000, 20), ClusterizeRun.MatchLength(1500, 4)));
        Assert.Equal(7, RareKmers.LengthFor(1_000_000, 50, 20_000, 10));
        Assert.Equal(6, Partitions.MinSignificant([0, 2000, 200, 20, 2, 3, 0, 0, 5, 1]));
        Assert.Equal(
            [-5, 0, 5],
            RelatednessSort.FirstComponent([0, 3, 6], [4, 0, -4]).Select(value => Math.Round(value, 9))
        );
        Assert.InRange(
            LogisticModel.Cutoff([.. Enumerable.Range(0, 1000).Select(i => (i / 1000.0, i + (i % 2 * 100) > 550))]),
            0.3,
            0.45
        );
    }

    /// <summary>
    /// By the alignment that the docs define, or 0 if that covers too little: Linclust's is the plain local one, and
    /// Clusterize's runs through anchors.
    /// </summary>
    private static double Identity(ClusterOptions options, string member, string representative, double threshold)
    {
        var (query, target) = (PlainAligner.Codes(member), PlainAligner.Codes(representative));
        if (options is LinclustOptions)
        {
            var path = PlainAligner.Align(Scoring.Blosum62, query, target, FreeEnds.Local, threshold);
            var isCovered =
                path.QuerySpan >= options.Coverage * query.Length
                && path.TargetSpan >= options.Coverage * target.Length;
            return isCovered ? path.Identity : 0;
        }

        var anchors = new AnchorFinder(Scoring.Pfasum50.Residues, ClusterizeRun.MatchLength(200, letters: 20));
        anchors.Use(query);
        var overlap = new Aligner(Scoring.Pfasum50) { Query = query }.Through(anchors.Find(target), target);
        return overlap.QuerySpan < options.Coverage * query.Length
            ? 0
            : (double)overlap.Columns.Matches / (overlap.Columns.Pairs + overlap.Columns.Gaps);
    }
}
