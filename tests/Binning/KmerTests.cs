using Bwtbin.Binning;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Published;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Binning;

public sealed class KmerTests
{
    [Fact]
    public void FilterKeepsReadsWithAFrequentKmer() =>
        Property.Holds(ReadCase.Any, sample => AssertFilter(sample, [1, 2, 3, 4, 71]));

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(15)]
    public void CountsHoldForIntervalsLongerThanABlock(int k)
    {
        var sample = ReadCase.Large(5, reads: 1500) with { K = k };
        AssertFilter(
            sample,
            [
                .. Naive
                    .Counts(sample.Reads, k)
                    .Values.Distinct()
                    .OrderDescending()
                    .Take(3)
                    .SelectMany(count => new[] { count, count + 1 }),
            ]
        );
        AssertSpectrum(sample);
    }

    [Fact]
    public void SpectrumIsTheHistogramOfCounts() => Property.Holds(ReadCase.Any, AssertSpectrum);

    [Fact]
    public void EstimateSeesTheShareOfRepeatedKmers() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            var strands = sample
                .Reads.SelectMany(Naive.Pieces)
                .SelectMany(piece => new[] { piece, Naive.ReverseComplement(piece) })
                .ToArray();
            var expected = Enumerable.Range(sample.K, 6).Select(k => new KmerLengthEstimate(k, FractionAt(k))).ToList();
            Assert.All(KmerLengthEstimate.ForEachK(index, sample.K, sample.K + 5, sample.Run), estimate =>
                Assert.Contains(estimate, expected)
            );
            Assert.Equal(
                expected.Exists(estimate => estimate.RepeatedShare > 0.5)
                    ? expected.FindLast(estimate => estimate.RepeatedShare > 0.5)
                    : expected.MaxBy(estimate => estimate.RepeatedShare),
                KmerLengthEstimate.Of(index, sample.K, sample.K + 5, sample.Run)
            );

            double FractionAt(int k) =>
                strands
                    .SelectMany(text => Naive.Kmers(text, k))
                    .CountBy(kmer => kmer)
                    .Select(kmer => kmer.Value > 1 ? 1.0 : 0)
                    .DefaultIfEmpty()
                    .Average();
        });

    [Fact]
    public void RepeatsAreMaximalOnBothSides() =>
        Property.Holds(
            ReadCase.Any,
            sample =>
            {
                using var index = sample.Build();
                var expected =
                    from repeat in Naive.Repeats(Naive.Rows(sample.Reads))
                    where repeat.Text.Length >= sample.K && repeat.Text == Naive.Canonical(repeat.Text)
                    where
                        Naive.Differ(repeat.Rows.Select(row => row.Before))
                        && Naive.Differ(repeat.Rows.Select(row => Naive.After(row, repeat.Text)))
                    select new MaximalRepeat(repeat.Text, Naive.Counts(sample.Reads, repeat.Text.Length)[repeat.Text]);
                Assert.Equal(
                    expected
                        .Where(repeat => repeat.Count > 1)
                        .OrderBy(repeat => repeat.Sequence, StringComparer.Ordinal),
                    MaximalRepeats.Find(index, sample.K, sample.Run)
                );
            },
            runs: 50
        );

    [Fact]
    public void CompositionCountsHmersInDistinctRepeatedEmers() => Property.Holds(ReadCase.Any, sample =>
        {
            var h = Math.Min(sample.K, 1 + (sample.K % 4));
            var e = sample.K + (sample.Pairs % 3);
            using var index = sample.Build();
            var labels = Naive.Components(sample);
            using var pieces = ReadRecovery.AllPieces(index, sample.Run);
            var vectors = RepeatComposition.Of(
                index,
                pieces,
                Partition.ByFirstRead(labels.Length, labels.Length + 1, read => labels[read]),
                h,
                e,
                sample.Run
            );
            var numbers = new CanonicalKmers(h);
            foreach (var component in sample.Reads.Index().GroupBy(read => labels[read.Index], read => read.Item))
            {
                var expected = new float[numbers.Count];
                foreach (
                    var hmer in Naive
                        .Counts(component, e)
                        .Where(emer => emer.Value > 1)
                        .SelectMany(emer => Naive.Kmers(emer.Key, h))
                )
                {
                    expected[
                        numbers.NumberOf(
                            Naive
                                .Canonical(hmer)
                                .Reverse()
                                .Aggregate(0UL, (codes, letter) =>
                                    (4 * codes) + (ulong)"ACGT".IndexOf(letter, StringComparison.Ordinal)
                                )
                        )
                    ]++;
                }

                Assert.Equal(expected, vectors[component.Key - 1][..numbers.Count].ToArray());
            }
        });

    [Theory]
    [InlineData(4, 136)]
    [InlineData(5, 512)]
    public void AKmerAndItsReverseComplementShareANumber(int length, int count) =>
        Assert.Equal(count, new CanonicalKmers(length).Count);

    private static void AssertFilter(ReadCase sample, int[] thresholds)
    {
        using var index = sample.Build();
        var filter = LowFrequencyFilter.Measure(index, sample.K, sample.Run);
        Assert.All(thresholds, count =>
            Assert.Equal(
                Naive.Filter(sample.Reads, sample.K, count),
                sample.Reads.Select((_, read) => filter.Keeps(read, count))
            )
        );
    }

    private static void AssertSpectrum(ReadCase sample)
    {
        using var index = sample.Build();
        var expected = Naive
            .Counts(sample.Reads, sample.K)
            .Values.CountBy(count => count)
            .OrderBy(bar => bar.Key)
            .Select(bar => new SpectrumBar(bar.Key, bar.Value));
        Assert.Equal(expected, KmerSpectrum.Of(index, sample.K, sample.Run));
    }
}
