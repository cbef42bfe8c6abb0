using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index.Execution;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Seeds as points: composition, log depth, and the fraction of reads from each sample. They are whitened, so that the
/// scatter within one genome is 1 in every direction. That scatter is measured between neighbours in a scaffold, and
/// once there are bins, around their centres too.
/// </summary>
internal sealed class FeatureSpace
{
    // The root of a Poisson frequency has this variance for each k-mer counted.
    private const double SamplingVariance = 0.25;

    // Replication makes depth drift along a genome, which neighbours do not show. This is the deviation in log depth
    // where the origin has about 2.5 times the depth of the terminus.
    private const double ReplicationDrift = 0.25;

    // A genome that grows in one sample and rests in another shifts between them by this much.
    private const double SampleDrift = 0.08;

    // Abundance has a few axes among many of composition, and islands do not disturb it.
    private const double AbundanceWeight = 1.5;
    private const int MaxDifferences = 20_000;

    private readonly Seeds seeds;
    private readonly Points products;
    private int differences;

    public FeatureSpace(Seeds seeds, IEnumerable<List<int>> bins, RunContext run)
    {
        this.seeds = seeds;
        var composition = seeds.Composition;
        var weights = seeds.Weights;
        var dimensions = composition.Dimensions;
        products = new Points(dimensions, dimensions);
        var stride = (seeds.Count / MaxDifferences) + 1;
        foreach (var (first, second) in seeds.NeighbourPairs.Where((_, pair) => pair % stride == 0))
        {
            AddDifference(composition[first], composition[second], 1 / ((1 / weights[first]) + (1 / weights[second])));
        }

        foreach (var members in bins.Where(members => members.Count > 1))
        {
            var centre = composition.Mean(members, weights);
            foreach (var seed in members.Where(seed => seed % stride == 0))
            {
                AddDifference(composition[seed], centre, weights[seed]);
            }
        }

        TypicalWeight = weights.Sum(weight => weight * weight) / weights.Sum();
        var whitening = Whitening();
        var abundance = AbundanceAxes();
        Composition = new Points(seeds.Count, dimensions);
        Points = new Points(seeds.Count, dimensions + abundance.Length);
        Drifts = [.. Points[0]];
        foreach (var (axis, (_, scale, drift)) in abundance.Index())
        {
            Drifts[dimensions + axis] = (float)(scale * drift);
        }

        run.ForEach(seeds.Count, seed =>
        {
            for (var axis = 0; axis < dimensions; axis++)
            {
                Points[seed][axis] = Composition[seed][axis] = Points.Dot(whitening[axis], composition[seed]);
            }

            foreach (var (axis, (valueOf, scale, _)) in abundance.Index())
            {
                Points[seed][dimensions + axis] = (float)(scale * valueOf(seed));
            }
        });
    }

    public Points Points { get; }

    /// <summary>The same points without their abundance.</summary>
    public Points Composition { get; }

    /// <summary>Along each axis, the deviation by which distant parts of one genome may differ.</summary>
    public float[] Drifts { get; }

    /// <summary>The weight of a seed whose scatter is 1.</summary>
    public double TypicalWeight { get; }

    /// <summary>
    /// The space that is whitened by neighbours alone. It is the one to look for two genomes in, since the scatter of
    /// a bin that holds two would hide the gap between them. It can be made only if there are seeds.
    /// </summary>
    public static Lazy<FeatureSpace> OfScaffolds(Seeds seeds, RunContext run) => new(() => new(seeds, [], run));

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
            for (var kmer = 0; kmer < size; kmer++)
            {
                whitening[axis][kmer] = (float)(axes.EigenVectors[kmer, axis] / Math.Sqrt(axes.EigenValues[axis].Real));
            }
        }

        return whitening;
    }

    /// <summary>
    /// Log depth, and with several samples twice the root of the fraction in each. In those units sampling gives
    /// every axis the same variance: one over the number of fragments.
    /// </summary>
    private (Func<int, double> ValueOf, double Scale, double Drift)[] AbundanceAxes()
    {
        var sampling =
            seeds.Weights.Select((weight, seed) => weight / seeds[seed].Fragments).Sum() / seeds.Weights.Sum();
        var samples = seeds.Profiles.Samples;
        return
        [
            Axis(seed => seeds.LogDepths[seed], ReplicationDrift),
            .. Enumerable
                .Range(0, samples > 1 ? samples : 0)
                .Select(sample =>
                    Axis(
                        seed => 2 * Math.Sqrt(seeds.SampleFractions[seed][sample]),
                        SampleDrift * Math.Sqrt(3.0 / samples)
                    )
                ),
        ];

        (Func<int, double>, double, double) Axis(Func<int, double> valueOf, double drift)
        {
            var betweenNeighbours = Scatter.BeyondSampling(
                seeds.NeighbourPairs.Select(pair =>
                    (
                        valueOf(pair.First) - valueOf(pair.Second),
                        (1.0 / seeds[pair.First].Fragments) + (1.0 / seeds[pair.Second].Fragments),
                        1.0
                    )
                )
            );
            return (valueOf, AbundanceWeight / Math.Sqrt(sampling + (betweenNeighbours / 2) + (drift * drift)), drift);
        }
    }
}
