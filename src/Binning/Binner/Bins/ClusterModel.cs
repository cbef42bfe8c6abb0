using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Bins;

/// <summary>The composition, depth and samples that some seeds have in common.</summary>
internal sealed class ClusterModel
{
    private readonly float[] centre;
    private readonly double precision;
    private readonly float[] sampleCounts;
    private readonly float[] logSampleFractions;
    private readonly double sampleWeight;
    private readonly double logUnusualSamples;
    private readonly double depth;

    /// <param name="seeds">All seeds.</param>
    /// <param name="members">Some of them.</param>
    /// <param name="chanceOf">For each of those by its place, the chance that it belongs here.</param>
    public ClusterModel(Observations seeds, List<int> members, Func<int, double> chanceOf)
    {
        (centre, sampleCounts) = (new float[seeds.Composition.Width], new float[seeds.SampleFractions.Width]);
        var depths = new (double, double)[members.Count];
        for (var i = 0; i < members.Count; i++)
        {
            var (seed, chance) = (members[i], chanceOf(i));
            Points.AddScaled(centre, seeds.Composition[seed], (float)(chance * seeds.Precisions[seed]));
            Points.AddScaled(sampleCounts, seeds.SampleFractions[seed], (float)(chance * seeds.SampleWeights[seed]));
            precision += chance * seeds.Precisions[seed];
            sampleWeight += chance * seeds.SampleWeights[seed];
            Length += chance * seeds.Lengths[seed];
            depths[i] = (seeds.Depths[seed].LogDepth, chance * seeds.Lengths[seed]);
        }

        Points.Scale(centre, (float)(1 / precision));
        LogDepth = Scatter.Median(depths);
        depth = Math.Exp(LogDepth);
        var prior = Tuning.Bins.PriorFragments * seeds.OverallFractions.Length;
        sampleWeight += prior;
        logSampleFractions = new float[sampleCounts.Length];
        for (var sample = 0; sample < seeds.OverallFractions.Length; sample++)
        {
            sampleCounts[sample] += (float)(prior * seeds.OverallFractions[sample]);
            logSampleFractions[sample] = (float)Math.Log(sampleCounts[sample] / sampleWeight);
        }

        logUnusualSamples = Math.Log(Tuning.Bins.UnusualSamples);
    }

    public ClusterModel(Observations seeds, List<int> members)
        : this(seeds, members, _ => 1) { }

    /// <summary>The bases of its seeds.</summary>
    public double Length { get; }

    /// <summary>The median of its seeds', without GC bias.</summary>
    public double LogDepth { get; }

    /// <summary>
    /// How well the cluster predicts a segment. What the segment itself gave to the cluster is left out, so a cluster
    /// gains nothing by being small.
    /// </summary>
    /// <param name="seen">Some segments.</param>
    /// <param name="row">One of them.</param>
    /// <param name="ownChance">Its chance as a member, or 0.</param>
    public Fit FitOf(Observations seen, int row, double ownChance) =>
        new(
            MisfitOf(seen, row, ownChance),
            seen.Depths[row].LogLikelihood(depth, LogDepth),
            seen.OverallFractions.Length > 1 ? SamplesOf(seen, row, ownChance) : 0
        );

    /// <inheritdoc cref="Fit.Misfit"/>
    public double MisfitOf(Observations seen, int row, double ownChance)
    {
        var others = precision - (ownChance * seen.Precisions[row]);
        var distance =
            Points.SquaredDistance(seen.Composition[row], centre) * (precision / others) * (precision / others);
        return others < Tuning.Bins.MinPrecision
            ? double.PositiveInfinity
            : Tuning.Bins.MinMisfit + (distance * seen.Precisions[row] / seen.Composition.Dimensions);
    }

    /// <summary>Between the two compositions.</summary>
    public double DistanceTo(ClusterModel other) => Math.Sqrt(Points.SquaredDistance(centre, other.centre));

    /// <summary>Over some seeds of another cluster, how much likelier they are there than here.</summary>
    public double LagBehind(ClusterModel other, Observations seeds, IEnumerable<int> some) =>
        some.Sum(seed =>
        {
            var (here, there) = (FitOf(seeds, seed, ownChance: 0), other.FitOf(seeds, seed, ownChance: 1));
            var scale = new CompositionScale(Math.Min(here.Misfit, there.Misfit), weight: 1);
            return scale.LogLikelihood(there) - scale.LogLikelihood(here);
        });

    /// <summary>A multinomial likelihood, mixed with that under the samples of all reads together.</summary>
    private double SamplesOf(Observations seen, int row, double ownChance)
    {
        var fractions = seen.SampleFractions[row];
        var own = ownChance * seen.SampleWeights[row];
        double mean = own > 0 ? 0 : Points.Dot(fractions, logSampleFractions);
        for (var sample = 0; sample < fractions.Length && own > 0; sample++)
        {
            if (fractions[sample] > 0)
            {
                var prior = Tuning.Bins.PriorFragments * seen.OverallFractions.Length * seen.OverallFractions[sample];
                var others = Math.Max(prior, sampleCounts[sample] - (own * fractions[sample]));
                mean += fractions[sample] * Math.Log(others / (sampleWeight - own));
            }
        }

        var logOdds = seen.SampleWeights[row] * (mean - seen.OfOverallFractions[row]);
        return logUnusualSamples + LogSpace.OnePlus(logOdds - logUnusualSamples);
    }
}
