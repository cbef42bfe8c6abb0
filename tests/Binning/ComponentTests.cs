using Bwtbin.Binning.Components;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Tests.Binning;

public sealed class ComponentTests
{
    [Fact]
    public void EverySchemeGivesTheExactComponents() => Property.Holds(ReadCase.Any, AssertComponents, runs: 150);

    [Fact]
    public void ThreadsThatShareTheWorkGiveTheExactComponents() =>
        AssertComponents(ReadCase.Large(6) with { K = 25, Threads = 4 });

    [Fact]
    public void EachSchemeMarksFewerKmersThanTheLast()
    {
        var sample = ReadCase.Large(7);
        using var index = sample.Build();
        var every = Marks(MarkingScheme.EveryKmer);
        var rightMaximal = Marks(MarkingScheme.RightMaximal);
        var submaximal = Marks(MarkingScheme.Submaximal);
        Assert.True(every > rightMaximal && rightMaximal > submaximal, $"{every}, {rightMaximal}, {submaximal}");

        long? Marks(MarkingScheme scheme)
        {
            ReadComponents.Find(index, new ComponentOptions(sample.K) { Marking = scheme }, sample.Run, out var marks);
            return marks;
        }
    }

    [Fact]
    public void CappedComponentsFollowTheStatedOrder() => Property.Holds(ReadCase.Any, sample =>
        {
            var cap = 2 + (sample.K % 7);
            var joinMates = sample.K % 2 == 0;
            var strands = sample.Pairs % 2 == 0 ? Strands.Both : Strands.Forward;
            using var index = sample.Build();
            var options = new ComponentOptions(sample.K)
            {
                MaxSize = cap,
                JoinMates = joinMates,
                StrandSpecific = strands == Strands.Forward,
            };
            var labels = ReadComponents.Find(index, options, sample.Run).Labels.ToArray();
            var sizes = labels.CountBy(label => label).ToDictionary();
            var exact = Naive.Components(sample, options.StrandSpecific, joinMates);

            Assert.All(sizes.Values, size => Assert.InRange(size, 1, cap));
            Assert.Equal(sizes.Count, labels.Zip(exact).Distinct().Count());
            var sharing = sample.Reads.SelectMany(
                (letters, read) =>
                    Naive
                        .Kmers(letters, sample.K)
                        .Select(kmer =>
                            (Key: options.StrandSpecific ? kmer : Naive.Canonical(kmer), Label: labels[read])
                        )
            );
            Assert.All(sharing.Distinct().GroupBy(kmer => kmer.Key, kmer => sizes[kmer.Label]), kmer =>
                Assert.True(kmer.Count() == 1 || kmer.Order().Take(2).Sum() > cap)
            );

            var inPasses = new CappedComponents(index, (first, second) => first + second <= cap, _ => true);
            Assert.Equal(
                labels,
                inPasses
                    .Find(sample.K, strands, joinMates, (sample with { Threads = 1, Work = 500 }).Run)
                    .Labels.ToArray()
            );
            Assert.Equal(
                exact,
                ReadComponents.Find(index, options with { MaxSize = sample.Reads.Length }, sample.Run).Labels.ToArray()
            );
        });

    [Fact]
    public void TheRarerKmerMergesFirst()
    {
        var sample = new ReadCase(["AAAAC", "AAAACNGGGTG", "AAAAC", "GGGTG"], K: 5);
        using var index = sample.Build();
        Assert.Equal(
            [1, 2, 1, 2],
            ReadComponents.Find(index, new ComponentOptions(5) { MaxSize = 2 }, sample.Run).Labels.ToArray()
        );
    }

    [Fact]
    public void TheForestGivesEveryK() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            var joinMates = sample.K % 2 == 0;
            var forest = OverlapForest.Build(index, floor: sample.K, sample.Run);
            int[] ks = [.. new[] { 1, sample.K, sample.K + 1, sample.K + 9, 100 }.Distinct()];
            var expected = ks.Select(k => (K: k, Labels: Naive.Components(sample with { K = k }, joinMates: joinMates)))
                .ToArray();
            Assert.All(expected.Where(exact => exact.K >= sample.K), exact =>
                Assert.Equal(exact.Labels, forest.Components(exact.K, joinMates).Labels.ToArray())
            );
            Assert.Equal(
                expected.Select(exact => RowOf(exact.K, exact.Labels)),
                Sweep.Run(index, forest, ks, joinMates, truth: null, sample.Run)
            );
        });

    [Fact]
    public void SweepRowsCountLargeComponents()
    {
        var sample = ReadCase.Large(8);
        using var index = sample.Build();
        int[] ks = [9, 13, 21, 40];
        var rows = Sweep.Run(
            index,
            OverlapForest.Build(index, sample.Run),
            ks,
            joinMates: false,
            truth: null,
            sample.Run
        );
        Assert.Equal(ks.Select(k => RowOf(k, Naive.Components(sample with { K = k }))), rows);
        Assert.Contains(rows, row => row.ShareInLarge > 0);
    }

    private static SweepRow RowOf(int k, int[] labels)
    {
        var sizes = labels.CountBy(label => label).Select(component => component.Value).ToArray();
        var n50 = sizes.Where(size => 2 * sizes.Where(other => other >= size).Sum() >= labels.Length).Max();
        return new SweepRow(
            k,
            sizes.Length,
            sizes.Max(),
            sizes.Count(size => size == 1),
            n50,
            (double)sizes.Where(size => size >= 200).Sum() / labels.Length,
            null
        );
    }

    private static void AssertComponents(ReadCase sample)
    {
        using var index = sample.Build();
        foreach (var (strandSpecific, joinMates) in new[] { (false, false), (true, false), (false, true) })
        {
            var expected = Naive.Components(sample, strandSpecific, joinMates);
            Assert.All(Enum.GetValues<MarkingScheme>(), scheme => Assert.Equal(
                    expected,
                    ReadComponents
                        .Find(
                            index,
                            new ComponentOptions(sample.K)
                            {
                                Marking = scheme,
                                StrandSpecific = strandSpecific,
                                JoinMates = joinMates,
                            },
                            sample.Run
                        )
                        .Labels.ToArray()
                ));
        }
    }
}
