using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;

namespace Bwtbin.Binning.Bins;

/// <summary>A bin's typical composition, depth and samples, from its seeds.</summary>
internal sealed class BinModel
{
    // A sample in which a bin has no reads may still give this fraction of them.
    private const double MinSampleFraction = 0.003;

    // A few short seeds would put a genome at any size.
    private const double MaxCutoff = 2.5;

    private readonly Seeds seeds;
    private readonly FeatureSpace space;
    private readonly float[] centre;
    private readonly double weight;
    private readonly HashSet<int> members;

    public BinModel(List<int> members, Seeds seeds, FeatureSpace space)
    {
        this.members = [.. members];
        this.seeds = seeds;
        this.space = space;
        Members = members;
        Length = seeds.LengthOf(members);
        weight = members.Sum(seed => seeds.Weights[seed]);
        centre = space.Composition.Mean(members, seeds.Weights);
        LogDepth = Scatter.Median(members.Select(seed => (seeds.LogDepths[seed], (double)seeds[seed].Length)));
        SampleFractions =
        [
            .. Enumerable
                .Range(0, seeds.Profiles.Samples)
                .Select(sample => members.Sum(seed => seeds.SampleFractions[seed][sample] * seeds[seed].Length))
                .Select(sum => Math.Max(MinSampleFraction, sum / Length)),
        ];
    }

    public List<int> Members { get; }

    /// <summary>The bases of its seeds.</summary>
    public double Length { get; }

    /// <summary>
    /// The same with the segments that are too short to be seeds, as it would be if their lengths were exponential
    /// (Lander and Waterman 1988). It is much more only at low depth.
    /// </summary>
    public double FullLength
    {
        get
        {
            var cutoff = Math.Min(MaxCutoff, Seeds.MinLength / ((Length / Members.Count) - Seeds.MinLength));
            return Length * Math.Exp(cutoff) / (1 + cutoff);
        }
    }

    /// <summary>The median, without GC bias.</summary>
    public double LogDepth { get; }

    public double[] SampleFractions { get; }

    /// <summary>
    /// The squared distance of a seed's composition from the centre of the other members, for each dimension,
    /// in units of the scatter expected. It is near 1 for a seed of this genome.
    /// </summary>
    public double Misfit(int seed)
    {
        var own = seeds.Weights[seed];
        var distance = Points.SquaredDistance(space.Composition[seed], centre);
        var others = members.Contains(seed) && members.Count > 1 ? weight - own : weight;
        return distance
            * Math.Pow(weight / others, 2)
            / (space.TypicalWeight * ((1 / own) + (1 / others)))
            / space.Composition.Dimensions;
    }
}
