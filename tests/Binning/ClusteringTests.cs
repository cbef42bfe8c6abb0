using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index.Execution;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class ClusteringTests
{
    [Theory]
    [InlineData(4096)]
    [InlineData(8193)]
    public void PointsKeepTheirOwnValuesAcrossBlocks(int count)
    {
        var points = new Points(count, dimensions: 9);
        var numbers = Enumerable.Range(0, count).ToList();
        numbers.ForEach(point => points[point].Fill(point));
        Assert.Equal(numbers, numbers.Select(point => (int)Assert.Single(points[point].ToArray().Distinct())));
    }

    [Fact]
    public void VectorSumsEqualPlainOnes() => Property.Holds(Gen.Choose(-50, 50).Two().NonEmptyListOf(), pairs =>
        {
            var points = new Points(2, pairs.Count);
            foreach (var (i, (first, second)) in pairs.Index())
            {
                points[0][i] = first;
                points[1][i] = second;
            }

            Assert.Equal(
                pairs.Sum(pair => (pair.Item1 - pair.Item2) * (pair.Item1 - pair.Item2)),
                Points.SquaredDistance(points[0], points[1])
            );
            Assert.Equal(pairs.Sum(pair => pair.Item1 * pair.Item2), Points.Dot(points[0], points[1]));
        });

    [Fact]
    public void KMeansFindsSeparateClouds()
    {
        var points = new Points(300, 3);
        var random = new Random(1);
        for (var point = 0; point < points.Count; point++)
        {
            points[point][point % 3] = 10 + random.NextSingle();
        }

        var weights = Enumerable.Repeat(1.0, points.Count).ToArray();
        var means = KMeans.Best(points, weights, 3, restarts: 3, seed: 1, new RunContext());
        Assert.Equal(3, means.Clusters.Distinct().Count());
        Assert.All(Enumerable.Range(0, points.Count), point =>
            Assert.Equal(means.Clusters[point % 3], means.Clusters[point])
        );
        Assert.InRange(means.Centres[means.Clusters[0]][0], 10.4, 10.6);
        Assert.True(
            means.Silhouette() > KMeans.Best(points, weights, 4, restarts: 3, seed: 1, new RunContext()).Silhouette()
        );
    }

    [Fact]
    public void ScoresFollowTheirDefinitions()
    {
        var score = new Truth(["a", "b"], [0, 0, 0, 0, 0, 1, 1, 1, -1]).Score([1, 1, 1, 2, 0, 2, 2, 3, 1], bins: 3);
        Assert.Equal((6.0 / 7, 5.0 / 8, 7.0 / 8), (score.Precision, score.Sensitivity, score.BinnedShare));
        Assert.Equal(60.0 / 83, score.F1, precision: 12);
        Assert.Equal((4 - (6.0 * 9 / 21)) / (7.5 - (6.0 * 9 / 21)), score.AdjustedRandIndex, precision: 12);
        Assert.Equal([new("a", 5, 1, 0.6, 1), new("b", 3, 2, 2.0 / 3, 2.0 / 3)], score.Species);
    }
}
