using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;

namespace Bwtbin.Binning.Bins;

/// <summary>First guesses at how some seeds divide: along the axes on which they differ most.</summary>
internal static class DivisionStarts
{
    /// <summary>Each gives the side of every member, whose fits are those under one cluster of them all.</summary>
    public static IEnumerable<bool[]> Of(Observations seen, List<int> members, Fit[] fits, TwoWayLinks links)
    {
        var misfits = links.Smoothed(Array.ConvertAll(fits, fit => fit.Misfit));
        var usual = misfits.Order().ElementAt((int)((1 - Tuning.Bins.Outliers) * (misfits.Length - 1)));
        var middle = members.Average(seed => seen.Depths[seed].LogDepth);
        var sampleAxes = Math.Min(1, seen.OverallFractions.Length - 1);
        return PrincipalAxes(Directions(seen.Composition, seen.Precisions, members), Tuning.Bins.CompositionAxes, links)
            .Concat(PrincipalAxes(Directions(seen.SampleFractions, seen.SampleWeights, members), sampleAxes, links))
            .Append([.. members.Select(seed => seen.Depths[seed].LogDepth - middle)])
            .Append(Array.ConvertAll(misfits, misfit => misfit - usual))
            .Select(positions => Array.ConvertAll(positions, position => position > 0));
    }

    /// <summary>From the centre to each member, at unit length, so that a few islands cannot turn an axis.</summary>
    private static Points Directions(Points all, double[] weights, List<int> members)
    {
        var (points, centre) = (all.Select(members), all.Mean(members, weights));
        for (var i = 0; i < points.Count; i++)
        {
            Points.AddScaled(points[i], centre, -1);
            ToUnitLength(points[i]);
        }

        return points;
    }

    /// <summary>
    /// The places of some points along their first axes, by power iteration. Each place is averaged with those that it
    /// is linked to: what varies from gene to gene then cancels, and what parts two genomes does not.
    /// </summary>
    private static IEnumerable<double[]> PrincipalAxes(Points points, int count, TwoWayLinks links)
    {
        var random = new SplitMix(1);
        var axis = new float[points.Width];
        for (var found = 0; found < count; found++)
        {
            double[] positions = [.. Enumerable.Range(0, points.Count).Select(_ => random.NextDouble() - 0.5)];
            for (var iteration = 0; iteration < Tuning.Bins.PowerIterations; iteration++)
            {
                Array.Clear(axis);
                for (var i = 0; i < points.Count; i++)
                {
                    Points.AddScaled(axis, points[i], (float)positions[i]);
                }

                ToUnitLength(axis);
                positions = links.Smoothed([.. positions.Select((_, i) => (double)Points.Dot(points[i], axis))]);
            }

            yield return positions;
            for (var i = 0; i < points.Count; i++)
            {
                Points.AddScaled(points[i], axis, -Points.Dot(points[i], axis));
            }
        }
    }

    private static void ToUnitLength(Span<float> point) =>
        Points.Scale(point, 1 / MathF.Sqrt(Points.Dot(point, point) + float.Epsilon));
}
