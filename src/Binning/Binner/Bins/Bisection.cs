using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;
using Bwtbin.Index;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Cuts a cluster where it is likeliest to hold two genomes. Within one genome, composition wavers from gene to gene,
/// and averages out along a scaffold. What parts two genomes does not. So this is 2-means in which each seed's side is
/// decided by its neighbourhood.
/// </summary>
internal sealed class Bisection
{
    private const int SmoothingSteps = 8;
    private const int PowerIterations = 10;
    private const int Refinements = 10;
    private const int Axes = 3;

    // Replication makes depth drift along a scaffold, which no averaging removes.
    private const float DepthWeight = 0.4f;

    private readonly List<int> members;
    private readonly Seeds seeds;
    private readonly FeatureSpace space;
    private readonly Points centred;
    private readonly double[] weights;
    private readonly Neighbour[][] neighbours;

    private Bisection(List<int> members, Seeds seeds, FeatureSpace space)
    {
        this.members = members;
        this.seeds = seeds;
        this.space = space;
        weights = [.. members.Select(seed => seeds.Weights[seed])];
        centred = space.Points.Select(members);
        var centre = space.Points.Mean(members, seeds.Weights);
        for (var i = 0; i < members.Count; i++)
        {
            Points.AddScaled(centred[i], centre, -1);
            centred[i][space.Composition.Dimensions] *= DepthWeight;
        }

        var numbers = members.Index().ToDictionary(member => member.Item, member => member.Index);
        neighbours =
        [
            .. members.Select(seed =>
                seeds
                    .Neighbours[seed]
                    .Where(other => numbers.ContainsKey(other.Seed))
                    .Select(other => other with { Seed = numbers[other.Seed] })
                    .ToArray()
            ),
        ];
    }

    /// <summary>A cut along each of the few axes on which the neighbourhoods differ most.</summary>
    public static IEnumerable<Cut> Cuts(List<int> members, Seeds seeds, FeatureSpace space) =>
        seeds.LengthOf(members) < 2 * GenomeCheck.SmallGenome ? [] : new Bisection(members, seeds, space).AlongAxes();

    /// <summary>The cut that two clusters settle into, or null if one takes in the other.</summary>
    public static Cut? Between(Cluster one, Cluster other, Seeds seeds, FeatureSpace space) =>
        new Bisection([.. one.Members, .. other.Members], seeds, space).Refine([
            .. one.Members.Select(_ => true),
            .. other.Members.Select(_ => false),
        ]);

    private static bool HasTwoSides(bool[] sides) =>
        Math.Min(sides.Count(side => side), sides.Count(side => !side)) > 1;

    /// <summary>The axes are found by power iteration, each at right angles to those before it.</summary>
    private IEnumerable<Cut> AlongAxes()
    {
        var axes = new List<float[]>();
        var random = new SplitMix(1);
        while (axes.Count < Axes)
        {
            var axis = Sum([.. weights.Select(weight => weight * (random.NextDouble() - 0.5))]);
            for (var iteration = 0; iteration < PowerIterations; iteration++)
            {
                axis = Sum([.. Smoothed(Along(axis)).Zip(weights, (position, weight) => position * weight)]);
                axes.ForEach(earlier => Points.AddScaled(axis, earlier, -Points.Dot(axis, earlier)));
                Points.Scale(axis, 1 / MathF.Sqrt(Points.Dot(axis, axis) + float.Epsilon));
            }

            axes.Add(axis);
            if (Refine(Array.ConvertAll(Smoothed(Along(axis)), position => position > 0)) is { } cut)
            {
                yield return cut;
            }
        }
    }

    private Cut? Refine(bool[] sides)
    {
        double[] positions = [];
        for (var step = 0; step < Refinements && HasTwoSides(sides); step++)
        {
            positions = Smoothed(AlongLineBetween(sides));
            var middle = (MeanOf(positions, sides, true) + MeanOf(positions, sides, false)) / 2;
            sides = Array.ConvertAll(positions, position => position > middle);
        }

        if (!HasTwoSides(sides))
        {
            return null;
        }

        var (above, below) = (MeanOf(positions, sides, true), MeanOf(positions, sides, false));
        var squares = positions.Select(
            (position, i) => weights[i] * Math.Pow(position - (sides[i] ? above : below), 2)
        );
        return new Cut(SideOf(true), SideOf(false), (above - below) / Math.Sqrt(squares.Sum() / weights.Sum()));

        Cluster SideOf(bool side) => new([.. members.Where((_, i) => sides[i] == side)], seeds, space);
    }

    /// <summary>
    /// Where each seed lies along the line between the two centres. It is left out of the line itself.
    /// </summary>
    private double[] AlongLineBetween(bool[] sides)
    {
        var above = weights.Where((_, i) => sides[i]).Sum();
        var below = weights.Sum() - above;
        double[] pulls = [.. weights.Select((weight, i) => sides[i] ? weight / above : -weight / below)];
        return
        [
            .. Along(Sum(pulls)).Select((position, i) => position - (pulls[i] * Points.Dot(centred[i], centred[i]))),
        ];
    }

    private double MeanOf(double[] positions, bool[] sides, bool side) =>
        positions.Select((position, i) => sides[i] == side ? position * weights[i] : 0).Sum()
        / weights.Where((_, i) => sides[i] == side).Sum();

    private double[] Along(float[] axis) => [.. weights.Select((_, i) => (double)Points.Dot(centred[i], axis))];

    private float[] Sum(double[] factors)
    {
        var sum = new float[centred[0].Length];
        for (var i = 0; i < factors.Length; i++)
        {
            Points.AddScaled(sum, centred[i], (float)factors[i]);
        }

        return sum;
    }

    private double[] Smoothed(double[] values)
    {
        for (var step = 0; step < SmoothingSteps; step++)
        {
            var next = new double[values.Length];
            for (var i = 0; i < values.Length; i++)
            {
                var (sum, weight) = (weights[i] * values[i], weights[i]);
                foreach (var (other, trust) in neighbours[i])
                {
                    (sum, weight) = (sum + (trust * weights[other] * values[other]), weight + (trust * weights[other]));
                }

                next[i] = sum / weight;
            }

            values = next;
        }

        return values;
    }
}
