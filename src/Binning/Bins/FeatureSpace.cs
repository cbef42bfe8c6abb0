using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Execution;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Anchors as points: composition, then abundance, scaled so that the scatter within one genome is 1 in every
/// direction. That scatter is measured between linked anchors, and once there are bins, around their centres too.
/// </summary>
internal sealed class FeatureSpace
{
    // The root of a Poisson share has this variance for each word counted.
    private const double SamplingVariance = 0.25;

    // Abundance has a few axes among many of composition, and islands do not disturb it.
    private const double AbundanceWeight = 1.5;
    private const int MostDifferences = 20_000;

    private readonly Anchors anchors;
    private readonly Points products;
    private int differences;

    public FeatureSpace(Anchors anchors, IEnumerable<List<int>> bins, RunContext run)
    {
        this.anchors = anchors;
        var roots = anchors.Roots;
        var weights = anchors.Weights;
        products = new Points(roots.Dimensions, roots.Dimensions);
        var stride = (anchors.Count / MostDifferences) + 1;
        foreach (var (first, second) in anchors.TrustedLinks.Where((_, link) => link % stride == 0))
        {
            AddDifference(roots[first], roots[second], 1 / ((1 / weights[first]) + (1 / weights[second])));
        }

        foreach (var members in bins.Where(members => members.Count > 1))
        {
            var centre = roots.Mean(members, weights);
            members
                .FindAll(anchor => anchor % stride == 0)
                .ForEach(anchor => AddDifference(roots[anchor], centre, weights[anchor]));
        }

        TypicalWeight = weights.Sum(weight => weight * weight) / weights.Sum();
        Composition = new Points(anchors.Count, roots.Dimensions);
        Points = new Points(anchors.Count, roots.Dimensions + anchors.Abundances[0].Values.Length);
        var whitening = Whitening();
        var scales = AbundanceScales();
        run.ForEach(anchors.Count, anchor =>
        {
            for (var axis = 0; axis < roots.Dimensions; axis++)
            {
                Points[anchor][axis] = Composition[anchor][axis] = Points.Dot(whitening[axis], roots[anchor]);
            }

            for (var axis = 0; axis < scales.Length; axis++)
            {
                Points[anchor][roots.Dimensions + axis] = (float)(
                    scales[axis] * anchors.Abundances[anchor].Values[axis]
                );
            }
        });
    }

    public Points Points { get; }

    /// <summary>The same points without their abundance.</summary>
    public Points Composition { get; }

    /// <summary>The weight of an anchor whose scatter is 1.</summary>
    public double TypicalWeight { get; }

    private void AddDifference(ReadOnlySpan<float> one, ReadOnlySpan<float> other, double weight)
    {
        Span<float> difference = [.. one];
        Points.AddScaled(difference, other, -1);
        products.AddOuterProduct(difference, weight);
        differences++;
    }

    /// <summary>With fewer differences than dimensions, it falls back on pure sampling noise.</summary>
    private Points Whitening()
    {
        var size = products.Count;
        var covariance = Matrix<double>.Build.Dense(size, size, (row, column) =>
            (products[Math.Min(row, column)][Math.Max(row, column)] + (row == column ? size * SamplingVariance : 0))
            / (differences + size)
            / TypicalWeight
        );
        var axes = covariance.Evd(Symmetricity.Symmetric);
        var whitening = new Points(size, size);
        for (var axis = 0; axis < size; axis++)
        {
            for (var word = 0; word < size; word++)
            {
                whitening[axis][word] = (float)(axes.EigenVectors[word, axis] / Math.Sqrt(axes.EigenValues[axis].Real));
            }
        }

        return whitening;
    }

    private double[] AbundanceScales()
    {
        var sampling =
            anchors.Weights.Zip(anchors.Abundances, (weight, abundance) => weight * abundance.SamplingVariance).Sum()
            / anchors.Weights.Sum();
        var pairs = Array.ConvertAll(anchors.TrustedLinks, link =>
            (One: anchors.Abundances[link.First], Other: anchors.Abundances[link.Second])
        );
        return
        [
            .. anchors
                .Abundances[0]
                .Values.Select(
                    (_, axis) =>
                        AbundanceWeight
                        / Math.Sqrt(
                            sampling
                                + (
                                    Scatter.BeyondSampling(
                                        pairs.Select(pair =>
                                            (
                                                pair.One.Values[axis] - pair.Other.Values[axis],
                                                pair.One.SamplingVariance + pair.Other.SamplingVariance,
                                                1.0
                                            )
                                        )
                                    ) / 2
                                )
                        )
                ),
        ];
    }
}
