using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Clustering;

namespace Bwtbin.Binning.Bins;

/// <summary>Some anchors, and the two tests of whether they and another set are one genome.</summary>
internal sealed class Cluster
{
    /// <summary>Counted against every cluster, so that a link or two decide nothing.</summary>
    public const double PriorLinkEnds = 4;

    // So is this share of its anchors, since a cluster with few links of its own has little to show with them.
    private const double PriorEndsPerAnchor = 0.25;
    private const double PriorAnchors = 8;
    private const double NoiseSigmas = 2;
    private const int Refinements = 8;

    private readonly Anchors anchors;
    private readonly FeatureSpace space;
    private readonly Points points;
    private readonly HashSet<int> set;
    private readonly double weight;
    private readonly int innerEnds;

    public Cluster(List<int> members, Anchors anchors, FeatureSpace space)
    {
        Members = members;
        set = [.. members];
        this.anchors = anchors;
        this.space = space;
        points = space.Points;
        weight = members.Sum(anchor => anchors.Weights[anchor]);
        Span = anchors.SpanOf(members);
        Centre = points.Mean(members, anchors.Weights);
        innerEnds = LinksTo(this);
    }

    public List<int> Members { get; }

    public double Span { get; }

    public float[] Centre { get; }

    public Cluster With(Cluster other) => new([.. Members, .. other.Members], anchors, space);

    /// <summary>
    /// The trusted links between two clusters, as a share of those that a random division of one genome would cut.
    /// </summary>
    public double MixingWith(Cluster other)
    {
        var cut = Members.Count <= other.Members.Count ? LinksTo(other) : other.LinksTo(this);
        return ShareOf(cut) + other.ShareOf(cut);
    }

    /// <summary>The distance between two centres, in deviations of the members along the line through them.</summary>
    public double SeparationFrom(Cluster other)
    {
        if (Math.Min(Members.Count, other.Members.Count) == 1)
        {
            // A lone anchor cannot be left out of its centre, so the distance that noise alone
            // may give is taken off instead.
            var noise =
                space.TypicalWeight
                * ((1 / weight) + (1 / other.weight))
                * (points.Dimensions + (NoiseSigmas * Math.Sqrt(2 * points.Dimensions)));
            return Math.Sqrt(Math.Max(0, Points.SquaredDistance(Centre, other.Centre) - noise));
        }

        var own = Project(other);
        var others = other.Project(this);
        var variance = ((own.Variance * weight) + (others.Variance * other.weight)) / (weight + other.weight);
        var count = Members.Count + other.Members.Count;

        // The space expects a variance of 1, which steadies the estimate from few anchors.
        return (own.Mean + others.Mean) / Math.Sqrt(((count * variance) + PriorAnchors) / (count + PriorAnchors));
    }

    /// <summary>The two clusters after each anchor has moved to the nearer centre, a few times over.</summary>
    public (Cluster One, Cluster Other) RefinedWith(Cluster other)
    {
        var one = Members;
        var two = other.Members;
        for (var step = 0; step < Refinements; step++)
        {
            var first = points.Mean(one, anchors.Weights);
            var second = points.Mean(two, anchors.Weights);
            var sides = one.Concat(two)
                .ToLookup(anchor =>
                    Points.SquaredDistance(points[anchor], first) <= Points.SquaredDistance(points[anchor], second)
                );
            (one, two) = sides.Count == 2 ? ([.. sides[true]], [.. sides[false]]) : (one, two);
        }

        return (new Cluster(one, anchors, space), new Cluster(two, anchors, space));
    }

    private double ShareOf(int cut) => cut / (cut + innerEnds + PriorLinkEnds + (PriorEndsPerAnchor * Members.Count));

    private int LinksTo(Cluster other) =>
        Members.Sum(anchor => anchors.TrustedNeighbours[anchor].Count(other.set.Contains));

    /// <summary>
    /// How far the members lie on their own side of the midpoint.
    /// Each is left out of the line, which it would pull its way.
    /// </summary>
    private (double Mean, double Variance) Project(Cluster other)
    {
        var line = new float[Centre.Length];
        double sum = 0,
            squares = 0;
        foreach (var anchor in Members)
        {
            var pull = anchors.Weights[anchor] / (weight - anchors.Weights[anchor]);
            Array.Clear(line);
            Points.AddScaled(line, Centre, (float)(1 + pull));
            Points.AddScaled(line, points[anchor], (float)-pull);
            Points.AddScaled(line, other.Centre, -1);
            var along =
                (Points.Dot(line, points[anchor]) - ((Points.Dot(line, Centre) + Points.Dot(line, other.Centre)) / 2))
                / Math.Sqrt(Points.Dot(line, line) + float.Epsilon);
            sum += anchors.Weights[anchor] * along;
            squares += anchors.Weights[anchor] * along * along;
        }

        return (sum / weight, (squares / weight) - (sum * sum / (weight * weight)));
    }
}
