using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index.Execution;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>The parts of the score and the moves that raise it, one by one, on three genomes and a rare one.</summary>
public sealed class ModelTests(ModelTests.Sample sample) : IClassFixture<ModelTests.Sample>
{
    private readonly Seeded three = sample.Three;

    private Model Model => three.Model;

    [Fact]
    public void AGenomesSeedsScatterByAboutOneAndAnothersByMore()
    {
        var model = Model.FittedTo([three.SeedsOf(0), three.SeedsOf(1), three.SeedsOf(2)], Seeded.Run);
        var cluster = new ClusterModel(model.Seen, three.SeedsOf(0));
        Assert.InRange(MedianMisfit(0, ownChance: 1), 0.4, 1.2);
        Assert.InRange(MedianMisfit(1, ownChance: 0), 2, 1000);
        Assert.InRange(Math.Exp(cluster.LogDepth), 9, 11);

        double MedianMisfit(int species, double ownChance) =>
            Scatter.Median(three.SeedsOf(species).Select(seed => (cluster.MisfitOf(model.Seen, seed, ownChance), 1.0)));
    }

    [Fact]
    public void ASeedIsPredictedFromTheOthersAlone() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            List<int> members = [.. three.SeedsOf(0, 1).OrderBy(_ => random.Next()).Take(random.Next(2, 20))];
            var leftOut = new ClusterModel(Model.Seen, members).MisfitOf(Model.Seen, members[0], ownChance: 1);
            var plain = new ClusterModel(Model.Seen, members[1..]).MisfitOf(Model.Seen, members[0], ownChance: 0);
            Assert.Equal(1, leftOut / plain, 0.01);
        }, runs: 20);

    [Fact]
    public void DepthIsLikeliestUnderTheTrueOne()
    {
        double[] depths = [2.5, 5, 10, 20, 40];
        var seen = three.SeedsOf(0).ConvertAll(seed => Model.Seen.Depths[seed]);
        Assert.Equal(10, depths.MaxBy(depth => seen.Sum(own => own.LogLikelihood(depth, Math.Log(depth)))));
    }

    [Fact]
    public void TwoGenomesGainByTheirDivisionAndOneDoesNot()
    {
        var division = new Divider(Model, three.SeedsOf(0, 1)).Best(new RunContext())!;
        Assert.InRange(division.Gain, 100, double.MaxValue);
        Assert.Equal([[0], [1]], SpeciesIn([division.One, division.Other]));
        Assert.InRange(new Divider(Model, three.SeedsOf(0)).Best(new RunContext())?.Gain ?? -1, double.MinValue, 0);
    }

    [Fact]
    public void SplittingFindsTheGenomes() =>
        Assert.Equal([[0], [1], [2]], SpeciesIn(new ClusterSearch(Model, Seeded.Run).Split([three.SeedsOf(0, 1, 2)])));

    [Fact]
    public void MergingMendsGenomesThatWereCutUp()
    {
        var parts = Enumerable.Range(0, 3).SelectMany(species => three.SeedsOf(species).Chunk(12));
        var merged = new ClusterSearch(Model, Seeded.Run).Merge([.. parts.Select(part => part.ToList())]);
        Assert.Equal([[0], [1], [2]], SpeciesIn(merged));
    }

    [Fact]
    public void MovingBringsStraysHome()
    {
        var (first, second) = (three.SeedsOf(0), three.SeedsOf(1));
        var moved = new ClusterSearch(Model, Seeded.Run).Move([
            [.. first[5..], .. second[..5]],
            [.. first[..5], .. second[5..]],
        ]);
        Assert.Equal(
            [
                [0],
                [1],
            ],
            SpeciesIn(moved)
        );
    }

    [Fact]
    public void MarkersFavourWholeGenomesOverHalvesAndMixtures()
    {
        var all = MarkerSet
            .BuiltIn[Lineage.Bacteria].Index()
            .Where(share => share.Item > 0)
            .Select(share => share.Index)
            .ToArray();
        var even = Array.FindAll(all, family => MarkerSet.BuiltIn.Families[family].Block % 2 == 0);
        var markers = new MarkerEvidence(three.Seeds, [even, [.. all.Except(even)], all, []], MarkerSet.BuiltIn);
        Assert.InRange(markers.LogOdds([0, 1]) - markers.LogOdds([0]) - markers.LogOdds([1]), 0.5, 1);
        Assert.InRange(markers.LogOdds([0, 1]) + markers.LogOdds([2]) - markers.LogOdds([0, 1, 2]), 2.5, 4);
        Assert.Equal(0, markers.LogOdds([3]));
    }

    [Fact]
    public void AClusterThatLeadsIntoAGenomeAllAlongIsAccessory()
    {
        var (host, other) = (three.SeedsOf(0), three.SeedsOf(1));
        var islands = host.Where((_, i) => i % 8 == 4).ToList();
        var roles = ClusterRoles.Of([[.. host.Except(islands)], other, islands], Model);
        Assert.Equal([[0], [1]], SpeciesIn(roles.Bins));
        Assert.Equal([islands], roles.Accessory);

        var places = new Placer(Model, roles, Seeded.Run).PlaceSeeds();
        Assert.Equal(
            [roles.Bins.FindIndex(bin => bin.Contains(host[0])) + 1],
            host.Select(seed => places[seed].Bin).Distinct()
        );
    }

    [Fact]
    public void TheBackgroundTakesTheRareGenome()
    {
        var genomes = new Genomes([three.SeedsOf(0), three.SeedsOf(1), three.SeedsOf(2)], []);
        var places = new Placer(Model, genomes, Seeded.Run).PlaceAll(staying: []);
        var (bins, confidences, _) = Assignment.Of(
            ((SegmentProfiles)Model.Seeds.Profiles).Graph,
            Model,
            genomes,
            places
        );
        var isRare = Array.ConvertAll(Binned.SpeciesOf(sample.Pairs), species => species == 3);
        var labels = bins.Labels.ToArray();
        Assert.InRange(labels.Where((_, read) => isRare[read]).Average(Math.Sign), 0, 0.02);
        Assert.InRange(labels.Where((_, read) => !isRare[read]).Average(Math.Sign), 0.995, 1);
        Assert.All(
            confidences
                .Where(
                    (_, read) =>
                        three.Seeds.IsRepeat[((SegmentProfiles)three.Seeds.Profiles).Graph.SegmentOfRead[read]]
                        && three.Seeds.IsRepeat[((SegmentProfiles)three.Seeds.Profiles).Graph.SegmentOfRead[read ^ 1]]
                )
                .Append(0),
            one => Assert.InRange(one, 0, 0.7f)
        );
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(40, 2)]
    public void NeighboursOutweighWeakEvidenceButNotStrong(double ownLogOdds, int bin)
    {
        var profiles = three.Seeds.Profiles;
        var island = profiles.Links.First(link => link.Kind == LinkKind.Adjacent).Second;
        var evidence = Array.ConvertAll(
            ((SegmentProfiles)profiles).Graph.Segments,
            _ => (Evidence?)Evidence.Certain(0)
        );
        evidence[island] = Evidence.Of([0, ownLogOdds, 0]);
        var places = new BeliefPropagation(profiles, Model.Couplings.LogOdds, bins: 2, Seeded.Run).Place(evidence, _ =>
            false
        );
        Assert.Equal(bin, places[island].Bin);
    }

    [Fact]
    public void EvidenceKeepsTheChanceOfTheBestBinAmongMany() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            double[] logs = [.. Enumerable.Range(0, random.Next(2, 200)).Select(_ => 12 * random.NextDouble())];
            var beliefs = new Beliefs(logs.Length);
            beliefs.Add(Evidence.OfLogChances(logs));
            beliefs.Close();
            Assert.Equal(Array.IndexOf(logs, logs.Max()), beliefs.Best().Label);
            Assert.Equal(LogSpace.ToChances(logs).Max(), beliefs.Best().Chance, 1e-4);
        });

    [Fact]
    public void TwoWayLinksSumOverEveryChoice() => Property.Holds(Gen.Choose(0, int.MaxValue), seed =>
        {
            var random = new Random(seed);
            double[] own = [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => (8 * random.NextDouble()) - 4)];
            var tree = own.Skip(1)
                .Select((_, i) => (From: random.Next(i + 1), To: i + 1, LogOdds: random.Next(-2, 8)))
                .ToList();
            var weights = Enumerable
                .Range(0, 1 << own.Length)
                .Select(choice =>
                    Math.Exp(
                        own.Where((_, i) => IsFirst(choice, i)).Sum()
                            - tree.Where(link => IsFirst(choice, link.From) != IsFirst(choice, link.To))
                                .Sum(link => link.LogOdds)
                    )
                )
                .ToList();

            var neighbours = own.Select(
                (_, i) =>
                    tree.Where(link => link.From == i).Select(link => new Neighbour(link.To, link.LogOdds)).ToArray()
            );
            var links = new TwoWayLinks([.. Enumerable.Range(0, own.Length)], [.. neighbours]);
            var (messages, chances) = (links.NoMessages(), new double[own.Length]);
            var sums = own.Select(_ => links.Propagate(own, messages, chances)).ToList();
            Assert.Equal(Math.Log(weights.Sum()), sums[^1], 1e-6);
            Assert.Equal(weights.Where((_, choice) => IsFirst(choice, 0)).Sum() / weights.Sum(), chances[0], 1e-6);

            static bool IsFirst(int choice, int seed) => ((choice >> seed) & 1) == 1;
        });

    /// <summary>The species of each cluster's seeds, in order.</summary>
    private List<int[]> SpeciesIn(List<List<int>> clusters) =>
        [
            .. clusters
                .Select(seeds => seeds.Select(three.SpeciesOf).Distinct().Order().ToArray())
                .OrderBy(own => own[0]),
        ];

    public sealed class Sample : IDisposable
    {
        public Sample() => Three = new Seeded(Pairs);

        internal List<SimulatedPair> Pairs { get; } =
            SimulatedCommunity.Pairs(
                [
                    new("a", 390_000, 0.45, 10),
                    new("b", 390_000, 0.47, 10),
                    new("c", 300_000, 0.6, 6),
                    new("rare", 2_000_000, 0.5, 0.3),
                ],
                seed: 41
            );

        internal Seeded Three { get; }

        public void Dispose() => Three.Dispose();
    }
}
