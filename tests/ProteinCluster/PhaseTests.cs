using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Clusterize;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Linclust;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Tests.ProteinCluster;

/// <summary>
/// Steps whose faults cost sensitivity or time, and so would hardly show in the clusters of a small set.
/// </summary>
public sealed class PhaseTests : IDisposable
{
    private static readonly RunContext Run = new();

    private readonly DisposalScope scope = new();

    public void Dispose() => scope.Dispose();

    [Fact]
    public void TheDiagonalFilterDropsMatchesButHardlyAnyThatWouldPass()
    {
        var options = new LinclustOptions { MinIdentities = [0.8] };
        var level = LevelOf(new Families(1).Mixed(families: 100, size: 40, rate: 0.3), options);
        var linclust = new LinclustRun(level, options, scope.Add(new LinclustState(level.Database.Count, Run)), Run);
        using var found = linclust.Match(Part.Whole, KmerMatch.Combine);
        var admitted = linclust.Admit(found, Part.Whole).ToHashSet();
        var passing = found
            .Items.Each()
            .Where(match => linclust.Verifiers[0].Test(match.Member, match.Centre, match.Diagonal) is not null)
            .ToList();
        Assert.InRange(admitted.Count, passing.Count, found.Items.Length - 1);
        Assert.InRange(passing.Count(admitted.Contains), 0.99 * passing.Count, passing.Count);
    }

    [Fact]
    public void AStoredResultAnswersOnlyForItsOwnPairStrandAndDiagonal()
    {
        var match = KmerMatch.Of(7, 2, new Diagonal(5, IsReversed: true));
        var found = new Membership(2, 0.9f, new Diagonal(8, IsReversed: true));
        var outcome = AlignmentResult.Of(match, found);
        Assert.True(outcome.IsOn(match with { Count = 3 }));
        Assert.Equal((found, null), (outcome.MembershipOf(match), AlignmentResult.Of(match, null).MembershipOf(match)));
        KmerMatch[] others =
        [
            match with
            {
                Offset = 6,
            },
            KmerMatch.Of(7, 2, new Diagonal(5, IsReversed: false)),
            KmerMatch.Of(7, 3, match.Diagonal),
        ];
        Assert.DoesNotContain(others, outcome.IsOn);
    }

    [Fact]
    public void RelatednessSortingBringsFamiliesTogether()
    {
        var random = new Families(2);
        var sequences = "ACDEFG".SelectMany(name =>
            Enumerable.Repeat(random.Random(150), 50).Select(founder => name + random.Mutate(founder, 0.1))
        );
        var options = new ClusterizeOptions { MaxCandidates = 10 };
        var level = LevelOf(sequences, options);
        var sketches = new Sketches(
            level,
            KmerCoder.Contiguous(AminoAcidAlphabets.Full, 4, isCanonical: false),
            scope,
            Run
        );
        var order = new RelatednessSort(level, options, sketches, Run).Sort(level.Sequences);

        // In a random order, one neighbour in six would be of the same family.
        var families = Array.ConvertAll(order, sequence => level.Database[sequence][0]);
        Assert.InRange(
            families.Zip(families.Skip(1)).Count(next => next.First == next.Second),
            0.8 * order.Length,
            order.Length
        );
    }

    private Level LevelOf(IEnumerable<string> sequences, ClusterOptions options) =>
        new(
            new Database(
                scope.Add(Families.SetOf(sequences)),
                new LinclustOptions { Type = SequenceType.Protein },
                scope,
                Run
            ),
            options
        );
}
